package marginals

import (
	"slices"
	"strings"
	"sync"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// Family names a family of marginals and its parameters.
type Family struct {
	Name string
	// Forms are the ways to give it: each is a complete set of parameters.
	Forms [][]string
	// Optional parameters go with any form.
	Optional []string
}

// family adds the function that reads the parameters and makes the law. Its
// result is dropped if it reported a mistake.
type family struct {
	Family
	build         func(*arguments) law
	inflatesParts bool // build has already applied the inflation
}

func define(name, forms, optional string, build func(*arguments) law) family {
	f := family{Family: Family{Name: name, Optional: strings.Fields(optional)}, build: build}
	for form := range strings.SplitSeq(forms, "|") {
		f.Forms = append(f.Forms, strings.Fields(form))
	}
	f.inflatesParts = KindOf(f.Forms[0][0]) == Nested
	return f
}

// registry is set in init, since mixtures and compounds refer back to it.
var registry func() []family

func init() {
	registry = sync.OnceValue(func() []family {
		return []family{
			define("lognormal", "mu sigma | mean sd | mean cv", "", newLognormal),
			define("gamma", "shape scale | shape rate | mean sd | mean cv", "", newGamma),
			define("pareto", "alpha min", "", newPareto),
			define("lomax", "alpha scale", "", newLomax),
			define("gpd", "xi scale", "", newGPD),
			define("normal", "mean sd", "", newNormal),
			define("student_t", "df scale", "location", newStudent),
			define("cauchy", "scale", "location", newCauchy),
			define("uniform", "min max", "", newUniform),
			define("exponential", "mean | rate", "", newExponential),
			define("weibull", "shape scale", "", newWeibull),
			define("beta", "alpha beta", "", newBeta),
			define("constant", "value", "", newConstant),
			define("discrete", "values", "probabilities", newDiscrete),
			define("poisson", "mean", "", newPoisson),
			define("negative_binomial", "mean sd", "", newNegativeBinomial),
			define("empirical", "values", "", newDiscrete),
			define("curve", "return_periods losses", "", newCurve),
			define("mixture", "components probabilities", "", newMixture),
			define("compound", "frequency severity", "", newCompound),
			define("default", "exposure lgd pd | exposure lgd hazard horizon", "", newDefault),
			define("default_time", "hazard", "until", newDefaultTime),
		}
	})
}

// Families lists every family.
func Families() []Family {
	var list []Family
	for _, f := range registry() {
		forms := make([][]string, len(f.Forms))
		for i, form := range f.Forms {
			forms[i] = slices.Clone(form)
		}
		list = append(list, Family{f.Name, forms, slices.Clone(f.Optional)})
	}
	return list
}

// Kind says what sort of value a parameter takes.
type Kind int

// The kinds of parameter.
const (
	Number      Kind = iota
	Probability      // a number from 0 to 1
	List
	Nested // one marginal or several
)

// KindOf returns the kind of a parameter or term, which is the same in every
// family. One exception: "hazard" is a list when it comes with "until".
func KindOf(parameter string) Kind {
	switch parameter {
	case "pd", "lgd", termZero:
		return Probability
	case "values", "probabilities", "return_periods", "losses", "until":
		return List
	case "components", "frequency", "severity":
		return Nested
	}
	return Number
}

// family finds the spec's family and the form it is given in. The form is nil
// after a mistake.
func (a *arguments) family() (*family, []string) {
	families := registry()
	i := slices.IndexFunc(families, func(f family) bool { return f.Name == a.spec.Family })
	if i < 0 {
		var names []string
		for _, f := range families {
			names = append(names, f.Name)
		}
		a.fail("family", "family %q is not one of %s%s", a.spec.Family, strings.Join(names, ", "), problem.Suggest(a.spec.Family, names))
		return nil, nil
	}
	f := &families[i]
	var buffer [8]string
	given := slices.DeleteFunc(a.names(buffer[:0]), func(name string) bool {
		return slices.Contains(termNames[:], name) || slices.Contains(f.Optional, name)
	})
	for _, form := range f.Forms {
		if len(form) == len(given) && containsAll(form, given) {
			return f, form
		}
	}
	a.explainForms(f, slices.Sorted(slices.Values(given)))
	return f, nil
}

func containsAll(list, names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(list, name) })
}

// explainForms says why the parameters given are none of the family's forms.
func (a *arguments) explainForms(f *family, given []string) {
	var forms []string
	for _, form := range f.Forms {
		forms = append(forms, "("+strings.Join(form, ", ")+")")
	}
	takes := f.Name + " takes " + strings.Join(forms, " or ")
	known, unknown := slices.Concat(f.Forms...), false
	for _, name := range given {
		switch {
		case slices.Contains(known, name):
			continue
		case f.Name == "pareto" && name == "scale":
			a.fail(name, "%s", paretoScaleAdvice)
		default:
			a.fail(name, "%q is not a parameter here: %s%s", name, takes, problem.Suggest(name, slices.Concat(known, f.Optional, termNames[:])))
		}
		unknown = true
	}
	switch {
	case unknown:
	case len(given) == 0:
		a.fail("", "%s, but has no parameters", takes)
	default:
		a.fail("", "%s, but has (%s)", takes, strings.Join(given, ", "))
	}
}
