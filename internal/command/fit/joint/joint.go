// Package joint fits copulas to observations and ranks them by AIC.
package joint

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/parallel"
)

// Method is a way to estimate a copula.
type Method string

// The methods.
const (
	MPL    Method = "mpl"    // maximum likelihood on the ranks
	IFM    Method = "ifm"    // maximum likelihood on the fitted marginals' probabilities
	Tau    Method = "tau"    // inversion of Kendall's tau
	Robust Method = "robust" // iteratively reweighted correlation
)

// The families that have a correlation matrix.
const (
	Gaussian = "gaussian"
	T        = "t"
)

// Name is a family as the job file names it, perhaps turned by 180 degrees.
type Name struct {
	Family   string
	Survival bool
}

func (n Name) String() string {
	if n.Survival {
		return "survival_" + n.Family
	}
	return n.Family
}

// Elliptical reports whether the family has a correlation matrix.
func (n Name) Elliptical() bool { return n.Family == Gaussian || n.Family == T }

// Names lists every copula that can be fitted. The elliptical ones are their own survival forms.
func Names() []Name {
	names := []Name{{Family: Gaussian}, {Family: T}}
	for _, family := range []copula.Family{copula.Clayton, copula.Gumbel, copula.Frank, copula.Joe} {
		names = append(names, Name{string(family), false}, Name{string(family), true})
	}
	return names
}

// Request says what to fit.
type Request struct {
	Names  []Name
	Method Method
	// Rho, if set, is a driver model's correlation matrix, which counts as so many Parameters.
	// The likelihood is then that with the correlation held at Held.
	Rho, Held  *mat.SymDense
	Parameters int
}

// Fit is a fitted copula.
type Fit struct {
	Name
	Rho           *mat.SymDense // gaussian and t
	DF, Theta     float64
	LogLikelihood float64 // -Inf if some row is impossible
	Parameters    int
	Distance      float64 // see observed.distance
	Caveat        string

	limit string // set if the fit ended where the family turns into another
	pairs pairs
}

// AIC is Akaike's information criterion; lower is better.
func (f *Fit) AIC() float64 { return 2*float64(f.Parameters) - 2*f.LogLikelihood }

// Refusal says why a copula could not be fitted.
type Refusal struct {
	Name
	Reason error
}

// Ranking is the outcome of a request.
type Ranking struct {
	Fits    []*Fit // best first; may be empty
	LeftOut []Refusal
	Tails   []Tail // under the best fit
}

// Rank fits each copula of the request. Its only error is the context's.
func Rank(ctx context.Context, s *Sample, r Request, progress func(done, total int)) (*Ranking, error) {
	seen := observe(s)
	fits, reasons := make([]*Fit, len(r.Names)), make([]error, len(r.Names))
	err := parallel.Each(ctx, len(r.Names), progress, func(i int) {
		if fits[i], reasons[i] = fitOne(ctx, s, r.Names[i], r); reasons[i] == nil {
			fits[i].Distance = seen.distance(fits[i].pairs)
		}
	})
	if err != nil {
		return nil, err
	}
	ranking := &Ranking{}
	for i, fit := range fits {
		if reasons[i] != nil {
			ranking.LeftOut = append(ranking.LeftOut, Refusal{r.Names[i], reasons[i]})
		} else {
			ranking.Fits = append(ranking.Fits, fit)
		}
	}
	slices.SortStableFunc(ranking.Fits, func(a, b *Fit) int { return cmp.Compare(a.AIC(), b.AIC()) })
	if len(ranking.Fits) > 0 {
		ranking.Tails = seen.tails(ranking.Fits[0].pairs)
	}
	return ranking, nil
}

func estimateCopula(ctx context.Context, s *Sample, name Name, r Request) (*Fit, error) {
	switch {
	case name.Elliptical() && s.Censors(r.Method):
		return fitCensoredElliptical(ctx, s, name, r)
	case name.Elliptical():
		return fitElliptical(ctx, s, name, r)
	case r.Rho != nil:
		return nil, errors.New("it takes no drivers")
	default:
		return fitArchimedean(ctx, s, name, r.Method)
	}
}

func fitOne(ctx context.Context, s *Sample, name Name, r Request) (*Fit, error) {
	alone := len(r.Names) == 1
	if !alone && r.Rho == nil && name == (Name{string(copula.Frank), true}) && (len(s.Ranks) == 2 || s.Censors(r.Method)) {
		return nil, errors.New("for a pair of columns it is the same as frank")
	}
	fit, err := estimateCopula(ctx, s, name, r)
	if err != nil {
		return nil, err
	}
	if r.Rho != nil {
		fit.Rho = r.Rho
	}
	if fit.limit != "" {
		if !alone {
			return nil, errors.New(fit.limit)
		}
		fit.Caveat = fit.limit
	}
	fit.pairs, err = pairsOf(fit)
	return fit, err
}
