package fit

import (
	"maps"
	"slices"
	"time"

	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/text"
)

// The choices that are neither a family nor a method.
const (
	Auto      = margin.Auto
	Empirical = margin.Empirical
)

// FactorMethod is a way to estimate hidden factors.
type FactorMethod string

// The factor methods.
const (
	ML   FactorMethod = "ml"
	PCA  FactorMethod = "pca"
	PPCA FactorMethod = "ppca"
)

// Options says what to fit. Factors and Drivers exclude each other.
type Options struct {
	Family       string         // one of Families
	FamilyOf     ByName[string] // for some columns or cells, in place of Family
	Copula       string         // one of Copulas
	Method       joint.Method
	Factors      int // hidden drivers to estimate; 0 for none
	FactorMethod FactorMethod
	Drivers      []string // columns that are observed drivers, and so not risks

	// Losses were recorded from Threshold, and a loss recorded as Cap may have been larger. Splice is where the tail begins, or AutoSplice.
	Threshold, Cap, Splice ByName[float64]
	// Censored names, for plain columns, the column that marks their censored values.
	Censored ByName[string]

	// A list of losses is counted by Period, which is empty for plain columns, over the
	// days From to To. Each of those is zero if the dates are to tell.
	Period   Period
	From, To time.Time
}

// AutoSplice asks for the place of a splice to be found.
const AutoSplice = -1

// ByName holds a setting for some columns or cells, and under the empty name that for all others.
type ByName[T comparable] map[string]T

// of returns the setting under the first of some names that has one; the zero T if there is none.
func (b ByName[T]) of(names ...string) T {
	for _, name := range names {
		if value, ok := b[name]; ok {
			return value
		}
		for _, key := range slices.Sorted(maps.Keys(b)) {
			if table.SameName(key, name) {
				return b[key]
			}
		}
	}
	return b[""]
}

// check refuses a name that is none of those known.
func (b ByName[T]) check(flag, noun string, known []string) error {
	for _, key := range slices.Sorted(maps.Keys(b)) {
		if key != "" && !slices.ContainsFunc(known, func(name string) bool { return table.SameName(key, name) }) {
			return problem.Usage("--%s names %q, which is no %s that is fitted (there are %s)%s", flag, key, noun, text.List(known, 12), problem.Suggest(key, known))
		}
	}
	return nil
}

// Families lists the choices of marginal.
func Families() []string {
	return slices.Concat([]string{Auto}, margin.Families(), margin.CountFamilies(), []string{Empirical})
}

// Copulas lists the choices of copula.
func Copulas() []string {
	names := []string{Auto}
	for _, name := range joint.Names() {
		names = append(names, name.String())
	}
	return append(names, Empirical)
}

func (o Options) hasDrivers() bool { return o.Factors > 0 || len(o.Drivers) > 0 }

func (o Options) candidates() []joint.Name {
	return slices.DeleteFunc(joint.Names(), func(name joint.Name) bool { return o.Copula != Auto && o.Copula != name.String() })
}

// check refuses the choices that do not go together, whatever the data.
func (o Options) check() error {
	if o.hasDrivers() && !slices.Contains([]string{Auto, joint.Gaussian, joint.T}, o.Copula) {
		return problem.Usage("--copula %s takes no drivers: with --factors or --drivers choose gaussian, t or auto", o.Copula)
	}
	return nil
}
