package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// farthestScore keeps scores finite. Its tail, 5e-308, is the last normal float.
const farthestScore = 37.5

// level is a point of a distribution, by the probability on each side. The
// smaller of the two is accurate even when the other has been rounded to 1.
type level struct{ below, above float64 }

func levelOf(score float64) level {
	return level{special.NormalCDF(score), special.NormalCDF(-score)}
}

// levelOfLog is the level whose log is given.
func levelOfLog(x float64) level { return level{math.Exp(x), -math.Expm1(x)} }

func (l level) mirrored() level { return level{l.above, l.below} }

func (l level) log() float64 {
	if l.above < l.below {
		return math.Log1p(-l.above)
	}
	return math.Log(l.below)
}

func (l level) score() float64 { return finite(special.Score(l.below, l.above)) }

func finite(score float64) float64 { return max(-farthestScore, min(score, farthestScore)) }

// window is a range of scores. It is a single point for a condition with At.
type window struct{ lo, hi float64 }

func (w window) isPoint() bool { return w.lo == w.hi }

func (w window) mirrored() window { return window{-w.hi, -w.lo} }

// probability is that of a standard normal variable, from the tail that does not cancel.
func (w window) probability() float64 {
	if w.lo > 0 {
		w = w.mirrored()
	}
	return special.NormalCDF(w.hi) - special.NormalCDF(w.lo)
}

// squeeze returns the rising map that takes a uniform level to one uniform in the window.
func (w window) squeeze() func(level) level {
	under, over, inside := special.NormalCDF(w.lo), special.NormalCDF(-w.hi), w.probability()
	return func(u level) level { return level{under + u.below*inside, over + u.above*inside} }
}

// squeezeScore is squeeze for scores.
func (w window) squeezeScore() func(float64) float64 {
	squeeze := w.squeeze()
	return func(z float64) float64 { return squeeze(levelOf(z)).score() }
}
