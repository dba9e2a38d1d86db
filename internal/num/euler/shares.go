package euler

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/interval"
)

// Allocation is every part's share at one level.
type Allocation struct {
	VaR, ES []Estimate // by part; parts that add up to the total have shares that add up to its figure

	// These count, as plain draws, those that the shares rest on. An outcome that
	// none of N draws shows can still have a chance of about 4/N.
	VaRDraws, ESDraws float64
}

// Allocate returns the shares. Only the first so many parts are amounts: the
// rest, such as the scores of drivers, have no say in how the band is read.
//
// The band is cut into segments, within each of which a part's mean is a line in
// the total. The segment that holds VaR gives the share. The true VaR may be
// anywhere in its interval, so the share's interval takes in those of all the segments there.
func Allocate(b *Band, amounts int, replay Replay) Allocation {
	shares := newVaRShares(b)
	if !b.isInside(b.VaR.Value) {
		shares.takeAtom(&b.Tied)
	}
	for i := range b.Ends {
		shares.takeAtom(&b.Ends[i])
	}
	shares.takeSegments(b.segments(amounts, replay), replay)

	tiedShare := (b.Beyond - b.Above.Weight) / b.Tied.Weight
	a := Allocation{
		VaR: shares.estimates, ES: make([]Estimate, len(b.Centres)),
		VaRDraws: max(shares.ownDraws, b.insideDraws()/2),
		// An outcome that the draws miss is likely one that has large weights. Σw³/Σw² is
		// the weight of the draws that carry the variance, which may be a few among thousands.
		ESDraws: b.Beyond * (b.Above.Weight2 + square(tiedShare)*b.Tied.Weight2) / (b.Above.Weight3 + square(tiedShare)*tiedShare*b.Tied.Weight3),
	}
	for part, centre := range b.Centres {
		es := (b.Above.sums(part).Sum + tiedShare*b.Tied.sums(part).Sum) / b.Beyond
		// A draw in the tail adds w (x − m) to the error of the share of ES, where m
		// is the share of VaR: it pushes a draw at VaR out of the tail.
		variance := func(m float64) float64 {
			scatter := b.Above.scatter(part, m-centre) + square(tiedShare)*b.Tied.scatter(part, m-centre)
			return max(scatter/square(b.Beyond)-square(es-m)/b.Draws, 0)
		}
		// Among atoms, the draws pushed out may belong to any that is near VaR.
		half := interval.Z95 * math.Sqrt(max(variance(a.VaR[part].Value), variance(shares.blended[part]/shares.blendWeight)))
		a.ES[part] = Estimate{Value: es, Low: es - half, High: es + half}
		if math.IsNaN(b.VaR.Low) {
			a.VaR[part].Low, a.VaR[part].High = math.NaN(), math.NaN()
			a.ES[part].Low, a.ES[part].High = math.NaN(), math.NaN()
		}
	}
	return a
}

// isInside reports whether a total lies strictly between the band's ends.
func (b *Band) isInside(total float64) bool {
	return len(b.Inside) > 0 && b.Inside[0].Total <= total && total <= b.Inside[len(b.Inside)-1].Total
}

func (b *Band) insideDraws() float64 {
	if len(b.Inside) == 0 {
		return 0
	}
	return effective(weights(b.Inside))
}

// weights returns Σw and Σw².
func weights(draws []Draw) (weight, weight2 float64) {
	for _, d := range draws {
		weight, weight2 = weight+d.Weight, weight2+square(d.Weight)
	}
	return weight, weight2
}

// varShares gathers the shares of VaR from the segments that VaR's interval touches.
type varShares struct {
	*Band
	estimates []Estimate
	ownDraws  float64 // in the segment that holds VaR

	// blended over blendWeight is each part's mean across those segments.
	blended     []float64
	blendWeight float64
}

func newVaRShares(b *Band) *varShares {
	s := &varShares{Band: b, estimates: make([]Estimate, len(b.Centres)), blended: make([]float64, len(b.Centres))}
	for part := range s.estimates {
		s.estimates[part].Low, s.estimates[part].High = math.Inf(1), math.Inf(-1)
	}
	return s
}

// take adds what one segment says of a part.
func (s *varShares) take(part int, e Estimate, holdsVaR bool, blendWeight float64) {
	share := &s.estimates[part]
	share.Low, share.High = min(share.Low, e.Low), max(share.High, e.High)
	if holdsVaR {
		share.Value = e.Value
	}
	s.blended[part] += blendWeight * e.Value
}

// takeAtom reads the shares off a pool of draws with one total: they are the parts' means.
func (s *varShares) takeAtom(atom *Pool) {
	draws, holdsVaR := effective(atom.Weight, atom.Weight2), atom.Total == s.Band.VaR.Value
	// However large the atom, only about one standard error of its weight is near VaR.
	blendWeight := min(atom.Weight, math.Sqrt(s.Beyond*atom.Weight2/atom.Weight))
	s.blendWeight += blendWeight
	if holdsVaR {
		s.ownDraws = draws
	}
	errors := standardErrors(draws, 1)
	for part, centre := range s.Centres {
		mean := atom.Parts[part].Sum / atom.Weight
		half := errors * math.Sqrt(atom.scatter(part, mean-centre)) / atom.Weight
		s.take(part, Estimate{Value: mean, Low: mean - half, High: mean + half}, holdsVaR, blendWeight)
	}
}
