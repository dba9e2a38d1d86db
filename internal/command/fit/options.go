package fit

import (
	"slices"

	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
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
	Family       string // one of Families
	Copula       string // one of Copulas
	Method       joint.Method
	Factors      int // hidden drivers to estimate; 0 for none
	FactorMethod FactorMethod
	Drivers      []string // columns that are observed drivers, and so not risks
}

// Families lists the choices of marginal.
func Families() []string {
	return slices.Concat([]string{Auto}, margin.Families(), []string{Empirical})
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
