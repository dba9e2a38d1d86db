package jobfile

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/riskagg/aggregate/marginals"
)

// vocabulary indexes what package marginals says of its families.
type vocabulary struct {
	families   []string
	forms      map[string][][]string
	takes      map[string][]string // a family's parameters, and then the terms
	parameters []string            // of all families, and then the terms
}

var words = sync.OnceValue(func() *vocabulary {
	v := &vocabulary{forms: map[string][][]string{}, takes: map[string][]string{}}
	for _, f := range marginals.Families() {
		own := distinct(slices.Concat(slices.Concat(f.Forms...), f.Optional))
		v.families = append(v.families, f.Name)
		v.forms[f.Name] = f.Forms
		v.takes[f.Name] = slices.Concat(own, marginals.Terms())
		v.parameters = append(v.parameters, own...)
	}
	v.parameters = distinct(append(v.parameters, marginals.Terms()...))
	return v
})

// Families lists the families of marginals.
func Families() []string { return words().families }

// distinct keeps the first of each name.
func distinct(names []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(names, func(name string) bool {
		repeat := seen[name]
		seen[name] = true
		return repeat
	})
}

// takes reports whether a family has a parameter, or the one that a path such as severity.mu starts with.
func takes(family, parameter string) bool {
	own := words().takes[family]
	if _, isQuantile := QuantileLevel(parameter); isQuantile {
		parameter = quantilesParameter
	}
	if formName(parameter) != parameter {
		return family == MigrationFamily
	}
	outer, _, nested := strings.Cut(parameter, ".")
	if nested && outer == "mean" {
		return family == "poisson"
	}
	return slices.Contains(own, parameter) || slices.Contains(own, outer)
}

func has(s *marginals.Spec, parameter string) bool {
	if _, ok := s.Numbers[parameter]; ok {
		return true
	}
	switch parameter {
	case "frequency":
		return s.Frequency != nil
	case "severity":
		return s.Severity != nil
	case "mean":
		return s.Mean != nil
	case "rating":
		return s.Rating != ""
	case "values":
		return s.Lists[parameter] != nil || hasValuesByRating(s)
	case "components":
		return s.Components != nil
	}
	return s.Lists[parameter] != nil
}

func setNumber(s *marginals.Spec, parameter string, x float64) {
	if s.Numbers == nil {
		s.Numbers = map[string]float64{}
	}
	s.Numbers[parameter] = x
}

func setList(s *marginals.Spec, parameter string, xs []float64) {
	if s.Lists == nil {
		s.Lists = map[string][]float64{}
	}
	s.Lists[parameter] = xs
}

// patched returns base with the keys of patch in place of its own. A new family replaces it whole.
func patched(base, patch *marginals.Spec) *marginals.Spec {
	if patch == nil {
		return base
	}
	if base == nil || patch.Family != "" && patch.Family != base.Family {
		return withoutRemoved(patch)
	}
	s := *patch
	s.Numbers, s.Lists = maps.Clone(s.Numbers), maps.Clone(s.Lists)
	complete(&s, base)
	return withoutRemoved(&s)
}

// complete gives s what it lacks, as far as that suits its family and the way
// that it is written: a mean and sd do not get a cv as well.
func complete(s, from *marginals.Spec) {
	if s.Family == "" {
		s.Family = from.Family
	}
	forms := suitableForms(s, from)
	wanted := func(parameter string) bool {
		in := func(form []string) bool { return slices.Contains(form, formName(parameter)) }
		return takes(s.Family, parameter) && (slices.ContainsFunc(forms, in) || !slices.ContainsFunc(words().forms[s.Family], in))
	}
	if from.Lists[untilParameter] != nil && !has(s, "hazard") && s.Family == from.Family {
		setList(s, untilParameter, from.Lists[untilParameter])
	}
	if s.Rating == "" && from.Rating != "" && wanted("rating") {
		s.Rating = from.Rating
	}
	for parameter, x := range from.Numbers {
		if !has(s, parameter) && wanted(parameter) {
			setNumber(s, parameter, x)
		}
	}
	for parameter, xs := range from.Lists {
		if parameter == quantilesParameter && wanted(parameter) {
			completeQuantiles(s, from)
		} else if parameter != untilParameter && !has(s, parameter) && wanted(parameter) {
			setList(s, parameter, xs)
		}
	}
	if _, isNumber := s.Numbers["mean"]; s.Family == "poisson" && !isNumber {
		s.Mean = patched(from.Mean, s.Mean)
	}
	if wanted("frequency") {
		s.Frequency, s.Severity = patched(from.Frequency, s.Frequency), patched(from.Severity, s.Severity)
	}
	if s.Components == nil && wanted("components") {
		s.Components = from.Components
	}
}

// suitableForms lists the parameterisations that hold everything s gives: those
// that from can complete, if there are any.
func suitableForms(s, from *marginals.Spec) [][]string {
	all := words().forms[s.Family]
	var fitting, completed [][]string
	for _, form := range all {
		fits := true
		for _, other := range all {
			fits = fits && !slices.ContainsFunc(other, func(p string) bool { return has(s, p) && !slices.Contains(form, p) })
		}
		if !fits {
			continue
		}
		fitting = append(fitting, form)
		if !slices.ContainsFunc(form, func(p string) bool { return !has(s, p) && !has(from, p) }) {
			completed = append(completed, form)
		}
	}
	if completed != nil {
		return completed
	}
	return fitting
}
