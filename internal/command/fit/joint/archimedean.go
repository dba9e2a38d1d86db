package joint

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/command/fit/solve"
	"github.com/riskagg/aggregate/internal/num/archimedean"
)

const (
	// mostArchimedean keeps the derivatives' coefficients, which grow like d!, within a float.
	mostArchimedean = 100
	// mostTheta is at or beyond tau 0.99 in every family.
	mostTheta = 400
)

type archimedeanFamily struct {
	independence float64 // the theta at which it is the independence copula; at 0 it goes on to negative dependence
	generator    func(theta float64) archimedean.Generator
}

func archimedeanOf(family copula.Family) archimedeanFamily {
	return map[copula.Family]archimedeanFamily{
		copula.Clayton: {0, func(theta float64) archimedean.Generator { return archimedean.Clayton{Theta: theta} }},
		copula.Gumbel:  {1, func(theta float64) archimedean.Generator { return archimedean.Gumbel{Theta: theta} }},
		copula.Frank:   {0, func(theta float64) archimedean.Generator { return archimedean.Frank{Theta: theta} }},
		copula.Joe:     {1, func(theta float64) archimedean.Generator { return archimedean.Joe{Theta: theta} }},
	}[family]
}

func fitArchimedean(ctx context.Context, s *Sample, name Name, method Method) (*Fit, error) {
	family := copula.Family(name.Family)
	independence := archimedeanOf(family).independence
	_, d := s.size()
	switch {
	case method == Robust:
		return nil, errors.New("the robust method estimates a correlation matrix, and this family has none")
	case d > mostArchimedean:
		return nil, fmt.Errorf("it is fitted to at most %d columns", mostArchimedean)
	}
	tau := s.meanTau()
	switch {
	case tau == 0:
		return nil, errors.New("the columns' mean Kendall's tau is 0, which is independence")
	case tau < 0 && independence != 0:
		return nil, fmt.Errorf("it has positive dependence only, and the columns' mean Kendall's tau is %.3f", tau)
	case tau < 0 && d > 2:
		return nil, fmt.Errorf("its negative dependence is for two columns only, and the columns' mean Kendall's tau is %.3f", tau)
	}
	theta, err := copula.ThetaOfTau(family, tau)
	if err != nil {
		return nil, err
	}
	if math.Abs(theta) > mostTheta {
		return nil, fmt.Errorf("the columns' mean Kendall's tau of %.4f needs a theta beyond %d", tau, mostTheta)
	}
	var likelihood func(theta float64) float64
	if !s.Censors(method) {
		likelihood = newArchimedeanLikelihood(s, name).at
	} else if likelihood, err = censoredArchimedean(s, name, theta); err != nil {
		return nil, err
	}
	if method == Tau {
		return &Fit{Name: name, Theta: theta, LogLikelihood: likelihood(theta), Parameters: 1}, nil
	}
	return searchTheta(ctx, s, name, likelihood, theta)
}

type archimedeanLikelihood struct {
	Name
	levels
	phi, logPhi, logSlope []float64 // by distinct probability
	sums                  []float64 // of phi, by row
}

func newArchimedeanLikelihood(s *Sample, name Name) *archimedeanLikelihood {
	l := &archimedeanLikelihood{Name: name, levels: s.levels(), sums: make([]float64, len(s.Scores[0]))}
	count := len(l.distinct)
	l.phi, l.logPhi, l.logSlope = make([]float64, count), make([]float64, count), make([]float64, count)
	return l
}

// searchTheta searches the logarithm of theta's distance from independence, on the side where start lies.
func searchTheta(ctx context.Context, s *Sample, name Name, likelihood func(theta float64) float64, start float64) (*Fit, error) {
	independence := archimedeanOf(copula.Family(name.Family)).independence
	thetaAt := func(x float64) float64 { return independence + math.Copysign(math.Exp(x), start) }
	objective := func(x float64) float64 {
		if ctx.Err() != nil {
			return math.NaN()
		}
		return likelihood(thetaAt(x))
	}
	from, span := math.Log(math.Abs(start-independence)), solve.Range{Low: -12, High: math.Log(mostTheta), Step: 0.15, Tolerance: 1e-6}
	if n, d := s.size(); n*d > 200_000 || s.Censors(MPL) {
		span.Tolerance = 1e-4 // each step is costly, and this is still a small part of the standard error
	}
	if start < 0 && name.Family == string(copula.Clayton) {
		from, span.High = span.Low/2, 0 // its support shrinks as theta falls, so start where every row is possible
	}
	peak := solve.Maximum(objective, from, span)
	switch {
	case peak.AtLow:
		return nil, errors.New("its likelihood is highest at independence")
	case peak.AtHigh:
		return nil, errors.New("theta does not converge: the dependence is almost perfect")
	}
	return &Fit{Name: name, Theta: thetaAt(peak.At), LogLikelihood: peak.Value, Parameters: 1}, nil
}

// at is the log-likelihood; -Inf if some row is impossible.
func (l *archimedeanLikelihood) at(theta float64) float64 {
	// Frank's copula at -theta is the one at theta with its second column turned over.
	mirrored := theta < 0 && l.Family == string(copula.Frank)
	if mirrored {
		theta = -theta
	}
	g := archimedeanOf(copula.Family(l.Family)).generator(theta)
	logDerivative := g.LogDerivative(len(l.cells))
	clear(l.sums)
	total := 0.0
	for j, cells := range l.cells {
		if j == 0 || mirrored {
			l.tabulate(g, l.Survival != (j > 0))
		}
		for row, cell := range cells {
			l.sums[row] += l.phi[cell]
			total += l.logSlope[cell]
		}
	}
	for row, sum := range l.sums {
		logSum := math.Log(sum)
		if math.Abs(logSum) > 600 { // near the ends of a float's range; Frank's phi stays above exp(-mostTheta)/n
			logSum = l.logSum(row)
		}
		total += logDerivative(logSum)
	}
	if math.IsNaN(total) {
		return math.Inf(-1)
	}
	return total
}

func (l *archimedeanLikelihood) tabulate(g archimedean.Generator, flipped bool) {
	for i, u := range l.distinct {
		if flipped {
			u = u.Complement()
		}
		l.logPhi[i], l.logSlope[i] = g.LogPhi(u), g.LogPhiSlope(u)
		l.phi[i] = math.Exp(l.logPhi[i])
	}
}

func (l *archimedeanLikelihood) logSum(row int) float64 {
	logs := make([]float64, len(l.cells))
	for j, cells := range l.cells {
		logs[j] = l.logPhi[cells[row]]
	}
	return floats.LogSumExp(logs)
}
