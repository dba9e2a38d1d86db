// Package proposal makes draws fall in the tail more often than they would, and
// gives each the weight that undoes that (importance sampling).
//
// Every draw is a function of independent random streams, which are read here as
// standard normal scores. An index is a weighted sum of a few of them with variance
// 1, such as "the economy, and some of this risk's own noise". Each draw comes from
// one component of a mixture, chosen at random: it is plain, or it is conditioned on
// one index being above a threshold. With shares a0, a1, ... a draw's weight is
//
//	1 / (a0 + Σ aj 1{condition j holds} / P(condition j)),
//
// whichever component made it (Hesterberg, 1995). No weight exceeds 1/a0, so figures
// that the mixture does not aim at stay valid. The draws are independent, so the
// usual formulas give their errors. Nothing here depends on the kind of copula.
package proposal

import (
	"errors"
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// plainShare is the least share of plain draws. It holds the weights to 8.
const plainShare = 0.125

// An index can be conditioned at any rung of a ladder of thresholds. Rung 1 is at a
// score of 0, and the top one at 6.33, which has a chance of 1e-10. Rung 0 stands
// for all lower values, and is never a condition.
const (
	rungs       = 40
	rungsPerSD  = 6
	highestRung = rungs - 1
)

// ladder holds a number for each rung.
type ladder [rungs]float64

// rungChances holds the chance that a standard normal score reaches each rung.
var rungChances = func() (chances ladder) {
	chances[0] = 1
	for rung := 1; rung < rungs; rung++ {
		chances[rung] = special.NormalCDF(-float64(rung-1) / rungsPerSD)
	}
	return chances
}()

// rungAt returns the highest rung that a score reaches.
func rungAt(score float64) int {
	return int(min(max(score*rungsPerSD+1, 0), highestRung))
}

// Mixture says how draws are made. One without indexes makes plain draws of weight 1.
type Mixture struct {
	Indexes []Index `json:"indexes"`
}

// Index is a direction among the random streams, with the shares of the draws that are conditioned on it.
type Index struct {
	Terms []Term `json:"terms"` // the squares of their loadings add up to 1
	// Shares holds the share of each rung, from rung 1. What all the indexes leave is plain.
	Shares []float64 `json:"shares"`
}

// Term is one stream's part in an index.
type Term struct {
	Stream  random.Stream `json:"stream,string"`
	Loading float64       `json:"loading"`
}

// IsPlain reports whether every draw is plain.
func (m *Mixture) IsPlain() bool {
	return len(m.Indexes) == 0
}

// Moves returns the streams whose numbers the mixture changes, and so its weights depend on.
func (m *Mixture) Moves() map[random.Stream]bool {
	moved := map[random.Stream]bool{}
	for _, index := range m.Indexes {
		for _, t := range index.Terms {
			moved[t.Stream] = true
		}
	}
	return moved
}

// plain returns the share of plain draws.
func (m *Mixture) plain() float64 {
	left := 1.0
	for _, index := range m.Indexes {
		for _, share := range index.Shares {
			left -= share
		}
	}
	return left
}

// Check refuses a stored mixture whose draws would not have the right weights.
func (m *Mixture) Check() error {
	const rounding = 1e-9
	for _, index := range m.Indexes {
		var variance float64
		for _, t := range index.Terms {
			variance += t.Loading * t.Loading
		}
		if !(math.Abs(variance-1) < rounding) {
			return errors.New("an index does not have a variance of 1")
		}
		if len(index.Shares) > highestRung {
			return errors.New("an index has too many shares")
		}
		for _, share := range index.Shares {
			if !(share >= 0) {
				return errors.New("a share is negative")
			}
		}
	}
	if !(m.plain() > plainShare-rounding) {
		return errors.New("too few of the draws are plain")
	}
	return nil
}

// densities returns what the rungs up to each one add to the mixture's density over the plain one.
func densities(shares *ladder) (added ladder) {
	for rung := 1; rung < rungs; rung++ {
		added[rung] = added[rung-1] + shares[rung]/rungChances[rung]
	}
	return added
}
