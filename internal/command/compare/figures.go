package compare

import (
	"cmp"
	"iter"

	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// Figure is the move of a node's own figure.
type Figure struct {
	Scenario string       `json:"scenario"`
	Node     string       `json:"node"`
	Kind     results.Kind `json:"kind"`
	Measure  string       `json:"measure"`
	Level    *float64     `json:"level"`
	Move

	parent string
}

// Contribution is the move of a node's share of one of the total's figures. A
// node that one run lacks counts as 0 there, so that the changes of the risks
// and ceded layers add up to the total's.
type Contribution struct {
	Figure
	// Explains is the change over the total's change; nil if the total stayed the same.
	Explains *float64 `json:"explains"`
}

// Event is the move of an event's probability.
type Event struct {
	Scenario string `json:"scenario"`
	Name     string `json:"name"`
	Move
}

// Limit is a limit in both runs. The fields of a run that lacks it are nil.
type Limit struct {
	Scenario string   `json:"scenario"`
	Node     string   `json:"node"`
	Measure  string   `json:"measure"`
	Level    *float64 `json:"level"`
	// Status is Changed if the maximum or the verdict did.
	Status    Status   `json:"status"`
	A         *float64 `json:"a"`
	B         *float64 `json:"b"`
	MaxA      *float64 `json:"max_a"`
	MaxB      *float64 `json:"max_b"`
	BreachedA *bool    `json:"breached_a"`
	BreachedB *bool    `json:"breached_b"`
}

// key identifies a figure. Its level is 0 if the figure has none.
type key struct {
	scenario, node, measure string
	level                   float64
}

func orZero(x *float64) float64 {
	if x == nil {
		return 0
	}
	return *x
}

func (f *Figure) key() key { return key{f.Scenario, f.Node, f.Measure, orZero(f.Level)} }

func (d *Diff) compareFigures(a, b *results.Tables) {
	d.Measures, d.Allocation, d.Exceedance, d.Limits = []*Figure{}, []*Contribution{}, []*Event{}, []Limit{}
	totals := map[key]*Figure{}
	match(a.Measures, b.Measures, func(r *results.Measure) key { return key{r.Scenario, r.Node, r.Measure, orZero(r.Level)} },
		func(x, y *results.Measure) {
			r := cmp.Or(y, x)
			f := &Figure{r.Scenario, r.Node, r.Kind, r.Measure, r.Level, moveOf(x, y, readMeasure), r.Parent}
			if d.Measures = append(d.Measures, f); r.Node == job.Total {
				totals[f.key()] = f
			}
		})
	match(a.Allocation, b.Allocation, func(r *results.Allocation) key { return key{r.Scenario, r.Node, r.Measure, r.Level} },
		func(x, y *results.Allocation) {
			r := cmp.Or(y, x)
			c := &Contribution{Figure: Figure{r.Scenario, r.Node, r.Kind, r.Measure, &r.Level, moveOf(x, y, readShare), r.Parent}}
			c.explain(totals[key{r.Scenario, job.Total, r.Measure, r.Level}], r.Value)
			d.Allocation = append(d.Allocation, c)
		})
	match(a.Exceedance, b.Exceedance, func(r *results.Exceedance) key { return key{scenario: r.Scenario, node: r.Name} },
		func(x, y *results.Exceedance) {
			r := cmp.Or(y, x)
			d.Exceedance = append(d.Exceedance, &Event{r.Scenario, r.Name, moveOf(x, y, readEvent)})
		})
	match(a.Limits, b.Limits, func(r *results.Limit) key { return key{r.Scenario, r.Node, r.Measure, orZero(r.Level)} },
		func(x, y *results.Limit) { d.Limits = append(d.Limits, limitOf(x, y)) })
}

func readMeasure(r *results.Measure) reading {
	return reading{r.Value, r.Low, r.High, r.Method == results.Exact || r.Method == results.Rearranged}
}

func readShare(r *results.Allocation) reading {
	return reading{value: r.Value, low: r.Low, high: r.High}
}

func readEvent(r *results.Exceedance) reading {
	return reading{value: &r.Probability, low: &r.Low, high: &r.High}
}

// explain sets the contribution against the total's move. latest is its value in the last run that has it.
func (c *Contribution) explain(total *Figure, latest *float64) {
	if total == nil || total.Change == nil {
		return
	}
	if (c.Status == Added || c.Status == Removed) && latest != nil {
		c.Change = new(orZero(c.B) - orZero(c.A))
	}
	if c.Change != nil && total.Status != Same {
		c.Explains = new(*c.Change / *total.Change)
	}
}

func limitOf(a, b *results.Limit) Limit {
	r := cmp.Or(b, a)
	l := Limit{Scenario: r.Scenario, Node: r.Node, Measure: r.Measure, Level: r.Level, Status: presence(a, b)}
	if a != nil {
		l.A, l.MaxA, l.BreachedA = a.Value, &a.Max, &a.Breached
	}
	if b != nil {
		l.B, l.MaxB, l.BreachedB = b.Value, &b.Max, &b.Breached
	}
	if l.Status == Changed && a.Max == b.Max && a.Breached == b.Breached {
		l.Status = Same
	}
	return l
}

// moves yields every move of the diff.
func (d *Diff) moves() iter.Seq[*Move] {
	return func(yield func(*Move) bool) {
		more := true
		for _, f := range d.Measures {
			more = more && yield(&f.Move)
		}
		for _, c := range d.Allocation {
			more = more && yield(&c.Move)
		}
		for _, e := range d.Exceedance {
			more = more && yield(&e.Move)
		}
	}
}
