package euler

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/interval"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// line is the weighted least-squares line of a part on the total, over one segment.
//
// Its height and slope are sums of the part's values, times factors that depend on
// the totals alone. So the shares add up, a constant gets itself, and an atom, whose
// line is flat, gives its mean.
type line struct {
	terms []term // by draw

	holdsVaR     bool
	below, above float64 // how far VaR's interval reaches within the segment, from where the line is read
	draws        float64 // counted as plain ones
	errors       float64 // the standard errors in half a 95% interval
	blendWeight  float64

	aa, aat, aatt float64 // Σa², Σa²t and Σa²t²
}

// term holds a draw's factors in the line's height (a) and slope (b), and the distance
// of its total from where the line is read (t).
type term struct{ a, b, t float64 }

// lineSums are sums over a part's values less its centre, x, named after what they add up.
type lineSums struct{ ax, bx, aax, aatx, aaxx float64 }

// newLine returns a segment's line, to be read at its nearest point to VaR.
func (b *Band) newLine(segment []Draw) line {
	low, high := b.interval()
	first, last := segment[0].Total, segment[len(segment)-1].Total
	at := min(max(b.VaR.Value, first), last)
	weight, weight2 := weights(segment)
	l := line{
		terms: make([]term, len(segment)), holdsVaR: at == b.VaR.Value,
		below: at - max(low, first), above: min(high, last) - at,
		draws: effective(weight, weight2), blendWeight: weight,
	}
	var mean, spread float64
	for _, d := range segment {
		mean += d.Weight * (d.Total - at) / weight
	}
	for _, d := range segment {
		spread += d.Weight * square(d.Total-at-mean)
	}
	if l.errors = standardErrors(l.draws, 1); spread > 0 {
		l.errors = standardErrors(l.draws, 2)
	}
	for i, d := range segment {
		f := term{a: d.Weight / weight, t: d.Total - at}
		if spread > 0 {
			f.b = d.Weight * (f.t - mean) / spread
			f.a -= mean * f.b
		}
		l.terms[i] = f
		l.aa, l.aat, l.aatt = l.aa+square(f.a), l.aat+square(f.a)*f.t, l.aatt+square(f.a*f.t)
	}
	return l
}

// standardErrors returns half a 95% interval, in units of an error that is worked out from the
// residuals of a fit with so many parameters: Student's t, corrected for the lost degrees of freedom.
// It is 0 where the fit leaves no residuals, and the neighbouring segments must give the interval.
func standardErrors(draws, parameters float64) float64 {
	freedom := draws - parameters
	if freedom < 0.5 {
		return 0
	}
	freedom = max(freedom, 1)
	return special.StudentAt(interval.Z95, freedom) * math.Sqrt(draws/freedom)
}

func (s *lineSums) add(terms []term, values []float64, centre float64) {
	for i, value := range values {
		// Most loans lose nothing, even in the tail.
		if x := value - centre; x != 0 {
			f := &terms[i]
			ax := f.a * x
			s.ax, s.bx = s.ax+ax, s.bx+f.b*x
			s.aax, s.aatx, s.aaxx = s.aax+f.a*ax, s.aatx+f.a*ax*f.t, s.aaxx+ax*ax
		}
	}
}

// read returns a part's height on the line. Its error has two independent sources:
// the scatter about the line, and the error of VaR times the slope.
func (l *line) read(s lineSums, centre float64) Estimate {
	height, slope := s.ax, s.bx
	// Σa²(x − height − slope t)² holds also where the scatter changes along the line (White, 1980).
	variance := s.aaxx - 2*(height*s.aax+slope*s.aatx) + square(height)*l.aa + 2*height*slope*l.aat + square(slope)*l.aatt
	half := l.errors * math.Sqrt(max(variance, 0))
	down, up := slope*l.below, slope*l.above
	if slope < 0 {
		down, up = up, down
	}
	value := centre + height
	return Estimate{Value: value, Low: value - math.Hypot(half, down), High: value + math.Hypot(half, up)}
}

// takeSegments fits every part over each segment.
func (s *varShares) takeSegments(segments [][]Draw, replay Replay) {
	lines := make([]line, len(segments))
	for i, segment := range segments {
		lines[i] = s.newLine(segment)
		s.blendWeight += lines[i].blendWeight
		if lines[i].holdsVaR {
			s.ownDraws = lines[i].draws
		}
	}
	sums := make([]lineSums, len(s.Centres))
	replayRuns(segments, replay, func(part int, at place, values []float64) {
		l := &lines[at.run]
		sums[part].add(l.terms[at.offset:], values, s.Centres[part])
		if s.FewOutcomes && l.terms[0].t != l.terms[len(l.terms)-1].t {
			s.takeOutcomes(part, segments[at.run][at.offset:], values)
		}
		if at.offset+len(values) == len(l.terms) {
			s.take(part, l.read(sums[part], s.Centres[part]), l.holdsVaR, l.blendWeight)
			sums[part] = lineSums{}
		}
	})
}

// takeOutcomes widens a part's interval to its value in each draw that might be the true VaR.
func (s *varShares) takeOutcomes(part int, draws []Draw, values []float64) {
	low, high := s.interval()
	for i, x := range values {
		if low <= draws[i].Total && draws[i].Total <= high {
			s.take(part, Estimate{Value: x, Low: x, High: x}, false, 0)
		}
	}
}

// place says where some draws start within a list of runs of draws.
type place struct{ run, offset int }

// replayRuns shows visit each part's values in runs of draws, in order. It fills every
// block, since a block costs the same however few draws it has; so a run may come in several pieces.
func replayRuns(runs [][]Draw, replay Replay, visit func(part int, at place, values []float64)) {
	type piece struct {
		place
		from, to int // in the block
	}
	var indexes []uint64
	var pieces []piece
	for at := (place{}); at.run < len(runs); {
		for indexes, pieces = indexes[:0], pieces[:0]; at.run < len(runs) && len(indexes) < kernel.Width; {
			left := runs[at.run][at.offset:]
			taken := min(len(left), kernel.Width-len(indexes))
			pieces = append(pieces, piece{at, len(indexes), len(indexes) + taken})
			for _, d := range left[:taken] {
				indexes = append(indexes, d.Index)
			}
			if at.offset += taken; taken == len(left) {
				at = place{run: at.run + 1}
			}
		}
		replay(indexes, func(part int, values []float64) {
			for _, p := range pieces {
				visit(part, p.place, values[p.from:p.to])
			}
		})
	}
}
