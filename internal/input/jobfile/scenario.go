package jobfile

import (
	doc "github.com/riskagg/aggregate/internal/input/document"
)

// Scenario is an entry of scenarios.
type Scenario struct {
	doc.Written
	Name           string
	Ratings        *Ratings
	Rows           []Risk // those of risks_from: see [Risk.Changed]
	Risks          []doc.Entry[RiskKeys]
	Multiply       []doc.Entry[[]doc.Entry[float64]]
	Inflate, Scale []doc.Entry[float64]
	Dependence     *Dependence
	Given          []doc.Entry[Levels] // a name may have several, on different periods
	Treaties       Changes[Treaty]
	Layers         Changes[LayerChange]

	risksFrom riskTable
}

// Levels bound or pin the percentile of a score. Those not given are 0.
type Levels struct {
	Above, Below, At float64
	Period           uint64
}

func (f *files) scenarioType() doc.Type[Scenario] {
	risk := doc.Object(append([]doc.Field[RiskKeys]{f.marginalField(marginalChange)}, sharedRiskFields("")...)...)
	return doc.Object(
		doc.Key("name", "The scenario's name, in every table.", nameType(), func(s *Scenario) *string { return &s.Name }).Required(),
		doc.Key("ratings", "A transition matrix, or some spreads, in place of the job's.", f.ratingsType(false), func(s *Scenario) **Ratings { return &s.Ratings }),
		doc.Key("risks_from", "A table with the column name, and the columns that change.", f.riskTableType(false), func(s *Scenario) *riskTable { return &s.risksFrom }),
		doc.Key("risks", "For each risk, keys that replace its own. A new family replaces the marginal whole, and null removes a term such as limit.", doc.Map("risk", risk), func(s *Scenario) *[]doc.Entry[RiskKeys] { return &s.Risks }),
		doc.Key("multiply", "For each node, factors on parameters such as pd or frequency.mean.", doc.Map("node", doc.Map("parameter", notNegative())), func(s *Scenario) *[]doc.Entry[[]doc.Entry[float64]] { return &s.Multiply }),
		doc.Key("inflate", "For each node, a factor on its risks' values before deductibles and limits.", doc.Map("node", positive()), func(s *Scenario) *[]doc.Entry[float64] { return &s.Inflate }),
		doc.Key("scale", "For each node, a factor on its risks' losses.", doc.Map("node", notNegative()), func(s *Scenario) *[]doc.Entry[float64] { return &s.Scale }),
		doc.Key("dependence", "Keys that replace those of the job's dependence.", doc.Pointer(dependenceType(false)), func(s *Scenario) **Dependence { return &s.Dependence }),
		doc.Key("given", "For each driver, risk or group with its own dependence, a condition on the percentile of its score.", conditionsType(), func(s *Scenario) *[]doc.Entry[Levels] { return &s.Given }),
		treatyChangesField(),
		layerChangesField(),
	)
}

// conditionsType reads a condition for each name, or a list of them.
func conditionsType() doc.Type[[]doc.Entry[Levels]] {
	return doc.Convert(doc.Map("driver or risk", doc.OneOrMore(levelsType(), maxPeriods)), func(lists []doc.Entry[[]Levels]) (all []doc.Entry[Levels]) {
		for _, e := range lists {
			for _, levels := range e.Value {
				all = append(all, doc.Entry[Levels]{At: e.At, Name: e.Name, Value: levels})
			}
		}
		return all
	})
}

func levelsType() doc.Type[Levels] {
	levels := doc.Object(
		doc.Key("period", "The period that the condition is on. Default: 1.", doc.Whole(1, maxPeriods), func(l *Levels) *uint64 { return &l.Period }),
		doc.Key("above_level", "The percentile is above this level.", levelType(), func(l *Levels) *float64 { return &l.Above }),
		doc.Key("below_level", "The percentile is below this level.", levelType(), func(l *Levels) *float64 { return &l.Below }),
		doc.Key("at_level", "The percentile is exactly this level.", levelType(), func(l *Levels) *float64 { return &l.At }),
	)
	return doc.Then(levels, func(r *doc.Reader, n *doc.Node, l Levels) Levels {
		switch {
		case l == Levels{Period: l.Period}:
			r.Fail(n, "the condition needs below_level, above_level, both, or at_level")
		case l.At != 0 && l != Levels{At: l.At, Period: l.Period}:
			r.Fail(n, "at_level stands alone, without above_level or below_level")
		case l.Below != 0 && l.Above >= l.Below:
			r.Fail(n, "no percentile is above %v and below %v; above_level must be the smaller", l.Above, l.Below)
		}
		return l
	})
}
