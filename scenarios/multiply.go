package scenarios

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

func (s *stress) multiply() {
	for _, node := range s.scenario.Multiply {
		for _, factor := range node.Value {
			found, capped, rated := false, 0, 0
			s.change(factor.At, node.Name, func(risk *jobfile.Risk) bool {
				m := multiplier{factor: factor.Value, loosePaths: s.file.ByRelease1}
				if factor.Name == "r_squared" && risk.RSquared != nil {
					risk.RSquared = new(m.times(*risk.RSquared, factor.Name))
				} else {
					risk.Marginal = m.apply(risk.Marginal, factor.Name)
				}
				if factor.Name == "pd" && risk.Marginal.Rating != "" {
					rated++
				}
				found = found || m.found
				if m.capped {
					capped++
				}
				return m.found && factor.Value != 1
			})
			if rated > 0 {
				s.r.Fail(factor.At, "%s of %s take their pd from the transition matrix; give the scenario its own ratings.transitions, or other ratings with risks_from",
					text.Counted(rated, "loan"), doc.Quote(node.Name))
			} else if !found {
				advice := "none can be multiplied, but scale multiplies the losses"
				if known := s.parametersOf(node.Name); len(known) > 0 {
					advice = "there are " + doc.Listed(known) + problem.Suggest(factor.Name, known)
				}
				s.r.Fail(factor.At, "no risk of %s is written with the parameter %s; %s", doc.Quote(node.Name), doc.Quote(factor.Name), advice)
			} else if capped > 0 {
				s.r.Warn(factor.At, "%s stops at 1 for %s", factor.Name, text.Counted(capped, "risk"))
			}
		}
	}
}

// multiplier multiplies one parameter of one marginal, and remembers how that went.
type multiplier struct {
	factor        float64
	loosePaths    bool // components.0 also names the first component of a nested mixture
	found, capped bool
}

// apply returns a copy of a marginal with a parameter multiplied. The parameter may be a
// path, such as frequency.mean or components.0.sigma. A mixture has its components' parameters.
func (m *multiplier) apply(original *marginals.Spec, parameter string) *marginals.Spec {
	if original == nil {
		return nil
	}
	spec := *original
	outer, inner, _ := strings.Cut(parameter, ".")
	if x, ok := spec.Numbers[parameter]; ok {
		spec.Numbers = maps.Clone(spec.Numbers)
		spec.Numbers[parameter] = m.times(x, parameter)
	} else if xs, ok := spec.Lists[parameter]; ok && parameter != "levels" {
		spec.Lists = maps.Clone(spec.Lists)
		spec.Lists[parameter] = make([]float64, len(xs))
		for i, x := range xs {
			spec.Lists[parameter][i] = m.times(x, parameter)
		}
	} else if level, ok := jobfile.QuantileLevel(parameter); ok && slices.Contains(spec.Lists["levels"], level) {
		spec.Lists = maps.Clone(spec.Lists)
		quantiles, i := slices.Clone(spec.Lists["quantiles"]), slices.Index(spec.Lists["levels"], level)
		quantiles[i], spec.Lists["quantiles"] = m.times(quantiles[i], parameter), quantiles
	} else if parameter == "mean" && spec.Mean != nil {
		spec.Mean = m.scaled(spec.Mean)
	} else if outer == "mean" && spec.Mean != nil {
		spec.Mean = m.apply(spec.Mean, inner)
	} else if outer == "frequency" && spec.Frequency != nil {
		spec.Frequency = m.apply(spec.Frequency, inner)
	} else if outer == "severity" && spec.Severity != nil {
		spec.Severity = m.apply(spec.Severity, inner)
	} else {
		spec.Components = slices.Clone(spec.Components)
		for i := range spec.Components {
			rest, named := strings.CutPrefix(parameter, "components."+strconv.Itoa(i)+".")
			if named || outer != "components" || m.loosePaths {
				spec.Components[i] = *m.apply(&spec.Components[i], rest)
			}
		}
	}
	return &spec
}

// scaled returns a marginal whose whole value is multiplied: inflated, and the terms that come after that.
func (m *multiplier) scaled(original *marginals.Spec) *marginals.Spec {
	var scaleTerms func(spec marginals.Spec) marginals.Spec
	scaleTerms = func(spec marginals.Spec) marginals.Spec {
		spec.Numbers, spec.Components = maps.Clone(spec.Numbers), slices.Clone(spec.Components)
		for _, term := range []string{"franchise", "deductible", "limit"} {
			if _, ok := spec.Numbers[term]; ok {
				spec.Numbers[term] *= m.factor
			}
		}
		for i, component := range spec.Components {
			spec.Components[i] = scaleTerms(component)
		}
		if spec.Severity != nil {
			spec.Severity = new(scaleTerms(*spec.Severity))
		}
		return spec
	}
	if m.found = true; m.factor == 0 {
		return &marginals.Spec{Family: "constant", Numbers: map[string]float64{"value": 0}}
	}
	spec := scaleTerms(*original)
	spec.Inflation = cmp.Or(spec.Inflation, 1) * m.factor
	return &spec
}

func (m *multiplier) times(x float64, parameter string) float64 {
	m.found = true
	if x *= m.factor; x > 1 && (marginals.KindOf(parameter) == marginals.Probability || parameter == "r_squared") {
		m.capped = true
		return 1
	}
	return x
}

// parametersOf lists what can be multiplied in a node's risks.
func (s *stress) parametersOf(node string) []string {
	known := map[string]bool{}
	var add func(spec *marginals.Spec, prefix string)
	add = func(spec *marginals.Spec, prefix string) {
		if spec == nil {
			return
		}
		for parameter := range spec.Numbers {
			known[prefix+parameter] = true
		}
		for parameter := range spec.Lists {
			known[prefix+parameter] = true
		}
		delete(known, prefix+"levels")
		if spec.Mean != nil {
			known[prefix+"mean"] = true
		}
		add(spec.Mean, prefix+"mean.")
		add(spec.Frequency, prefix+"frequency.")
		add(spec.Severity, prefix+"severity.")
		for i := range spec.Components {
			add(&spec.Components[i], prefix)
		}
	}
	s.change(nil, node, func(risk *jobfile.Risk) bool {
		if add(risk.Marginal, ""); risk.RSquared != nil {
			known["r_squared"] = true
		}
		return false
	})
	return slices.Sorted(maps.Keys(known))
}
