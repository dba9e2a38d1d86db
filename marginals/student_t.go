package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// student is Student's t, with a density in proportion to (1 + x^2/df)^(-(df+1)/2).
// Both tails have moments below the order df. Its scale is not its standard
// deviation, which is scale x sqrt(df/(df - 2)). Cauchy's is the case df = 1.
type student struct {
	df float64
}

func newStudent(a *arguments) law {
	return locatedStudent(a, a.between("df", 0.01, 1e12))
}

func newCauchy(a *arguments) law {
	return locatedStudent(a, 1)
}

func locatedStudent(a *arguments, df float64) law {
	return scaled(student{df}, a.positive("scale"), a.optional("location", 0, -largest, largest))
}

func (s student) at(score float64) float64 {
	return special.StudentAt(score, s.df)
}

func (s student) tails(x float64) (below, above float64) {
	tail := special.StudentCDF(-math.Abs(x), s.df)
	if x < 0 {
		return tail, 1 - tail
	}
	return 1 - tail, tail
}

func (s student) logDensity(x float64) float64 {
	return special.StudentLogDensity(x, s.df)
}

// partial follows from the derivative of (df + x^2) f(x), which is -(df - 1) x f(x).
func (s student) partial(x float64) (below, above powers) {
	below, above = powers{-infinity, infinity}, powers{infinity, infinity}
	edge := math.Exp(special.StudentLogDensity(x, s.df) + 2*math.Log(math.Hypot(math.Sqrt(s.df), x)))
	if s.df > 1 {
		below.first, above.first = -edge/(s.df-1), edge/(s.df-1)
	}
	if s.df > 2 {
		under, over := s.tails(x)
		below.second, above.second = (s.df*under-x*edge)/(s.df-2), (s.df*over+x*edge)/(s.df-2)
	}
	return below, above
}

func (s student) meanAndVariance() (mean, variance float64) {
	switch {
	case s.df <= 1:
		return math.NaN(), infinity
	case s.df <= 2:
		return 0, infinity
	}
	return 0, s.df / (s.df - 2)
}

func (student) support() (lo, hi float64) {
	return -infinity, infinity
}

func (s student) tailIndex() (lower, upper float64) {
	return s.df, s.df
}
