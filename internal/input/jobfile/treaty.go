package jobfile

import (
	"math"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/results"
)

// The values of a treaty's key per.
const (
	PerOccurrence = "occurrence"
	PerYear       = "year"
)

// maxReinstatements is far above the few that a treaty has.
const maxReinstatements = 100

// Treaty is an entry of treaties, or a scenario's change to one. A key that is not given is nil or empty.
type Treaty struct {
	doc.Written
	Name, Per                           string
	Covers                              []string
	Attach, Limit, Share, Premium       *float64
	AggregateDeductible, AggregateLimit *float64
	Reinstatements                      *[]float64
	Priority                            *float64

	change *doc.Node // where a scenario's keys over it are written
	paid   bool      // before that change
}

// Place returns where one of the treaty's keys is written, or else where the treaty is.
func (t Treaty) Place(key string) *doc.Node {
	if t.change != nil && (t.change.Get(key) != nil || t.At.Get(key) == nil) {
		return t.change.Near(key)
	}
	return t.At.Near(key)
}

// treatyTerms are the keys that a scenario may change too. There, null removes one.
func treatyTerms(use marginalUse) []doc.Field[Treaty] {
	amount := func(name, about string, t doc.Type[float64], at func(*Treaty) **float64) doc.Field[Treaty] {
		return doc.Key(name, about, removable(use, doc.Pointer(t), nil), at)
	}
	rates := doc.Pointer(doc.List(notNegative(), 0, maxReinstatements))
	return []doc.Field[Treaty]{
		doc.Key("per", "What attach and limit act on: each claim or event, or the year's loss.", removable(use, doc.Choice(PerOccurrence, PerYear), ""), func(t *Treaty) *string { return &t.Per }),
		amount("attach", "The retention: the treaty pays what is lost above it.", notNegative(), func(t *Treaty) **float64 { return &t.Attach }),
		amount("limit", "The most that it pays for one occurrence or year. Default: unlimited.", positive(), func(t *Treaty) **float64 { return &t.Limit }),
		amount("aggregate_deductible", "Taken off the year's sum of what attach and limit leave.", notNegative(), func(t *Treaty) **float64 { return &t.AggregateDeductible }),
		amount("aggregate_limit", "The most that it pays in a year, before share. Default: unlimited.", positive(), func(t *Treaty) **float64 { return &t.AggregateLimit }),
		amount("share", "The part that is placed. Default: 1.", doc.Number(doc.Range{High: 1}), func(t *Treaty) **float64 { return &t.Share }),
		doc.Key("reinstatements", "The rate of each, as a part of the premium; 0 is free. With K of them, the treaty pays at most K + 1 limits a year.",
			removable(use, rates, nil), func(t *Treaty) **[]float64 { return &t.Reinstatements }),
		amount("premium", "For the share placed. It prices the reinstatements, and is itself no loss.", notNegative(), func(t *Treaty) **float64 { return &t.Premium }),
		amount("priority", "Lowest first: a treaty sees the losses net of those before it. Equal priorities see the same losses.", doc.AnyNumber(), func(t *Treaty) **float64 { return &t.Priority }),
	}
}

func coversField() doc.Field[Treaty] {
	return doc.Key("covers", "Risks, groups, segments or total.", doc.OneOrMore(doc.Text(), maxRisks), func(t *Treaty) *[]string { return &t.Covers })
}

func treatyType() doc.Type[Treaty] {
	name := doc.Key("name", "Names the nodes NAME, the recovery, and NAME_reinstatement.", nameType(), func(t *Treaty) *string { return &t.Name })
	return doc.Object(append([]doc.Field[Treaty]{name.Required(), coversField().Required()}, treatyTerms(wholeMarginal)...)...)
}

// Over returns base with the keys that a scenario's change gives in place of its own.
func (t Treaty) Over(base Treaty) Treaty {
	base.change, base.paid = t.At, base.IsPaid()
	for key, take := range map[string]func(){
		"covers":               func() { base.Covers = t.Covers },
		"per":                  func() { base.Per = t.Per },
		"attach":               func() { base.Attach = t.Attach },
		"limit":                func() { base.Limit = t.Limit },
		"aggregate_deductible": func() { base.AggregateDeductible = t.AggregateDeductible },
		"aggregate_limit":      func() { base.AggregateLimit = t.AggregateLimit },
		"share":                func() { base.Share = t.Share },
		"reinstatements":       func() { base.Reinstatements = t.Reinstatements },
		"premium":              func() { base.Premium = t.Premium },
		"priority":             func() { base.Priority = t.Priority },
	} {
		if t.At.Get(key) != nil {
			take()
		}
	}
	return base
}

