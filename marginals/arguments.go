package marginals

import (
	"fmt"
	"math"
	"strings"
)

// arguments reads and checks the parameters of one spec. Readers report a bad
// value and carry on, so that all mistakes come out together.
type arguments struct {
	spec       *Spec
	path       string // of a nested marginal, ending in a dot
	inflation  float64
	bitwise    bool
	errs       *[]error
	errsBefore int
	result     Marginal
	parts      []string // descriptions of the nested marginals
}

func (a *arguments) fail(parameter, format string, args ...any) {
	*a.errs = append(*a.errs, &Error{strings.TrimSuffix(a.path+parameter, "."), fmt.Sprintf(format, args...)})
}

func (a *arguments) failed() bool {
	return len(*a.errs) > a.errsBefore
}

// names appends the names of everything given.
func (a *arguments) names(names []string) []string {
	for name := range a.spec.Numbers {
		names = append(names, name)
	}
	for name := range a.spec.Lists {
		names = append(names, name)
	}
	if a.spec.Rating != "" {
		names = append(names, "rating")
	}
	if a.spec.Mean != nil {
		names = append(names, "mean")
	}
	if a.spec.Frequency != nil {
		names = append(names, "frequency")
	}
	if a.spec.Severity != nil {
		names = append(names, "severity")
	}
	if a.spec.Components != nil {
		names = append(names, "components")
	}
	return names
}

func (a *arguments) has(name string) bool {
	_, number := a.spec.Numbers[name]
	_, list := a.spec.Lists[name]
	return number || list || name == "rating" && a.spec.Rating != ""
}

// within checks a value, which may be derived from the parameter it is blamed on.
func (a *arguments) within(name string, value, lo, hi float64) float64 {
	switch {
	case value >= lo && value <= hi:
	case value <= 0 && lo > 0:
		a.fail(name, "%s is %s; it must be above 0", name, show(value))
	case value < 0 && lo == 0 && hi == largest:
		a.fail(name, "%s is %s; it must be 0 or more", name, show(value))
	default:
		a.fail(name, "%s is %s; it must be from %s to %s", name, show(value), show(lo), show(hi))
	}
	return value
}

func (a *arguments) between(name string, lo, hi float64) float64 {
	value, ok := a.spec.Numbers[name]
	if !ok {
		a.fail(name, "%s must be one number", name)
		return lo
	}
	return a.within(name, value, lo, hi)
}

func (a *arguments) number(name string) float64 {
	return a.between(name, -largest, largest)
}

func (a *arguments) positive(name string) float64 {
	return a.between(name, smallest, largest)
}

// optional is between for a parameter that may be left out.
func (a *arguments) optional(name string, otherwise, lo, hi float64) float64 {
	if !a.has(name) {
		return otherwise
	}
	return a.between(name, lo, hi)
}

// variation returns the mean and the coefficient of variation, from cv or sd.
func (a *arguments) variation(lo, hi float64) (mean, cv float64) {
	mean = a.positive("mean")
	if a.has("cv") {
		return mean, a.between("cv", lo, hi)
	}
	sd := a.positive("sd")
	if cv = sd / mean; !a.failed() && (cv < lo || cv > hi) {
		a.fail("sd", "sd is %s; it must be from %s to %s times the mean, %s", show(sd), show(lo), show(hi), show(mean))
	}
	return mean, cv
}

// list returns the caller's own slice, which a law must not keep.
func (a *arguments) list(name string, lo, hi float64) []float64 {
	values := a.spec.Lists[name]
	if len(values) == 0 {
		a.fail(name, "%s must be a list of at least one number", name)
	}
	for i, value := range values {
		if !(value >= lo && value <= hi) {
			a.fail(name, "entry %d of %s is %s; it must be from %s to %s", i+1, name, show(value), show(lo), show(hi))
			break
		}
	}
	return values
}

// paired is list for one that has an entry for each of n others.
func (a *arguments) paired(name string, lo, hi float64, other string, n int) []float64 {
	values := a.list(name, lo, hi)
	if len(values) != n && len(values) > 0 && n > 0 {
		a.fail(name, "%s has %d entries and %s has %d; they must match", name, len(values), other, n)
	}
	return values
}

// probabilities reads the shares of n outcomes. Their sum may miss 1 by what
// typing thirds to six digits leaves, and callers divide by it.
func (a *arguments) probabilities(outcomes string, n int) []float64 {
	before := len(*a.errs)
	shares, sum := a.paired("probabilities", 0, 1, outcomes, n), 0.0
	for _, p := range shares {
		sum += p
	}
	if len(*a.errs) == before && math.Abs(sum-1) > 2e-6 {
		a.fail("probabilities", "probabilities add up to %s; they must add up to 1", show(sum))
	}
	return shares
}

// part builds a marginal nested in this one.
func (a *arguments) part(name string, spec *Spec, inflation float64) Marginal {
	m := (&arguments{spec: spec, path: a.path + name + ".", inflation: inflation, bitwise: a.bitwise, errs: a.errs}).build()
	a.result.noise = max(a.result.noise, m.noise)
	a.parts = append(a.parts, m.description)
	return m
}

func show(x float64) string {
	return string(appendNumber(nil, x))
}
