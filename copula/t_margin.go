package copula

import (
	"math"
	"sync"

	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

const (
	// Below heavyDF more than a few per cent of T lie beyond its table, and from a
	// df of 0.06 some overflow. There the table is over asinh(T).
	heavyDF = 0.5
	// powerTail is the asinh(T) from which a tail is a pure power of T.
	powerTail = 300
)

// tMargin is the noncentral t distribution of (Z + skew)/S, with S = √(W/df).
// Its methods take and give asinh(T), called the reach, which cannot overflow.
type tMargin struct {
	Shape
	logShrinks func() *piecewise.Table // from V's score to log S
	tables     func() mapping
	mass       func() float64 // of shrinkDensity
}

var tMargins shared[Shape, tMargin]

func marginOf(s Shape) *tMargin {
	return tMargins.get(s, func() *tMargin {
		m := &tMargin{Shape: s}
		m.logShrinks = overScores(m.logShrink)
		m.tables = sync.OnceValue(m.tabulate)
		m.mass = sync.OnceValue(func() float64 { return m.overShrinks(0, 0, func(float64) float64 { return 1 }) })
		return m
	})
}

func (m *tMargin) heavy() bool { return m.DF < heavyDF }

// logShrink is log S when V has a normal score.
func (m *tMargin) logShrink(score float64) float64 {
	return (special.LogGammaAt(score, m.DF/2) - math.Log(m.DF/2)) / 2
}

// mixingScore inverts logShrink.
func (m *tMargin) mixingScore(logShrink float64) float64 {
	shape := m.DF / 2
	logGamma := 2*logShrink + math.Log(shape)
	if logGamma < -powerTail {
		normaliser, _ := math.Lgamma(shape + 1)
		return levelOfLog(shape*logGamma - normaliser).score()
	}
	below, above := special.GammaTails(shape*math.Exp(2*logShrink), shape)
	return level{below, above}.score()
}

// shrunk is T S.
func shrunk(reach, logShrink float64) float64 {
	if math.Abs(reach) > powerTail {
		return math.Copysign(math.Exp(math.Abs(reach)+logShrink)/2, reach)
	}
	return math.Sinh(reach) * math.Exp(logShrink)
}

// reachOf is asinh(x/S).
func reachOf(x, logShrink float64) float64 {
	size := math.Log(math.Abs(x)) - logShrink
	if size > powerTail {
		return math.Copysign(size+math.Ln2, x)
	}
	return math.Copysign(math.Asinh(math.Exp(size)), x)
}

// polar returns log √(df + T²) and T/√(df + T²).
func (m *tMargin) polar(reach float64) (logLength, cosine float64) {
	if math.Abs(reach) > powerTail {
		return math.Abs(reach) - math.Ln2, math.Copysign(1, reach)
	}
	t := math.Sinh(reach)
	length := math.Sqrt(m.DF + t*t)
	return math.Log(length), t / length
}

// modeOf is where r^power exp(−r²/2 + b r) peaks.
func modeOf(power, b float64) float64 {
	root := math.Sqrt(b*b + 4*power)
	if b < 0 {
		return 2 * power / (root - b)
	}
	return (root + b) / 2
}

// overShrinks integrates f(log S) against the density of log S, up to a constant.
// The integrand peaks near the log S that is likeliest given T.
func (m *tMargin) overShrinks(reach, skew float64, f func(logShrink float64) float64) float64 {
	logLength, cosine := m.polar(reach)
	mode := modeOf(m.DF, skew*cosine)
	peak, width, spread := math.Log(mode)-logLength, 1/math.Sqrt(m.DF+mode*mode), 1/math.Sqrt(2*m.DF)
	// At both ends the density has fallen by e^−40.
	from := min(peak, 0) - 10*spread - 40/m.DF
	to := max(peak, 0) + min(10*spread, math.Log(2+200/m.DF)/2)
	return numeric.Integral(func(y float64) float64 {
		return f(y) * math.Exp(m.DF*(y-math.Expm1(2*y)/2))
	}, 1e-10, from, peak-8*width, peak, min(peak+8*width, to), to)
}

// above is P(T > sinh(reach)) were the skew as given. The usual series cancels in
// the tail against the skew, so this is the mean of Φ(skew − T S) by quadrature.
func (m *tMargin) above(reach, skew float64) float64 {
	switch {
	case reach > powerTail:
		return m.above(powerTail, skew) * math.Exp(-m.DF*(reach-powerTail))
	case reach < -powerTail:
		return 1 - m.above(-reach, -skew)
	case skew == 0:
		return special.StudentCDF(-math.Sinh(reach), m.DF)
	}
	t := math.Sinh(reach)
	return m.overShrinks(reach, skew, func(y float64) float64 { return special.NormalCDF(skew - t*math.Exp(y)) }) / m.mass()
}

func (m *tMargin) score(reach float64) float64 {
	side := math.Copysign(1, reach-math.Asinh(m.Skew)) // a guess at the smaller tail
	tail := m.above(side*reach, side*m.Skew)
	if tail > 0.75 {
		side = -side
		tail = m.above(side*reach, side*m.Skew)
	}
	return finite(-side * special.NormalQuantile(tail))
}

// at inverts score.
func (m *tMargin) at(score float64) float64 {
	if m.Skew == 0 {
		if reach := math.Asinh(special.StudentAt(score, m.DF)); math.Abs(reach) < powerTail {
			return reach
		}
	}
	score = max(1-farthestScore, min(score, farthestScore-1))
	return numeric.Solve(func(reach float64) float64 { return settled(m.score(reach) - score) }, math.Asinh(m.Skew+score))
}

// tabulate maps T, or its reach if the margin is heavy, to its score.
func (m *tMargin) tabulate() mapping {
	score := func(t float64) float64 { return m.score(math.Asinh(t)) }
	if m.heavy() {
		score = m.score
	}
	if m.Skew == 0 {
		return onePass(piecewise.Symmetric(score, 1))
	}
	return twoSided(score, 1)
}
