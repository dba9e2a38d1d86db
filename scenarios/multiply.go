package scenarios

import (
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
			found, capped := false, 0
			s.change(factor.At, node.Name, func(risk *jobfile.Risk) bool {
				m := multiplier{factor: factor.Value}
				risk.Marginal = m.apply(risk.Marginal, factor.Name)
				found = found || m.found
				if m.capped {
					capped++
				}
				return m.found && factor.Value != 1
			})
			if !found {
				known := s.parametersOf(node.Name)
				s.r.Fail(factor.At, "no risk of %s is written with the parameter %s; there are %s%s",
					doc.Quote(node.Name), doc.Quote(factor.Name), doc.Listed(known), problem.Suggest(factor.Name, known))
			} else if capped > 0 {
				s.r.Warn(factor.At, "%s stops at 1 for %s", factor.Name, text.Counted(capped, "risk"))
			}
		}
	}
}

// multiplier multiplies one parameter of one marginal, and remembers how that went.
type multiplier struct {
	factor        float64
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
	} else if xs, ok := spec.Lists[parameter]; ok {
		spec.Lists = maps.Clone(spec.Lists)
		spec.Lists[parameter] = make([]float64, len(xs))
		for i, x := range xs {
			spec.Lists[parameter][i] = m.times(x, parameter)
		}
	} else if outer == "frequency" && spec.Frequency != nil {
		spec.Frequency = m.apply(spec.Frequency, inner)
	} else if outer == "severity" && spec.Severity != nil {
		spec.Severity = m.apply(spec.Severity, inner)
	} else {
		spec.Components = slices.Clone(spec.Components)
		for i := range spec.Components {
			spec.Components[i] = *m.apply(&spec.Components[i], strings.TrimPrefix(parameter, "components."+strconv.Itoa(i)+"."))
		}
	}
	return &spec
}

func (m *multiplier) times(x float64, parameter string) float64 {
	m.found = true
	if x *= m.factor; x > 1 && marginals.KindOf(parameter) == marginals.Probability {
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
		add(spec.Frequency, prefix+"frequency.")
		add(spec.Severity, prefix+"severity.")
		for i := range spec.Components {
			add(&spec.Components[i], prefix)
		}
	}
	s.change(nil, node, func(risk *jobfile.Risk) bool {
		add(risk.Marginal, "")
		return false
	})
	return slices.Sorted(maps.Keys(known))
}
