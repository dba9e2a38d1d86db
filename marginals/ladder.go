package marginals

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/riskagg/aggregate/internal/num/special"
)

// ladder works out a compound's distribution one octave of the sum at a time.
//
// No single grid can serve a heavy tail, whose median and 99.99% quantile lie
// many orders of magnitude apart. But claims are not negative, so P(S > x) up
// to some top does not depend on how claims are spread beyond that top. Each
// octave therefore gets a grid of its own from 0 to its top, which is doubled
// in size until the quantiles stop moving.
type ladder struct {
	generator generator
	claim     law
	knots     []float64 // the claim's
	meanCount float64
	positive  float64 // P(S > 0)
	lattice   lattice
}

// exceedance is a point of the survival function P(S > x).
type exceedance struct {
	x, above float64
}

const (
	coarsestGrid = 1 << 7
	finestGrid   = 1 << 21
	// settled is how far quantiles may move, relative to their size, when the
	// grid is doubled. The error left is a third of that where the distribution
	// is smooth, and about as much next to an atom.
	settled = 1e-4
	// These are shares of P(S > 0).
	remote     = 1e-6  // tails beyond it need settle only a tenth as well
	resolved   = 1e-9  // the ladder ends here, clear of the transform's noise
	gridNoise  = 2e-10 // aliasing and rounding stay below it
	mostOctave = 64    // octaves below the start; the last one reaches down to 0
)

var (
	errUnsettled = errors.New("the compound's quantiles cannot be worked out to 0.1%: it has too many claims of too nearly one size")
	errOverflow  = errors.New("the compound has so heavy a tail that its draws would overflow; give the severity a limit")
)

func newLadder(g generator, meanCount float64, claim law) *ladder {
	_, paid := claim.tails(0)
	l := &ladder{generator: g, claim: claim, knots: claim.knots(), meanCount: meanCount, positive: min(real(g(complex(paid, 0))), 1)}
	l.lattice = l.findLattice()
	return l
}

// climb returns the curve of the sum.
func (l *ladder) climb() ([]vertex, error) {
	_, paid := l.claim.tails(0)
	start := max(l.claim.at(-special.NormalQuantile(paid/2)), smallest) * max(1, l.meanCount*paid)
	if span := l.lattice.span; span > 0 {
		start = span * math.Exp2(math.Round(math.Log2(start/span)))
	}
	var octaves [][]exceedance
	for top := start; ; top /= 2 {
		points, err := l.settle(top)
		if err != nil {
			return nil, err
		}
		if aboveAt(points, top/2) >= l.positive*(1-remote) || len(octaves) == mostOctave {
			octaves = append(octaves, between(points, 0, top))
			break
		}
		octaves = append(octaves, between(points, top/2, top))
	}
	slices.Reverse(octaves)
	all := slices.Concat(octaves...)
	for top := 2 * start; len(all) == 0 || all[len(all)-1].above > l.positive*resolved; top *= 2 {
		if top > 1e280 {
			return nil, errOverflow
		}
		points, err := l.settle(top)
		if err != nil {
			return nil, err
		}
		all = append(all, between(points, top/2, top)...)
	}
	return l.vertices(all), nil
}

// between returns a copy of the points with lo < x <= hi. A lattice point counts
// as on an end that it misses by rounding.
func between(points []exceedance, lo, hi float64) []exceedance {
	return slices.Clone(points[pointsUpTo(points, lo*(1+1e-12)):pointsUpTo(points, hi*(1+1e-12))])
}

func pointsUpTo(points []exceedance, x float64) int {
	return sort.Search(len(points), func(i int) bool { return points[i].x > x })
}

// aboveAt reads the survival function between the points, which begin at 0.
func aboveAt(points []exceedance, x float64) float64 {
	i := pointsUpTo(points, x)
	if i == len(points) {
		return points[i-1].above
	}
	from, to := points[i-1], points[i]
	return from.above + (to.above-from.above)*(x-from.x)/(to.x-from.x)
}

// settle returns the survival function from 0 to top, accurate in the upper half.
func (l *ladder) settle(top float64) ([]exceedance, error) {
	n := l.lattice.gridFor(top)
	if l.lattice.pure && l.lattice.fits(top/float64(n)) {
		return l.onGrid(top, n), nil
	}
	for coarse := l.onGrid(top, n); ; {
		n *= 2
		fine := l.onGrid(top, n)
		// On the finest grid, half of the promised 0.1% will do.
		if l.agree(coarse, fine, top, settled) || n == finestGrid && l.agree(coarse, fine, top, 5*settled) {
			return fine, nil
		}
		if n == finestGrid {
			return nil, errUnsettled
		}
		coarse = fine
	}
}

// agree reports whether the coarse curve passes close by every fine point in the upper half.
func (l *ladder) agree(coarse, fine []exceedance, top, tolerance float64) bool {
	for _, p := range fine[pointsUpTo(fine, top/2):pointsUpTo(fine, top)] {
		tail := max(min(p.above, l.positive-p.above), 0)
		across, up := tolerance*p.x, gridNoise*l.positive+1e-7*tail
		if tail < remote*l.positive {
			across *= 10
		}
		if aboveAt(coarse, p.x+across) > p.above+up || aboveAt(coarse, p.x-across) < p.above-up {
			return false
		}
	}
	return true
}

// vertices joins the octaves into a curve that never turns back, leaving out
// the noise at both ends and in gaps.
func (l *ladder) vertices(points []exceedance) []vertex {
	end, above := l.positive*resolved, l.positive
	curve := []vertex{{}, {0, 0 - math.Log(above)}}
	for _, p := range points {
		if p.above < above-1e-12*above && p.above < l.positive-end {
			above = max(p.above, end)
		}
		v, n := vertex{p.x, 0 - math.Log(above)}, len(curve)
		if last := curve[n-1]; above == end && p.above > end/2 { // stop where the curve crosses the end
			v.x = last.x + (v.x-last.x)*(v.hazard-last.hazard)/(-math.Log(p.above)-last.hazard)
		}
		if v.hazard == curve[n-1].hazard && v.hazard == curve[n-2].hazard {
			curve = curve[:n-1] // a gap needs only its ends
		}
		if curve = append(curve, v); above == end {
			break
		}
	}
	return curve
}