// IsPaid reports whether any reinstatement has a price.
func (t Treaty) IsPaid() bool {
	return t.Reinstatements != nil && slices.ContainsFunc(*t.Reinstatements, func(rate float64) bool { return rate > 0 })
}

// WasPaid is IsPaid for the treaty before or after a scenario's change.
func (t Treaty) WasPaid() bool { return t.paid || t.IsPaid() }

// LayerChange is a scenario's change to a layer. The keys that shape the tree of nodes cannot change.
type LayerChange struct {
	Attach, Limit, Share *float64
}

// Over returns base with the keys that are given in place of its own.
func (c LayerChange) Over(base Layer) Layer {
	if c.Attach != nil {
		base.Attach = *c.Attach
	}
	if c.Limit != nil {
		base.Limit = c.Limit
	}
	if c.Share != nil {
		base.Share = *c.Share
	}
	return base
}

// Changes are a scenario's to the treaties or to the layers: none of them at all, or some by name.
type Changes[T any] struct {
	None   bool
	ByName []doc.Entry[*T] // nil for one that is dropped
}

func changesType[T any](noun string, change doc.Type[T]) doc.Type[Changes[T]] {
	none := doc.Choice("none")
	dropped := doc.Convert(none, func(string) *T { return nil })
	each := doc.Map(noun, doc.Either(dropped, doc.Is(doc.Mapping), doc.Pointer(change)))
	return doc.Either(
		doc.Convert(none, func(string) Changes[T] { return Changes[T]{None: true} }), doc.Is(doc.Mapping),
		doc.Convert(each, func(entries []doc.Entry[*T]) Changes[T] { return Changes[T]{ByName: entries} }),
	)
}

func treatyChangesField() doc.Field[Scenario] {
	treaty := doc.Object(append([]doc.Field[Treaty]{coversField()}, treatyTerms(marginalChange)...)...)
	return doc.Key("treaties", "none, or for each treaty none or keys that replace its own; null removes a key.", changesType("treaty", treaty), func(s *Scenario) *Changes[Treaty] { return &s.Treaties })
}

func layerChangesField() doc.Field[Scenario] {
	layer := doc.Object(
		doc.Key("attach", "The layer pays what the node loses above this amount.", doc.Pointer(doc.AnyNumber()), func(c *LayerChange) **float64 { return &c.Attach }),
		doc.Key("limit", "The width of the layer.", doc.Pointer(removable(marginalChange, positive(), math.Inf(1))), func(c *LayerChange) **float64 { return &c.Limit }),
		doc.Key("share", "The part of the layer that is paid.", doc.Pointer(doc.Number(doc.Range{High: 1})), func(c *LayerChange) **float64 { return &c.Share }),
	)
	return doc.Key("layers", "none, or for each layer none or keys that replace its own.", changesType("layer", layer), func(s *Scenario) *Changes[LayerChange] { return &s.Layers })
}

// addGrossScenario puts the scenario without treaties first among those of a job that has some.
func (j *Job) addGrossScenario(r *doc.Reader) {
	if len(j.Treaties) == 0 {
		return
	}
	j.Scenarios = slices.DeleteFunc(j.Scenarios, func(s Scenario) bool {
		taken := strings.EqualFold(s.Name, results.Gross)
		if taken {
			r.Fail(s.At.Near("name"), "a job with treaties always runs the scenario %s, which has none; remove this one, or give it another name", results.Gross)
		}
		return taken
	})
	gross := Scenario{Written: doc.Written{At: j.At.Get("treaties")}, Name: results.Gross, Treaties: Changes[Treaty]{None: true}}
	j.Scenarios = slices.Insert(j.Scenarios, 0, gross)
}

// HasGrossYears reports whether the job has treaties, and a scenario changes nothing but them and
// the layers. Its draws are then the very years of the scenario gross, as those of base are.
func (j *Job) HasGrossYears(scenario string) bool {
	if len(j.Treaties) == 0 {
		return false
	}
	changesYears := func(item *doc.Node) bool { return !slices.Contains([]string{"name", "treaties", "layers"}, item.Key) }
	return scenario == results.Base || scenario == results.Gross ||
		slices.ContainsFunc(j.Scenarios, func(s Scenario) bool { return s.Name == scenario && !slices.ContainsFunc(s.At.Items, changesYears) })
}
