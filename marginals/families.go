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

// registry is set in init, since mixtures and compounds refer back to it. A resolved
// job lists parameters in the order of their first use here, and a run's id is its
// digest: so a new family goes at the end.
var registry func() []family

func init() {
	registry = sync.OnceValue(func() []family {
		return []family{
			define("lognormal", "mu sigma | mean sd | mean cv | median sigma", "", newLognormal).byQuantiles(shaped("sigma", 1e-8, 12, "median")),
			define("gamma", "shape scale | shape rate | mean sd | mean cv", "", newGamma).byQuantiles(shaped("shape", 1e-6, 1e12, "scale")),
			define("pareto", "alpha min", "", newPareto).byQuantiles(shaped("alpha", 0.01, 1e12, "min")),
			define("lomax", "alpha scale", "", newLomax).byQuantiles(shaped("alpha", 0.01, 1e12, "scale")),
			define("gpd", "xi scale", "", newGPD).byQuantiles(shaped("xi", -100, 100, "scale")),
			define("normal", "mean sd", "", newNormal).byQuantiles(located("mean", "sd")),
			define("student_t", "df scale", "location", newStudent).byQuantiles(located("location", "scale"), "df"),
			define("cauchy", "scale", "location", newCauchy).byQuantiles(located("location", "scale")),
			define("uniform", "min max", "", newUniform).byQuantiles(matchUniform),
			define("exponential", "mean | rate", "", newExponential),
			define("weibull", "shape scale", "", newWeibull).byQuantiles(shaped("shape", 0.02, 1000, "scale")),
			define("beta", "alpha beta | mean sd", "min max", newBeta).byQuantiles(matchBeta),
			define("constant", "value", "", newConstant),
			define("discrete", "values", "probabilities", newDiscrete),
			define("poisson", "mean", "", newPoisson),
			define("negative_binomial", "mean sd | mean size", "", newNegativeBinomial),
			define("empirical", "values", "", newDiscrete),
			define("curve", "return_periods losses", "mean", newCurve),
			define("mixture", "components probabilities", "", newMixture),
			define("compound", "frequency severity", "", newCompound),
			define("default", "exposure lgd pd | exposure lgd hazard horizon | exposure lgd rating", "lgd_sd lgd_loading", newDefault),
			define("default_time", "hazard", "until", newDefaultTime),
			define("pert", "min mode max", "shape", newPERT),
			define("triangular", "min mode max", "", newTriangular),
			define("binomial", "n p", "", newBinomial),
			define("loglogistic", "shape scale", "", newLoglogistic).byQuantiles(shaped("shape", 0.05, 1000, "scale")),
			define("burr", "alpha shape scale", "", newBurr),
			define("migration", "rating values | rating exposure lgd duration", "lgd_sd lgd_loading", newMigration),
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
// family. Two exceptions: "hazard" is a list when it comes with "until", and a
// Poisson's "mean" may be a marginal.
func KindOf(parameter string) Kind {
	switch parameter {
	case "pd", "lgd", "p", termZero:
		return Probability
	case "values", "probabilities", "return_periods", "losses", "until", quantilesList, levelsList:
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
		return slices.Contains(termNames[:], name) || slices.Contains(f.Optional, name) || name == levelsList && a.has(quantilesList)
	})
	if f.Name == "migration" {
		given = withValuesAsOne(given)
	}
	if a.spec.Mean != nil && f.Name != "poisson" {
		a.fail("mean", "mean must be one number; only a poisson's may be a marginal")
		return f, nil
	}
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
