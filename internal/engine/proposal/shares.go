package proposal

import (
	"math"

	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// caution says how far a mixture departs from its pilot's advice, since a pilot misses some rare ways into the tail.
type caution struct {
	defensiveShare float64 // is spread over the rungs whatever the pilot says
	spill          float64 // is the part of each rung's fitted share that goes to the rung below
}

var (
	usualCaution = caution{defensiveShare: 0.15}
	// A few loans reach the tail by dozens of rare sets of defaults. One that the mixture serves badly has
	// large weights, and an interval is too short in a run that shows none of them. On ten loans with 8,192 draws
	// these values raise the worst coverage from 89 to 95 in 100. On smooth risks they would only cost variance.
	cautionForFewLoans = caution{defensiveShare: 0.55, spill: 0.3}
)

const (
	// exploringShare takes the place of the defensive share in a pilot's own draws.
	exploringShare = 0.4

	shareIterations = 40
	// densityParts is how many workers can share the modes' densities. It is fixed, so that the sum has the same bits on any number.
	densityParts = 4
)

// defensiveShares returns shares that add up to a given sum. Half goes evenly to the modes, and half by
// their parts. Within a mode, half goes evenly to the rungs up to some way beyond the deepest
// that it is known to need, and half to those where its cloud begins.
func defensiveShares(modes []*mode, share, beyond float64) []ladder {
	var parts float64
	for _, m := range modes {
		parts += max(m.part, leastPart)
	}
	ladders := make([]ladder, len(modes))
	for j, m := range modes {
		own := share * (1/float64(len(modes)) + max(m.part, leastPart)/parts) / 2
		ladders[j].spread(own/2, 0, max(m.length(), m.deepest)+beyond)
		ladders[j].spread(own/2, m.length()-1, m.length())
	}
	return ladders
}

// spread adds a share evenly to the rungs from one score to another.
func (l *ladder) spread(share, from, to float64) {
	first, last := max(rungAt(from), 1), max(rungAt(to), 1)
	for rung := first; rung <= last; rung++ {
		l[rung] += share / float64(last-first+1)
	}
}

// spill moves a part of each rung's share to the one below, from the top down.
func (l *ladder) spill(part float64) {
	for rung := highestRung; rung > 1; rung-- {
		moved := float64(part * l[rung])
		l[rung], l[rung-1] = l[rung]-moved, l[rung-1]+moved
	}
}

func (l *ladder) sum() (sum float64) {
	for _, share := range l {
		sum += share
	}
	return sum
}

// scoreBelow returns the score of the rung up to which a part of the shares lie.
func (l *ladder) scoreBelow(part float64) float64 {
	left, rung := part*l.sum(), 1
	for ; rung < highestRung && l[rung] < left; rung++ {
		left -= l[rung]
	}
	return float64(rung-1) / rungsPerSD
}

// shareSearch looks for the shares that give the targets the least variances.
//
// A target's second moment under a mixture with density q is Σ f² w / q over the
// pilot's draws, where w is a draw's weight in the pilot. That is convex in the shares
// (He and Owen, 2014). The search lowers a weighted sum of the variances' logarithms, so
// that no target takes all the draws. At the best shares every component in use has the
// same slope, so each step multiplies a share by a power of its slope.
type shareSearch struct {
	*tailDraws
	atRung    [][rungs][]int32 // by mode, the draws at each rung but the lowest
	defensive []ladder
	free      []ladder // the shares that are sought
	plain     float64  // what is sought of the plain share, beyond plainShare
	density   []float64
	scratch   [][]float64 // columns as long as density
}

// fitShares sets the modes' shares, and leaves the search at them.
func fitShares(modes []*mode, draws *tailDraws, c caution) *shareSearch {
	sought := 1 - plainShare - c.defensiveShare
	s := &shareSearch{
		tailDraws: draws, atRung: make([][rungs][]int32, len(modes)),
		density: make([]float64, len(draws.weights)), scratch: newColumns(densityParts, len(draws.weights)),
		defensive: defensiveShares(modes, c.defensiveShare, 0.5), free: defensiveShares(modes, 0.99*sought, 1.5), plain: 0.01 * sought,
	}
	parallel.For(len(modes), func(j int) {
		scores := make([]float64, len(draws.weights))
		modes[j].project(scores, draws.scores, 1/modes[j].length())
		s.atRung[j] = listByRung(scores)
	})
	for range shareIterations {
		s.workOutDensity()
		s.step(sought)
	}
	s.shrink(modes, sought)
	for j := range s.free {
		s.free[j].spill(c.spill)
	}
	s.workOutDensity()
	for j, m := range modes {
		m.shares, m.deepest = s.shares(j), s.free[j].scoreBelow(0.95)
	}
	return s
}

// listByRung lists the draws at each rung from 1 up. It overwrites their scores.
func listByRung(scores []float64) (lists [rungs][]int32) {
	toRungs(scores)
	var counts [rungs]int
	for _, rung := range scores {
		counts[int(rung)]++
	}
	room := make([]int32, len(scores)-counts[0])
	for rung := 1; rung < rungs; rung++ {
		lists[rung], room = room[:0], room[counts[rung]:]
	}
	for i, score := range scores {
		if rung := int(score); rung > 0 {
			lists[rung] = append(lists[rung], int32(i))
		}
	}
	return lists
}

// shrink pulls the shares of a mode with few draws towards its part of the tail, spread as the defensive
// shares are. The search fits those few draws, and alone would leave out the rungs at which none happened to fall.
func (s *shareSearch) shrink(modes []*mode, sought float64) {
	var sum float64
	for j, m := range modes {
		kernel.Affine(s.free[j][:], s.free[j][:], m.trust(), 0)
		kernel.AddScaled(s.free[j][:], s.free[j][:], s.defensive[j][:], (1-m.trust())*sought*m.part/s.defensive[j].sum())
		sum += s.free[j].sum()
	}
	s.rescale(sought / (sum + s.plain))
}

func (s *shareSearch) rescale(factor float64) {
	s.plain *= factor
	for j := range s.free {
		kernel.Affine(s.free[j][:], s.free[j][:], factor, 0)
	}
}

func (s *shareSearch) shares(mode int) (shares ladder) {
	kernel.Add(shares[:], s.defensive[mode][:], s.free[mode][:])
	return shares
}

func (s *shareSearch) workOutDensity() {
	parallel.For(densityParts, func(part int) {
		sums := s.scratch[part]
		clear(sums)
		for j := part; j < len(s.atRung); j += densityParts {
			shares := s.shares(j)
			for rung, added := range densities(&shares) {
				for _, i := range s.atRung[j][rung] {
					sums[i] += added
				}
			}
		}
	})
	kernel.Affine(s.density, s.weights, 0, plainShare+s.plain)
	for _, sums := range s.scratch {
		kernel.Add(s.density, s.density, sums)
	}
}

// costs returns what each draw adds to the weighted sum of the targets' relative variances, and its weight under the search's shares.
// Both are valid until the search moves on.
func (s *shareSearch) costs() (costs, weights []float64) {
	costs, weights = s.scratch[0], s.scratch[1]
	clear(costs)
	for i, density := range s.density {
		weights[i] = 1 / density
	}
	for _, t := range s.targets {
		// A little of the squared mean is left in, or a target that is already known very well would weigh without bound.
		variance := max(kernel.Dot(t.squares, weights)-0.8*t.mean*t.mean, 0.2*t.mean*t.mean)
		kernel.AddScaled(costs, costs, t.squares, t.importance/variance)
	}
	kernel.Mul(costs, costs, weights)
	return costs, weights
}

func (s *shareSearch) step(sought float64) {
	slopes, weights := s.costs()
	plainSlope := kernel.Dot(slopes, weights)
	kernel.Mul(slopes, slopes, weights)
	// A power of 1 would swing to and fro between components that share no draws.
	power := func(slope float64) float64 { return math.Sqrt(slope * math.Sqrt(slope)) }
	s.plain *= power(plainSlope)
	parallel.For(len(s.atRung), func(j int) {
		var reaching float64
		for rung := highestRung; rung > 0; rung-- {
			var here float64
			for _, i := range s.atRung[j][rung] {
				here += slopes[i]
			}
			reaching += here
			s.free[j][rung] *= power(reaching / rungChances[rung])
		}
	})
	sum := s.plain
	for j := range s.free {
		sum += s.free[j].sum()
	}
	s.rescale(sought / sum)
}
