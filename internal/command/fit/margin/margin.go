// Package margin fits distributions to one column by maximum likelihood and ranks them by AIC.
// The losses may be recorded only from a threshold, censored at a limit, or spliced to a Pareto tail.
package margin

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// The choices that are not a parametric family, and the name of a body with a tail of its own.
const (
	Auto      = "auto"
	Empirical = "empirical"
	Spliced   = "spliced"
)

// Parameter is an estimate, under its name in a job file.
type Parameter struct {
	Name         string
	Value, Error float64 // the standard error is NaN where theory gives none
}

type estimate struct {
	Parameters    []Parameter
	Terms         []Parameter // further keys of the marginal, which are not estimated
	LogLikelihood float64     // of the values outside any mass of zeros
	Caveat        string      // set if the fit ended where the family turns into another
}

type family struct {
	name     string
	positive bool
	form     func(frame) form
	// complete, if set, is a quicker and more exact way for a sample in which nothing is hidden.
	complete func(sorted []float64) (estimate, error)
}

func families() []family {
	return []family{
		{"lognormal", true, lognormalForm, lognormal}, {"gamma", true, gammaForm, gamma}, {"pareto", true, paretoForm, pareto},
		{"lomax", true, lomaxForm, lomax}, {"gpd", true, gpdForm, gpd}, {"weibull", true, weibullForm, weibull},
		{"loglogistic", true, loglogisticForm, nil}, {"burr", true, burrForm, nil},
		{"normal", false, normalForm, normal}, {"student_t", false, studentForm, student},
	}
}

func familyCalled(name string) family {
	all := families()
	return all[slices.IndexFunc(all, func(f family) bool { return f.name == name })]
}

// Families lists the continuous families.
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
	Spec     marginals.Spec  // as a job will have it, zeros included
	Loss     *marginals.Loss // made from Spec
	Splice   *Splice         // the parts of a spliced fit
	Sample   Sample          // the values outside the mass of zeros, in rising order
}

// AIC is Akaike's information criterion; lower is better.
func (f *Fit) AIC() float64 { return 2*float64(len(f.Parameters)) - 2*f.LogLikelihood }

// Refusal says why a family was left out.
type Refusal struct {
	Family string
	Reason error
}

// Request says what to fit.
type Request struct {
	Family string // one of Families or CountFamilies, Auto or Empirical
	// Splice is the amount from which the tail is a generalised Pareto; 0 for none. FindSplice looks for it.
	Splice     float64
	FindSplice bool
	Claims     bool // the values are single losses, and so neither negative nor counts
}

// Ranking is the outcome for one column.
type Ranking struct {
	Sorted  []float64 // the column's values, as they were recorded
	Fits    []*Fit    // the chosen one, then the others by AIC; empty if the family asked for does not fit
	LeftOut []Refusal
	Coarse  bool // there are so few distinct values that they cannot be a continuous amount
	// Thresholds is the evidence for the place of a splice, and NoSplice the reason why one that was asked for is missing.
	Thresholds []Threshold
	NoSplice   error

	sample Sample
}

// Rank fits the chosen family to a sample, or every family for Auto. It sorts the sample's lists.
func Rank(s Sample, request Request) *Ranking {
	slices.Sort(s.Exact)
	slices.Sort(s.Censored)
	r := &Ranking{Sorted: s.Exact, sample: s, Coarse: isCoarse(s.Exact)}
	if len(s.Censored) > 0 {
		r.Sorted = slices.Concat(s.Exact, s.Censored)
		slices.Sort(r.Sorted)
	}
	r.rankFamilies(request)
	if request.Splice > 0 || request.FindSplice {
		r.NoSplice = r.splice(request)
	} else if !request.Claims {
		r.rankCounts(request.Family)
	}
	if request.Family == Empirical || request.Family == Auto && len(r.Fits) == 0 {
		fit := &Fit{Family: Empirical, Sample: s, Spec: marginals.Spec{Family: Empirical, Lists: map[string][]float64{"values": s.Exact}}}
		fit.Loss, _ = LossOf(fit.Spec) // any observations will do
		r.Fits = []*Fit{fit}
	}
	return r
}

// isCoarse judges the values other than 0, since a rare loss is mostly zeros.
func isCoarse(sorted []float64) bool {
	others := withoutZeros(sorted)
	count, distinct := len(others), len(slices.Compact(others))
	return distinct <= 1 || distinct == 2 && count == len(sorted) || distinct <= 30 && 20*distinct <= count
}

func withoutZeros(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v == 0 })
}

