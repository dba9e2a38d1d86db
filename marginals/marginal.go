// Package marginals describes the distribution of one risk, and turns normal
// scores into its losses.
//
// [New] builds a [Marginal] from a [Spec], which has the words of a job file.
// [NewLoss] gives it a weight; a [Loss] knows its own mean, standard deviation,
// VaR and ES without simulation. [Tables] hands out the [Mapper] that a
// simulation calls. Nothing changes once built, and all is safe for concurrent use.
package marginals

import (
	"errors"
	"math"
)

// Spec describes a marginal. [Families] lists the parameters of each family.
type Spec struct {
	Family string
	// Numbers holds the family's parameters that are numbers, and any of the [Terms].
	Numbers map[string]float64
	// Lists holds those that are lists. An empirical marginal's observations are
	// its "values"; a default time's changing hazard is "until" and "hazard";
	// and "quantiles" go with their "levels".
	Lists map[string][]float64
	// Frequency and Severity make up a compound, and Components a mixture.
	Frequency, Severity *Spec
	Components          []Spec
	// Inflation multiplies the value before deductibles and limits, claim by
	// claim in a compound. Zero stands for none.
	Inflation float64
	// Mean stands in for the number "mean" of a Poisson whose mean is uncertain.
	Mean *Spec
	// Rating is that of a loan or bond, among Ratings. Its value at the rating BBB is the number "value.BBB".
	Rating  string
	Ratings *Ratings
	// Bitwise compares amounts bit for bit, so that three claims of 1.1 are above a
	// deductible of 3.3. It is for replaying the runs that were made that way.
	Bitwise bool
}

// Marginal is the distribution of a risk's value. The value rises with the
// score, except that a default happens at low scores.
type Marginal struct {
	law         law
	description string
	lastPeriod  float64 // 0 if it holds no curve
	noise       float64 // the error that a compound's transform may leave in a probability
	reversed    bool
	time        bool
}

// New checks a description and builds its marginal. The error joins an [*Error]
// for every mistake. A compound's distribution is worked out here, once.
func New(spec Spec) (Marginal, error) {
	var errs []error
	m := (&arguments{spec: &spec, inflation: 1, bitwise: spec.Bitwise, errs: &errs}).build()
	if spec.Bitwise {
		m.noise = 0
	}
	if len(errs) > 0 {
		return Marginal{}, errors.Join(errs...)
	}
	return m, nil
}

// build returns a marginal without a law if it added to errs.
func (a *arguments) build() Marginal {
	a.errsBefore = len(*a.errs)
	if a.spec.Inflation != 0 {
		a.inflation *= a.within("inflation", a.spec.Inflation, smallest, largest)
	}
	f, form := a.family()
	t := a.terms()
	if form == nil {
		return Marginal{}
	}
	l := f.build(a)
	if a.failed() {
		return Marginal{}
	}
	a.result.law = t.apply(a, l, f.inflatesParts)
	a.result.description = a.describe(f, form)
	return a.result
}

// String gives the family and its parameters, as in "lognormal(mu 2, sigma 0.4)".
func (m Marginal) String() string {
	return m.description
}

// IsTime reports whether the value is a default time and not an amount.
func (m Marginal) IsTime() bool {
	return m.time
}

// LastReturnPeriod returns the period past which a curve is flat, if the
// marginal is a curve. For a mixture it is the least among its curves.
func (m Marginal) LastReturnPeriod() (float64, bool) {
	return m.lastPeriod, m.lastPeriod > 0
}

// Error is one mistake in a [Spec] or a weight.
type Error struct {
	// Parameter is the path to it, such as "sigma", "severity.alpha" or
	// "components.0.mu". It is empty if the marginal as a whole is at fault.
	Parameter string
	// Text names the parameter, its value and what is allowed.
	Text string
}

func (e *Error) Error() string {
	return e.Text
}

// Amounts and scales stay within these sizes, so that their squares do not overflow.
const (
	smallest = 1e-100
	largest  = 1e100
)

var infinity = math.Inf(1)
