// Package margin fits distributions to one column by maximum likelihood and ranks them by AIC.
package margin

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/command/history"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// The choices that are not a parametric family.
const (
	Auto      = "auto"
	Empirical = "empirical"
)

// Parameter is an estimate, under its name in a job file.
type Parameter struct {
	Name         string
	Value, Error float64 // the standard error is NaN where theory gives none
}

type estimate struct {
	Parameters    []Parameter
	LogLikelihood float64 // of the values outside any mass of zeros
	Caveat        string  // set if the fit ended where the family turns into another
}

type family struct {
	name     string
	positive bool
	estimate func(sorted []float64) (estimate, error)
}

func families() []family {
	return []family{
		{"lognormal", true, lognormal}, {"gamma", true, gamma}, {"pareto", true, pareto}, {"lomax", true, lomax},
		{"gpd", true, gpd}, {"weibull", true, weibull}, {"normal", false, normal}, {"student_t", false, student},
	}
}

// Families lists the parametric families.
func Families() []string {
	var names []string
	for _, f := range families() {
		names = append(names, f.name)
	}
	return names
}

// Fit is a distribution fitted to a column.
type Fit struct {
	estimate
	Family   string
	Zeros    int             // how many values are in the mass of zeros
	Distance float64         // Kolmogorov and Smirnov's, over the values outside that mass
	Loss     *marginals.Loss // as a job will have it, zeros included; nil if empirical
}

// AIC is Akaike's information criterion; lower is better.
func (f *Fit) AIC() float64 { return 2*float64(len(f.Parameters)) - 2*f.LogLikelihood }

// Refusal says why a family was left out.
type Refusal struct {
	Family string
	Reason error
}

// Ranking is the outcome for one column.
type Ranking struct {
	Sorted  []float64 // the column's values
	Fits    []*Fit    // best first; empty if the family asked for does not fit
	LeftOut []Refusal
	Coarse  bool // there are so few distinct values that they cannot be a continuous amount
}

// Rank fits the chosen family to values, or every family for Auto. It sorts values.
func Rank(values []float64, choice string) *Ranking {
	slices.Sort(values)
	distinct := len(slices.Compact(slices.Clone(values)))
	r := &Ranking{Sorted: values, Coarse: distinct <= 2 || distinct <= 30 && 20*distinct <= len(values)}
	for _, f := range families() {
		if choice != f.name && choice != Auto {
			continue
		}
		if fit, err := r.fit(f, choice == Auto); err != nil {
			r.LeftOut = append(r.LeftOut, Refusal{f.name, err})
		} else {
			r.Fits = append(r.Fits, fit)
		}
	}
	slices.SortStableFunc(r.Fits, func(a, b *Fit) int { return cmp.Compare(a.AIC(), b.AIC()) })
	if choice == Empirical || choice == Auto && len(r.Fits) == 0 {
		r.Fits = []*Fit{{Family: Empirical}}
	}
	return r
}

// fit takes out any mass of zeros first. Rivals must all see the same values, or their likelihoods could not be compared.
func (r *Ranking) fit(f family, rivals bool) (*Fit, error) {
	negative := r.Sorted[0] < 0
	switch {
	case rivals && r.Coarse:
		return nil, errors.New("the column has too few distinct values")
	case f.positive && negative:
		return nil, errors.New("the column has negative values")
	case rivals && f.name == "gpd" && slices.ContainsFunc(r.Fits, func(fit *Fit) bool { return fit.Family == "lomax" }):
		return nil, errors.New("with xi above 0 it is the same as lomax")
	}
	body := slices.DeleteFunc(slices.Clone(r.Sorted), func(v float64) bool { return v == 0 })
	zeros := len(r.Sorted) - len(body)
	// Among returns, or any rounded values, zero is a value like its neighbours unless it stands far above them.
	standsOut := 20*zeros >= len(r.Sorted) && zeros > 3*longestRun(body)
	if isMass := standsOut || f.positive || rivals && !negative; !isMass {
		body, zeros = r.Sorted, 0
	}
	if len(body) < history.LeastRows || body[0] == body[len(body)-1] {
		return nil, fmt.Errorf("too few rows: besides its zeros the column has %s", text.Counted(len(slices.Compact(body)), "distinct value"))
	}
	e, err := f.estimate(body)
	if err != nil {
		return nil, err
	}
	if rivals && e.Caveat != "" {
		return nil, errors.New(e.Caveat)
	}
	if math.IsNaN(e.LogLikelihood) || math.IsInf(e.LogLikelihood, 0) {
		return nil, errNoPeak
	}
	fit := &Fit{estimate: e, Family: f.name, Zeros: zeros}
	continuous, err := fit.loss(0)
	if err != nil {
		return nil, err
	}
	fit.Distance = kolmogorov(body, continuous.Below)
	fit.Loss, err = fit.loss(float64(zeros) / float64(len(r.Sorted)))
	return fit, err
}

// loss builds the distribution as the simulation will, which also proves that a job can hold it.
func (f *Fit) loss(zeroProbability float64) (*marginals.Loss, error) {
	spec := marginals.Spec{Family: f.Family, Numbers: map[string]float64{}}
	for _, p := range f.Parameters {
		spec.Numbers[p.Name] = p.Value
	}
	if zeroProbability > 0 {
		spec.Numbers["zero_probability"] = zeroProbability
	}
	marginal, err := marginals.New(spec)
	if err != nil {
		return nil, err
	}
	return marginals.NewLoss(marginal, 1)
}