func (r *Ranking) rankFamilies(request Request) {
	for _, f := range families() {
		if request.Family != f.name && (request.Family != Auto || request.Claims && !f.positive) {
			continue
		}
		if fit, err := r.fit(f, request.Family == Auto); err != nil {
			r.LeftOut = append(r.LeftOut, Refusal{f.name, err})
		} else {
			r.Fits = append(r.Fits, fit)
		}
	}
	slices.SortStableFunc(r.Fits, func(a, b *Fit) int { return cmp.Compare(a.AIC(), b.AIC()) })
	// Burr's family holds three of the others, so it often leads one of them by noise.
	r.settleTie("burr", func(*Fit) bool { return true })
	// Above a threshold a Weibull can mimic a lognormal over all the data, and then give far
	// less beyond them. Noise should not decide for the lighter tail.
	r.settleTie("weibull", func(f *Fit) bool { return f.Family == "lognormal" && r.sample.Threshold > 0 })
}

// settleTie lets the best of the preferred fits go first, if a family leads it by no more than a tie.
func (r *Ranking) settleTie(leader string, preferred func(*Fit) bool) {
	if len(r.Fits) == 0 || r.Fits[0].Family != leader {
		return
	}
	if i := 1 + slices.IndexFunc(r.Fits[1:], preferred); i > 0 && r.Fits[i].AIC() < r.Fits[0].AIC()+Tie {
		first := r.Fits[i]
		r.Fits = slices.Insert(slices.Delete(r.Fits, i, i+1), 0, first)
	}
}

// Tie is the difference in AIC below which the data do not choose between two fits.
const Tie = 2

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
	s := r.sample
	s.Exact = withoutZeros(s.Exact)
	zeros := len(r.sample.Exact) - len(s.Exact)
	// Among returns, or any rounded values, zero is a value like its neighbours unless it stands far above them.
	standsOut := 20*zeros >= len(r.Sorted) && zeros > 3*longestRun(s.Exact)
	if isMass := standsOut || f.positive || s.Threshold > 0 || rivals && !negative; !isMass {
		s, zeros = r.sample, 0
	}
	if len(s.Exact) < dataset.LeastRows || s.Exact[0] == s.Exact[len(s.Exact)-1] {
		return nil, fmt.Errorf("too few rows: besides any zeros and censored values there %s", haveDistinct(s.Exact))
	}
	e, err := f.estimate(s)
	switch {
	case err != nil:
		return nil, err
	case rivals && e.Caveat != "" && s.ceiling == 0: // the body of a splice is not extrapolated, so any shape will do
		return nil, errors.New(e.Caveat)
	case math.IsNaN(e.LogLikelihood) || math.IsInf(e.LogLikelihood, 0):
		return nil, errNoPeak
	}
	fit := &Fit{estimate: e, Family: f.name, Zeros: zeros, Spec: e.spec(f.name), Sample: s}
	return fit, fit.finish()
}

func haveDistinct(sorted []float64) string {
	if n := len(slices.Compact(slices.Clone(sorted))); n != 1 {
		return "are " + text.Counted(n, "distinct value")
	}
	return "is 1 distinct value"
}

func (f family) estimate(s Sample) (estimate, error) {
	if f.complete != nil && s.complete() {
		return f.complete(s.Exact)
	}
	e, err := newLikelihood(f, s).maximise()
	if f.name == "pareto" && len(e.Parameters) == 2 { // the smallest of n values is off by an exponential
		e.Parameters[1].Error = e.Parameters[1].Value / (e.Parameters[0].Value * float64(s.size()))
	}
	return e, err
}

func (e estimate) spec(family string) marginals.Spec {
	spec := marginals.Spec{Family: family, Numbers: map[string]float64{}}
	for _, p := range slices.Concat(e.Parameters, e.Terms) {
		spec.Numbers[p.Name] = p.Value
	}
	return spec
}

// finish measures the distance of the fit's Spec from its sample, and then adds the zeros.
func (f *Fit) finish() (err error) {
	if f.Loss, err = LossOf(f.Spec); err != nil {
		return err
	}
	f.Distance = kolmogorov(f.Sample, f.Loss.Below)
	if f.Zeros > 0 {
		f.Spec.Numbers["zero_probability"] = float64(f.Zeros) / float64(f.Zeros+f.Sample.size())
		f.Loss, err = LossOf(f.Spec)
	}
	return err
}

// LossOf builds a distribution as the simulation will, which also proves that a job can hold it.
func LossOf(spec marginals.Spec) (*marginals.Loss, error) {
	marginal, err := marginals.New(spec)
	if err != nil {
		return nil, err
	}
	return marginals.NewLoss(marginal, 1)
}
