package correlation

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// A Gaussian or t pair with parameter cos θ is (R cos φ, R cos(φ − θ)), with φ
// uniform. On each circle of radius R the mean of f g is therefore a circular
// correlation, Σ fₖ gₖ cos kθ in the Fourier coefficients of f and g. One transform
// per marginal serves every pair and every θ.

const (
	angles       = 257  // from 0 to π
	farthest     = 36.0 // score; its tail, 1e-284, is still a float
	leastDF      = 0.1  // below it the radii overflow
	rangeSlack   = 1e-6 // the error of the quadrature for smooth marginals
	valuesPerEnd = 4096 // of a marginal's table, on each side of the median
)

// Unattainable is the error for a Pearson correlation that two marginals cannot have.
type Unattainable struct {
	I, J             int
	Target, Min, Max float64
}

func (e *Unattainable) Error() string {
	return fmt.Sprintf("a Pearson correlation of %v cannot be reached: these marginals allow only %.4f to %.4f",
		e.Target, e.Min, e.Max)
}

// FromPearson returns the parameters of the t copula, or the Gaussian one if df is
// +Inf, under which the values have the target correlations. Each function gives
// a value at a normal score, rises with it and has a finite variance. The result
// need not be semidefinite. The error joins an *Unattainable for each such pair.
//
// Correlations are met within about 1e-5; 1e-4 at a df below 2, where the scores turn
// sharply on a large circle; and 2e-3 where a marginal has large jumps.
func FromPearson(target [][]float64, values []func(score float64) float64, df float64) ([][]float64, error) {
	if len(target) > MaxPearson {
		return nil, fmt.Errorf("there are %d risks; Pearson correlations can be matched for at most %d", len(target), MaxPearson)
	}
	if err := checkEntries(target, MaxPearson); err != nil {
		return nil, err
	}
	if df < leastDF {
		return nil, fmt.Errorf("df is %v; Pearson correlations can be matched from a df of %v", df, leastDF)
	}
	grid := newPolarGrid(df)
	spectra := make([][]float64, len(values))
	for i, value := range values {
		if spectra[i] = grid.spectrum(value); spectra[i] == nil {
			return nil, fmt.Errorf("the marginal of risk %d has no finite, positive variance", i+1)
		}
	}
	var errs []error
	rho := Filled(len(target), func(j, i int) float64 {
		pearson, want := series(spectra[i], spectra[j]), target[i][j]
		least, most := pearson(-1), pearson(1)
		switch {
		case want < least-rangeSlack || want > most+rangeSlack:
			errs = append(errs, &Unattainable{I: i, J: j, Target: want, Min: least, Max: most})
			return 0
		case want == 0 && math.IsInf(df, 1):
			return 0
		case want >= most-rounding:
			return 1
		case want <= least+rounding:
			return -1
		}
		return numeric.Root(func(rho float64) float64 { return pearson(rho) - want }, -1, 1)
	})
	if errs != nil {
		return nil, errors.Join(errs...)
	}
	return rho, nil
}

// series returns the Pearson correlation as a Chebyshev series in rho = cos θ.
func series(f, g []float64) func(rho float64) float64 {
	var terms [angles]float64
	radii := len(f) / angles
	for k := range terms {
		terms[k] = floats.Dot(f[k*radii:(k+1)*radii], g[k*radii:(k+1)*radii])
	}
	return func(rho float64) float64 {
		var next, later float64 // Clenshaw's recurrence
		for k := angles - 1; k > 0; k-- {
			next, later = terms[k]+2*rho*next-later, next
		}
		return terms[0] + rho*next - later
	}
}

type polarGrid struct {
	weights   []float64   // of each radius
	positions [][]float64 // in a marginal's table, by radius and angle
}

// A marginal's table is even in asinh(score), so it is finest in the body.
var tableStep = math.Asinh(farthest) / valuesPerEnd

func newPolarGrid(df float64) *polarGrid {
	g := &polarGrid{}
	// The radius has the normal score 2 + 2 sinh u: densest where rare events begin,
	// and reaching the far tail that holds the variance of a Pareto law.
	for u := -2.1; 2+2*math.Sinh(u) < farthest; u += 0.0125 {
		z := 2 + 2*math.Sinh(u)
		g.weights = append(g.weights, special.NormalDensity(z)*math.Cosh(u))
		squared := -2 * special.NormalLogCDF(-z)
		if df < NearlyGaussian {
			squared = df * math.Expm1(squared/df)
		}
		circle := make([]float64, angles)
		for k := range angles / 2 {
			x := math.Sqrt(squared) * math.Cos(math.Pi*float64(k)/(angles-1))
			if df < NearlyGaussian {
				x = special.StudentScore(x, df)
			}
			circle[k] = math.Asinh(min(x, farthest)) / tableStep
			circle[angles-1-k] = -circle[k]
		}
		g.positions = append(g.positions, circle)
	}
	floats.Scale(1/floats.Sum(g.weights), g.weights)
	return g
}

// spectrum returns the cosine coefficients of a marginal less its mean, by frequency
// and then radius, scaled to unit length. It is nil if the variance is 0 or not finite.
func (g *polarGrid) spectrum(value func(float64) float64) []float64 {
	table := make([]float64, 2*valuesPerEnd+1)
	median := value(0) // taken off first, so that a large location does not swamp the spread
	for i := range table {
		table[i] = value(math.Sinh(float64(i-valuesPerEnd)*tableStep)) - median
	}
	radii := len(g.weights)
	spectrum := make([]float64, angles*radii)
	transform, circle := fourier.NewDCT(angles), make([]float64, angles)
	for r, positions := range g.positions {
		for k, position := range positions {
			cell := min(int(position+valuesPerEnd), len(table)-2)
			circle[k] = table[cell] + (position+valuesPerEnd-float64(cell))*(table[cell+1]-table[cell])
		}
		for k, coefficient := range transform.Transform(circle, circle) {
			spectrum[k*radii+r] = coefficient
		}
	}
	floats.AddConst(-floats.Dot(spectrum[:radii], g.weights), spectrum[:radii])
	for k := range angles {
		copies := 2.0 // frequencies k and −k
		if k == 0 || k == angles-1 {
			copies = 1
		}
		for r, weight := range g.weights {
			spectrum[k*radii+r] *= math.Sqrt(copies * weight)
		}
	}
	length := floats.Norm(spectrum, 2)
	if !(length > 0) || math.IsInf(length, 1) {
		return nil
	}
	floats.Scale(1/length, spectrum)
	return spectrum
}
