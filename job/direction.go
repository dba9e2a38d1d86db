package job

import (
	"math"
	"slices"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/marginals"
)

// flips says which risks' scores are turned over, so that the copula joins losses.
// An obligor's risks have one score and so turn together: a loan and its hedge
// must default in the same draws.
func (j *Job) flips(betweenLosses bool) []bool {
	flips := make([]bool, len(j.Risks))
	if !betweenLosses {
		return flips
	}
	setters := j.directionSetters()
	for i, written := range j.file.Risks {
		setter := i
		if written.Obligor != "" {
			setter = setters[written.Obligor]
		}
		flips[i] = j.Risks[setter].Loss.Falls()
	}
	return flips
}

// directionSetters returns the risk whose loss stands for each obligor: its first
// without a negative weight, or else its first.
func (j *Job) directionSetters() map[string]int {
	setters := map[string]int{}
	for i, written := range j.file.Risks {
		if written.Obligor == "" {
			continue
		}
		if first, known := setters[written.Obligor]; !known || isShort(j.file.Risks[first]) && !isShort(written) {
			setters[written.Obligor] = i
		}
	}
	return setters
}

// isShort reports a negative weight, also one that a scenario has scaled to zero.
func isShort(risk *jobfile.Risk) bool { return math.Signbit(risk.Weight) }

// checkDirection refuses to guess whether a correlation is that of losses or of values, where they differ.
func (j *Job) checkDirection(r *doc.Reader, d *jobfile.Dependence) {
	example := map[bool]string{}
	for i, risk := range j.Risks {
		if risk.Loss != nil && j.file.Risks[i].Weight != 0 && risk.Family != "constant" && example[risk.Loss.Falls()] == "" {
			example[risk.Loss.Falls()] = risk.Name
		}
	}
	switch {
	case d.Drivers != nil && d.Between == "losses" && example[true] != "":
		r.Fail(d.Place("between"), "loadings always act on scores, so drivers do not take between: losses; to turn %s round, change the sign of its loadings", doc.Quote(example[true]))
	case d.Drivers == nil && d.Between == "" && d.Copula != "independent" && len(example) == 2:
		r.Fail(d.At, "the loss of %s rises with its value and that of %s falls, so say what the copula joins: "+
			"between: losses (as regulatory matrices mean it) or between: values (as fitted to returns)", doc.Quote(example[false]), doc.Quote(example[true]))
	}
}

// holdsDefault reports whether a marginal has a default among its parts.
func holdsDefault(spec *marginals.Spec) bool {
	isOrHolds := func(part marginals.Spec) bool { return part.Family == "default" || holdsDefault(&part) }
	return spec.Frequency != nil && isOrHolds(*spec.Frequency) || slices.ContainsFunc(spec.Components, isOrHolds)
}
