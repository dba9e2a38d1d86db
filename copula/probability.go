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

func (l level) score() float64 { return clampScore(special.Score(l.below, l.above)) }

func clampScore(score float64) float64 { return max(-farthestScore, min(score, farthestScore)) }

// scoreRange is a range of scores. It is a single point for a condition with At.
type scoreRange struct{ lo, hi float64 }

func (w scoreRange) isPoint() bool { return w.lo == w.hi }

func (w scoreRange) mirrored() scoreRange { return scoreRange{-w.hi, -w.lo} }

// probability is that of a standard normal variable, from the tail that does not cancel.
func (w scoreRange) probability() float64 {
	if w.lo > 0 {
		w = w.mirrored()
	}
	return special.NormalCDF(w.hi) - special.NormalCDF(w.lo)
}

// truncate returns the increasing map from a uniform level to one that is uniform
// inside the range. It samples a truncated distribution by inversion.
func (w scoreRange) truncate() func(level) level {
	under, over, inside := special.NormalCDF(w.lo), special.NormalCDF(-w.hi), w.probability()
	return func(u level) level { return level{under + u.below*inside, over + u.above*inside} }
}

// truncateScore is truncate for normal scores.
func (w scoreRange) truncateScore() func(float64) float64 {
	truncate := w.truncate()
	return func(z float64) float64 { return truncate(levelOf(z)).score() }
}
