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
// Its methods take and give asinh(T) in place of T, which overflows at a small df.
type tMargin struct {
	Shape
	logSTable  func() *piecewise.Table // maps V's score to log S
	scoreTable func() *piecewise.Table // maps T to its score
	mass       func() float64          // the integral of log S's unscaled density
}

var tMargins weakCache[Shape, tMargin]

func marginOf(s Shape) *tMargin {
	return tMargins.get(s, func() *tMargin {
		m := &tMargin{Shape: s}
		m.logSTable = tabulateMixing(m.logSAt)
		m.scoreTable = sync.OnceValue(m.tabulate)
		m.mass = sync.OnceValue(func() float64 { return m.integrateOverLogS(0, 0, func(float64) float64 { return 1 }) })
		return m
	})
}

// heavy reports whether T is so heavy-tailed that it is handled as asinh(T).
func (m *tMargin) heavy() bool { return m.DF < heavyDF }

// logSAt is log S where the mixing uniform V has this normal score.
func (m *tMargin) logSAt(score float64) float64 {
	return (special.LogGammaAt(score, m.DF/2) - math.Log(m.DF/2)) / 2
}

// mixingScore inverts logSAt.
func (m *tMargin) mixingScore(logS float64) float64 {
	shape := m.DF / 2
	logGamma := 2*logS + math.Log(shape)
	if logGamma < -powerTail {
		normaliser, _ := math.Lgamma(shape + 1)
		return levelOfLog(shape*logGamma - normaliser).score()
	}
	below, above := special.GammaTails(shape*math.Exp(2*logS), shape)
	return level{below, above}.score()
}

// numeratorOf is T × S, the value of Z + skew that gives this T for this S. Given S,
// it turns a bound on T into a bound on the normal variable Z.
func numeratorOf(asinhT, logS float64) float64 {
	if math.Abs(asinhT) > powerTail {
		return math.Copysign(math.Exp(math.Abs(asinhT)+logS)/2, asinhT)
	}
	return math.Sinh(asinhT) * math.Exp(logS)
}

// asinhOfRatio is asinh(x/S), which stays finite where x/S would overflow.
func asinhOfRatio(x, logS float64) float64 {
	size := math.Log(math.Abs(x)) - logS
	if size > powerTail {
		return math.Copysign(size+math.Ln2, x)
	}
	return math.Copysign(math.Asinh(math.Exp(size)), x)
}

// polar returns log √(df + T²) and T/√(df + T²).
func (m *tMargin) polar(asinhT float64) (logLength, cosine float64) {
	if math.Abs(asinhT) > powerTail {
		return math.Abs(asinhT) - math.Ln2, math.Copysign(1, asinhT)
	}
	t := math.Sinh(asinhT)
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

// integrateOverLogS integrates f(log S) against the density of log S, up to a constant.
// The integrand peaks near the log S that is likeliest given T.
func (m *tMargin) integrateOverLogS(asinhT, skew float64, f func(logS float64) float64) float64 {
	logLength, cosine := m.polar(asinhT)
	mode := modeOf(m.DF, skew*cosine)
	peak, width, spread := math.Log(mode)-logLength, 1/math.Sqrt(m.DF+mode*mode), 1/math.Sqrt(2*m.DF)
	// At both ends the density has fallen by e^−40.
	from := min(peak, 0) - 10*spread - 40/m.DF
	to := max(peak, 0) + min(10*spread, math.Log(2+200/m.DF)/2)
	return numeric.Integral(func(y float64) float64 {
		return f(y) * math.Exp(m.DF*(y-math.Expm1(2*y)/2))
	}, 1e-10, from, peak-8*width, peak, min(peak+8*width, to), to)
}

// above is P(T > sinh(asinhT)) under the given skew.
// The usual series cancels in
// the tail against the skew, so this is the mean of Φ(skew − T S) by quadrature.
func (m *tMargin) above(asinhT, skew float64) float64 {
	switch {
	case asinhT > powerTail:
		return m.above(powerTail, skew) * math.Exp(-m.DF*(asinhT-powerTail))
	case asinhT < -powerTail:
		return 1 - m.above(-asinhT, -skew)
	case skew == 0:
		return special.StudentCDF(-math.Sinh(asinhT), m.DF)
	}
	t := math.Sinh(asinhT)
	return m.integrateOverLogS(asinhT, skew, func(y float64) float64 { return special.NormalCDF(skew - t*math.Exp(y)) }) / m.mass()
}

func (m *tMargin) score(asinhT float64) float64 {
	side := math.Copysign(1, asinhT-math.Asinh(m.Skew)) // a guess at the smaller tail
	tail := m.above(side*asinhT, side*m.Skew)
	if tail > 0.75 {
		side = -side
		tail = m.above(side*asinhT, side*m.Skew)
	}
	return clampScore(-side * special.NormalQuantile(tail))
}

// at inverts score.
func (m *tMargin) at(score float64) float64 {
	if m.Skew == 0 {
		if asinhT := math.Asinh(special.StudentAt(score, m.DF)); math.Abs(asinhT) < powerTail {
			return asinhT
		}
	}
	score = max(1-farthestScore, min(score, farthestScore-1))
	return numeric.Solve(func(asinhT float64) float64 { return zeroIfTiny(m.score(asinhT) - score) }, math.Asinh(m.Skew+score))
}

// tabulate maps T, or asinh(T) if the margin is heavy, to its score.
func (m *tMargin) tabulate() *piecewise.Table {
	score := func(t float64) float64 { return m.score(math.Asinh(t)) }
	if m.heavy() {
		score = m.score
	}
	if m.Skew == 0 {
		return piecewise.Symmetric(score, 1)
	}
	return piecewise.TwoSided(score, 1, 1)
}
