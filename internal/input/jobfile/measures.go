package jobfile

import (
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/results"
)

// Layer is an entry of layers.
type Layer struct {
	doc.Written
	Name, Of      string
	Attach, Share float64
	Limit         *float64
	Ceded         bool
}

func layerType() doc.Type[Layer] {
	share := doc.Number(doc.Range{Low: 0, High: 1})
	return doc.Object(
		doc.Key("name", "Names two nodes: NAME, the payout, and NAME_net.", nameType(), func(l *Layer) *string { return &l.Name }).Required(),
		doc.Key("of", "The node that the layer covers.", doc.Text(), func(l *Layer) *string { return &l.Of }).Required(),
		doc.Key("attach", "The layer pays what the node loses above this amount.", doc.AnyNumber(), func(l *Layer) *float64 { return &l.Attach }).Default("0"),
		doc.Key("limit", "The width of the layer. Default: unlimited.", doc.Pointer(positive()), func(l *Layer) **float64 { return &l.Limit }),
		doc.Key("share", "The part of the layer that is paid.", share, func(l *Layer) *float64 { return &l.Share }).Default("1"),
		doc.Key("ceded", "Takes the payout off the groups above the node, and off the total.", doc.Flag(), func(l *Layer) *bool { return &l.Ceded }),
	)
}

// Measures is what to measure.
type Measures struct {
	doc.Written
	Levels        []float64
	Bounds        bool
	ReturnPeriods []float64
	Occurrence    bool
	Events        []Event
}

func measuresType() doc.Type[Measures] {
	return doc.Object(
		doc.Key("levels", "The levels of VaR, ES and capital.", doc.OneOrMore(levelType(), maxListed), func(m *Measures) *[]float64 { return &m.Levels }).Default("[0.99, 0.995]"),
		doc.Key("bounds", "Adds the total's best and worst VaR over every possible dependence.", doc.Flag(), func(m *Measures) *bool { return &m.Bounds }),
		doc.Key("exceedance", "Events whose probability is wanted.", doc.List(eventType(), 0, maxListed), func(m *Measures) *[]Event { return &m.Events }),
		doc.Key("return_periods", "In years. Each T adds the level 1 - 1/T.", doc.OneOrMore(positive(), maxListed), func(m *Measures) *[]float64 { return &m.ReturnPeriods }),
		doc.Key("occurrence", "Adds the VaR and ES of each year's largest claim or event (OEP). A catastrophe table or a treaty per occurrence does so too.", doc.Flag(), func(m *Measures) *bool { return &m.Occurrence }),
	)
}

// Event is an entry of measures.exceedance.
type Event struct {
	doc.Written
	Name         string
	Nodes        []string
	Level        float64
	Tail         string
	Above, Below []float64
	AtLeast      uint64 // 0 for all
	When         string // any, end or empty
}

func eventType() doc.Type[Event] {
	amounts := doc.OneOrMore(doc.AnyNumber(), maxRisks)
	event := doc.Object(
		doc.Key("name", "The event's name.", nameType(), func(e *Event) *string { return &e.Name }).Required(),
		doc.Key("nodes", `Node names. GROUP/* is each risk in a group, and "*" every risk.`, doc.OneOrMore(doc.Text(), maxRisks), func(e *Event) *[]string { return &e.Nodes }).Required(),
		doc.Key("level", "Each node is above its own VaR at this level.", levelType(), func(e *Event) *float64 { return &e.Level }),
		doc.Key("tail", "With lower, each node is at or below its 1 - level quantile.", doc.Choice("upper", "lower"), func(e *Event) *string { return &e.Tail }),
		doc.Key("above", "Each node is strictly above this amount, or above its own in a list.", amounts, func(e *Event) *[]float64 { return &e.Above }),
		doc.Key("below", "Each node is strictly below this amount, or below its own in a list.", amounts, func(e *Event) *[]float64 { return &e.Below }),
		doc.Key("at_least", "How many of the nodes must do so. Default: all.", doc.Whole(1, maxRisks), func(e *Event) *uint64 { return &e.AtLeast }),
		doc.Key("at", "With any, the event happens if it holds after any period, as ruin does. Default: end.", doc.Choice("end", "any"), func(e *Event) *string { return &e.When }),
	)
	return doc.Then(event, func(r *doc.Reader, n *doc.Node, e Event) Event {
		switch thresholds := given(n, "level", "above", "below"); {
		case len(thresholds) == 0:
			r.Fail(n, "the event needs one of level, above and below")
		case len(thresholds) > 1:
			r.Fail(n, "the event has %s, and takes only one of them", strings.Join(thresholds, " and "))
		case e.Tail != "" && e.Level == 0:
			r.Fail(n.Get("tail"), "tail goes with level; for amounts, use above or below alone")
		default:
			return e
		}
		return Event{}
	})
}

// Limit is an entry of limits.
type Limit struct {
	doc.Written
	Node, Measure, Scenario string
	Level, Max              float64
}

func limitType() doc.Type[Limit] {
	measure := doc.Choice(results.Mean, results.SD, results.VaR, results.ES, results.Capital, results.CapitalOverBase,
		results.VaRComonotonic, results.Diversification, results.VaRVarCov, results.VaRBest, results.VaRWorst, results.VaROccurrence, results.ESOccurrence)
	return doc.Object(
		doc.Key("node", "The node whose figure is limited.", doc.Text(), func(l *Limit) *string { return &l.Node }).Required(),
		doc.Key("measure", "The figure.", measure, func(l *Limit) *string { return &l.Measure }).Required(),
		doc.Key("level", "The figure's level; none for mean and sd.", levelType(), func(l *Limit) *float64 { return &l.Level }),
		doc.Key("max", "The largest value that is not a breach.", doc.AnyNumber(), func(l *Limit) *float64 { return &l.Max }).Required(),
		doc.Key("scenario", "A scenario's name, or all.", doc.Text(), func(l *Limit) *string { return &l.Scenario }).Default(results.Base),
	)
}

// Output is which draws to write, and how.
type Output struct{ Draws, Format string }

func outputType() doc.Type[Output] {
	const draws = "all; groups leaves out the risks' columns; auto does so above 200 risks; tail keeps the draws that reach the lowest level's VaR; none."
	return doc.Object(
		doc.Key("draws", draws, doc.Choice("auto", "all", "groups", "tail", "none"), func(o *Output) *string { return &o.Draws }).Default("auto"),
		doc.Key("format", "The file format of the draws.", doc.Choice("parquet", "arrow"), func(o *Output) *string { return &o.Format }).Default("parquet"),
	)
}
