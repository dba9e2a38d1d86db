package jobfile

import (
	doc "github.com/riskagg/aggregate/internal/input/document"
)

// Scenario is an entry of scenarios.
type Scenario struct {
	doc.Written
	Name           string
	Risks          []doc.Entry[RiskKeys]
	Multiply       []doc.Entry[[]doc.Entry[float64]]
	Inflate, Scale []doc.Entry[float64]
	Dependence     *Dependence
	Given          []doc.Entry[Levels]
	Treaties       Changes[Treaty]
	Layers         Changes[LayerChange]
}

// Levels bound or pin the percentile of a score. Those not given are 0.
type Levels struct{ Above, Below, At float64 }

func (f *files) scenarioType() doc.Type[Scenario] {
	risk := doc.Object(append([]doc.Field[RiskKeys]{f.marginalField(marginalChange)}, sharedRiskFields("")...)...)
	return doc.Object(
		doc.Key("name", "The scenario's name, in every table.", nameType(), func(s *Scenario) *string { return &s.Name }).Required(),
		doc.Key("risks", "For each risk, keys that replace its own. A new family replaces the marginal whole, and null removes a term such as limit.", doc.Map("risk", risk), func(s *Scenario) *[]doc.Entry[RiskKeys] { return &s.Risks }),
		doc.Key("multiply", "For each node, factors on parameters such as pd or frequency.mean.", doc.Map("node", doc.Map("parameter", notNegative())), func(s *Scenario) *[]doc.Entry[[]doc.Entry[float64]] { return &s.Multiply }),
		doc.Key("inflate", "For each node, a factor on its risks' values before deductibles and limits.", doc.Map("node", positive()), func(s *Scenario) *[]doc.Entry[float64] { return &s.Inflate }),
		doc.Key("scale", "For each node, a factor on its risks' losses.", doc.Map("node", notNegative()), func(s *Scenario) *[]doc.Entry[float64] { return &s.Scale }),
		doc.Key("dependence", "Keys that replace those of the job's dependence.", doc.Pointer(dependenceType(false)), func(s *Scenario) **Dependence { return &s.Dependence }),
		doc.Key("given", "For each driver, risk or group with its own dependence, a condition on the percentile of its score.", doc.Map("driver or risk", levelsType()), func(s *Scenario) *[]doc.Entry[Levels] { return &s.Given }),
		treatyChangesField(),
		layerChangesField(),
	)
}

func levelsType() doc.Type[Levels] {
	levels := doc.Object(
		doc.Key("above_level", "The percentile is above this level.", levelType(), func(l *Levels) *float64 { return &l.Above }),
		doc.Key("below_level", "The percentile is below this level.", levelType(), func(l *Levels) *float64 { return &l.Below }),
		doc.Key("at_level", "The percentile is exactly this level.", levelType(), func(l *Levels) *float64 { return &l.At }),
	)
	return doc.Then(levels, func(r *doc.Reader, n *doc.Node, l Levels) Levels {
		switch {
		case l == Levels{}:
			r.Fail(n, "the condition needs below_level, above_level, both, or at_level")
		case l.At != 0 && l != Levels{At: l.At}:
			r.Fail(n, "at_level stands alone, without above_level or below_level")
		case l.Below != 0 && l.Above >= l.Below:
			r.Fail(n, "no percentile is above %v and below %v; above_level must be the smaller", l.Above, l.Below)
		}
		return l
	})
}
