package copula

import (
	"fmt"
	"math"

	"github.com/riskagg/aggregate/internal/num/numeric"
)

// Family is a family of copulas with one parameter, theta, named as in a job file.
type Family string

const (
	// mostTheta is a tau of 0.999996 or more. Past it, use Comonotonic.
	mostTheta = 1e6
	// nearlyIndependent is how close to its value for independence theta is taken
	// to be that value. The difference is below the accuracy of the tables.
	nearlyIndependent = 1e-9
)

// definition is what a family's file provides.
type definition struct {
	least, most  float64 // the range of theta
	independence float64 // the theta at which the risks are independent, or NaN if there is none
	law          func(theta float64) bivariate
	thetaOfTau   func(tau float64) float64 // nil without a closed form
}

func (f Family) definition() (definition, error) {
	switch f {
	case Clayton:
		return claytonDefinition(), nil
	case Gumbel:
		return gumbelDefinition(), nil
	case Frank:
		return frankDefinition(), nil
	case Joe:
		return joeDefinition(), nil
	case FGM:
		return fgmDefinition(), nil
	case Frechet:
		return frechetDefinition(), nil
	}
	return definition{}, refuse("copula", "%q is not a copula with one parameter", string(f))
}

func (d definition) isIndependent(theta float64) bool {
	return math.Abs(theta-d.independence) < nearlyIndependent
}

func (d definition) at(theta float64) law {
	if d.isIndependent(theta) {
		return independence{}
	}
	return d.law(theta)
}

// New returns the copula of a family with its parameter.
func New(f Family, theta float64) (Copula, error) {
	d, err := f.definition()
	if err != nil {
		return nil, err
	}
	if !(d.least <= theta && theta <= d.most) {
		return nil, refuse("theta", "theta is %v; for %s it must be from %v to %v", theta, f, d.least, d.most)
	}
	return &parametric{f, theta, d}, nil
}

// FromTau returns the copula of a family whose pairs have Kendall's tau.
func FromTau(f Family, tau float64) (Copula, error) {
	theta, err := ThetaOfTau(f, tau)
	if err != nil {
		return nil, err
	}
	return New(f, theta)
}

// ThetaOfTau returns the parameter that gives a family Kendall's tau.
func ThetaOfTau(f Family, tau float64) (float64, error) {
	d, err := f.definition()
	if err != nil {
		return 0, err
	}
	return d.invert(f, "tau", tau, law.tau, d.thetaOfTau)
}

// FromSpearman returns the copula of a family whose pairs have Spearman's rho.
func FromSpearman(f Family, rho float64) (Copula, error) {
	d, err := f.definition()
	if err != nil {
		return nil, err
	}
	theta, err := d.invert(f, "spearman", rho, law.spearman, nil)
	if err != nil {
		return nil, err
	}
	return New(f, theta)
}

// invert finds the theta at which a rising measure has a value.
func (d definition) invert(f Family, key string, value float64, measure func(law) float64, exact func(float64) float64) (float64, error) {
	least, most := measure(d.at(d.least)), measure(d.at(d.most))
	// A family that only tends to ±1 must not seem to reach it through rounding.
	unreachable := value == 1 && d.most == mostTheta || value == -1 && d.least == -mostTheta
	switch {
	case !(least-1e-12 <= value && value <= most+1e-12) || unreachable:
		if d.most == mostTheta {
			most = min(most, 0.999999)
		}
		return 0, refuse(key, "%s is %v; for %s it must be from %.6g to %.6g", key, value, f, least, most)
	case value == 0 && !math.IsNaN(d.independence):
		return d.independence, nil
	case exact != nil:
		return max(d.least, min(exact(value), d.most)), nil
	}
	theta := math.Sinh(numeric.Root(func(x float64) float64 {
		return zeroIfTiny(measure(d.at(math.Sinh(x))) - value)
	}, math.Asinh(d.least), math.Asinh(d.most)))
	return max(d.least, min(theta, d.most)), nil
}

// zeroIfTiny rounds a miss as small as a quadrature's noise to 0, which ends a search for a root.
func zeroIfTiny(miss float64) float64 {
	if math.Abs(miss) < 1e-13 {
		return 0
	}
	return miss
}

// parametric is a copula of a Family.
type parametric struct {
	family Family
	theta  float64
	definition
}

func (p *parametric) String() string {
	return fmt.Sprintf("%s copula (theta %.6g)", p.family, p.theta)
}

func (p *parametric) Pair(_, _ int) Pair { return Pair{law: p.at(p.theta)} }

// asArchimedean reports false for a copula that joins only two risks.
func (p *parametric) asArchimedean() (archimedeanLaw, bool) {
	g, ok := p.law(p.theta).(archimedeanLaw)
	return g, ok && p.theta >= 0
}

func (p *parametric) CDF(u ...float64) (float64, bool) {
	g, ok := p.asArchimedean()
	switch {
	case !ok:
		return pairCDF(p, 2, u)
	case p.isIndependent(p.theta):
		return Independent().CDF(u...)
	}
	return archimedeanCDF(g, u...), true
}

func (p *parametric) bind(r *memberList, given []restriction) (*plan, error) {
	g, anySize := p.asArchimedean()
	if !anySize {
		if g != nil && len(r.members) != 2 {
			return nil, refuse("theta", "the %s has negative dependence, which joins exactly 2 risks, but there are %d", p, len(r.members))
		}
		if err := r.checkSeparate(p, 2); err != nil {
			return nil, err
		}
	}
	switch {
	case p.isIndependent(p.theta):
		return Independent().bind(r, given)
	case !anySize || len(given) > 0 && r.checkSeparate(p, 2) == nil:
		return bindBivariate(p.law(p.theta), p.law(p.theta), r, given), nil
	}
	return bindArchimedean(g, r), nil
}
