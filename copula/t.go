package copula

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/num/correlation"
)

// mostSkew is far past any use: at 20 the mixing alone decides the score.
const mostSkew = 20

// TOptions are a t copula's parameters, beside its correlations.
type TOptions struct {
	DF     float64 // any positive number
	Shapes []Shape // nil, or one for each risk
	// MixByDrivers takes each risk's V from a second, independent copy of the driver
	// graph, so that risks with no driver in common are independent. Otherwise all
	// risks share one V.
	MixByDrivers bool
}

// Shape is what one risk of a t copula has of its own.
type Shape struct {
	DF   float64 // 0 for the copula's
	Skew float64 // from −20 to 20; a positive one strengthens the upper tail
}

// NewT returns the t copula, with its grouped and skewed extensions. A risk's score
// is that of
//
//	T = (Z + skew)/√(W/df)
//
// in the noncentral t distribution. Z is normal with the structure's correlations,
// and W is the chi-square(df) quantile at a uniform V. A small V stretches every
// risk at once, so even uncorrelated risks are extreme together.
//
// With one df and no skew, tau is (2/π) asin(rho), and both tails have the
// coefficient 2 t(−√((df + 1)(1 − rho)/(1 + rho)); df + 1). As df grows the copula
// becomes Gaussian.
func NewT(s Structure, o TOptions) (Copula, error) {
	var errs []error
	if !(o.DF > 0) || math.IsInf(o.DF, 1) {
		errs = append(errs, refuse("df", "df is %v; it must be a positive number", o.DF))
	}
	if _, ok := s.(*graph); o.MixByDrivers && !ok {
		errs = append(errs, refuse("mixing", "mixing by drivers needs drivers, not a correlation"))
	}
	if o.Shapes != nil && len(o.Shapes) != s.size() {
		errs = append(errs, refuse("df", "there are %d shapes for %d risks", len(o.Shapes), s.size()))
	}
	m := &mixing{df: o.DF, byDrivers: o.MixByDrivers}
	for i, shape := range o.Shapes {
		if !(shape.DF >= 0) || math.IsInf(shape.DF, 1) {
			errs = append(errs, refuse("df", "the df of risk %d is %v; it must be a positive number", i+1, shape.DF))
		}
		if !(math.Abs(shape.Skew) <= mostSkew) {
			errs = append(errs, refuse("skew", "the skew of risk %d is %v; it must be from %d to %d", i+1, shape.Skew, -mostSkew, mostSkew))
		}
	}
	if errs != nil {
		return nil, errors.Join(errs...)
	}
	if slices.ContainsFunc(o.Shapes, func(s Shape) bool { return s.Skew != 0 || s.DF != 0 && s.DF != o.DF }) {
		m.shapes = slices.Clone(o.Shapes)
	}
	return &elliptical{s, m}, nil
}

// mixing is what makes a Gaussian copula a t copula.
type mixing struct {
	df        float64
	shapes    []Shape // nil if no risk has its own
	byDrivers bool
}

func (m *mixing) String() string {
	s := fmt.Sprintf("df %.4g", m.df)
	if m.shapes != nil {
		s += ", some risks with their own df or skew"
	}
	if m.byDrivers {
		s += ", mixing by drivers"
	}
	return s
}

// shape returns a risk's or driver's shape. A df past 1e9 or below 1e-9 is as good
// as that bound, to the accuracy of the tables, and would strain the arithmetic.
func (m *mixing) shape(t target) Shape {
	var own Shape
	if m.shapes != nil && !t.driver {
		own = m.shapes[t.index]
	}
	own.DF = max(1/correlation.NearlyGaussian, min(cmp.Or(own.DF, m.df), correlation.NearlyGaussian))
	return own
}

func (m *mixing) mirrored() *mixing {
	turned := &mixing{df: m.df, shapes: slices.Clone(m.shapes), byDrivers: m.byDrivers}
	for i, s := range m.shapes {
		turned.shapes[i].Skew = 0 - s.Skew
	}
	return turned
}
