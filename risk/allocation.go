package risk

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/euler"
)

// Replay makes up to 512 draws again, and shows visit each part's values in them.
//
// Allocation needs every part's value in the few draws that end in the tail.
// Making those again is far cheaper than keeping every part of every draw that might.
type Replay func(draws []uint64, visit func(part int, values []float64))

// Contribution is one part's Euler share of a tail's figures. The intervals rest
// on the draws alone, and so know nothing of an outcome that none of them shows.
type Contribution struct {
	// ES is the part's mean over the draws that make up ES.
	ES Estimate
	// VaR is its mean given that the total is at VaR. At an atom of the total that
	// is the mean of the ties. Elsewhere it is read off a line, fitted to the
	// draws within ceil(3 sqrt(np(1 − p))) ranks of VaR.
	VaR Estimate
}

// Settle replays the draws waiting for it, in whole blocks. Call it now and
// then while adding to a tail with parts, to keep its memory small.
func (t *Tail) Settle(replay Replay) {
	t.inner().Settle(replay)
}

// Allocate returns each part's contribution, once all the draws are in.
func (t *Tail) Allocate(replay Replay) ([]Contribution, error) {
	band, err := t.inner().Band(replay)
	if band == nil {
		return nil, err
	}
	shares := euler.Allocate(band, len(band.Centres), replay)
	contributions := make([]Contribution, len(band.Centres))
	for i := range contributions {
		contributions[i] = Contribution{ES: Estimate(shares.ES[i]), VaR: Estimate(shares.VaR[i])}
	}
	return contributions, nil
}

// Spread makes shares add up to a total, by spreading what is missing over them
// in proportion to their sizes, or evenly if all are 0.
func Spread(shares []float64, total float64) {
	missing, size := total, 0.0
	for _, share := range shares {
		missing -= share
		size += math.Abs(share)
	}
	for i, share := range shares {
		if size == 0 {
			shares[i] = missing / float64(len(shares))
		} else {
			shares[i] += missing * (math.Abs(share) / size)
		}
	}
}
