package copula

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// Group is a group of a tree whose years are to be ranked.
type Group struct {
	Name  string
	Risks []int // whose losses make its total; read-only
	// Years draws the group's years: the draw with some number holds the year with that
	// number. It serves only the group's own risks.
	Years *Sampler
	// Lo and Hi are the range to which conditions confine the group's score, as for [Sampler.Span].
	Lo, Hi float64
}

// Ranking is some years of a group, in the order of their totals.
type Ranking struct {
	Years int
	// NewPicker returns a function, for one goroutine, from scores to the numbers of the years at their percentiles.
	NewPicker func() func(scores []float64) []uint64
}

// Ranked returns the sampler in which each group's score picks its year. It calls rank
// for the groups that need it, each after those inside it. A group on whose total
// nothing depends is left out: every draw is a new year of it, with no error from ranking.
func (s *Sampler) Ranked(rank func(Group) Ranking) *Sampler {
	if s.tree == nil {
		return s
	}
	ranked := s.withRankings(func(int) Ranking { return Ranking{} })
	for k := len(s.tree.branches) - 1; k > 0; k-- {
		b := &ranked.tree.branches[k]
		if !s.dependsOn(b.seat) {
			continue
		}
		years := s.withRankings(func(inner int) Ranking {
			if s.tree.isInside(inner, k) {
				return ranked.tree.branches[inner].ranking
			}
			return Ranking{}
		})
		years.byRejection = nil // which would put other years in the draws
		years.tree.forRanking = true
		lo, hi := s.spanOf(b.seat)
		b.ranking = rank(Group{b.name, b.risks, years, lo, hi})
	}
	return ranked
}

func (s *Sampler) withRankings(of func(branch int) Ranking) *Sampler {
	copied, t := *s, *s.tree
	copied.tree, t.branches = &t, slices.Clone(t.branches)
	for k := range t.branches {
		t.branches[k].ranking = of(k)
	}
	return copied.withHooks()
}

func (t *tree) isInside(inner, outer int) bool {
	for inner > outer {
		if inner = t.branches[inner].seat.branch; inner == outer {
			return true
		}
	}
	return false
}

// dependsOn reports whether a member's score is tied to another's, to a driver or to a condition.
func (s *Sampler) dependsOn(member place) bool {
	around := s.tree.branches[member.branch].sampler
	_, isIndependent := around.copula.(independent)
	if !isIndependent && (len(around.list.members) > 1 || around.graph() != nil) {
		return true
	}
	return slices.ContainsFunc(slices.Concat(s.direct, s.byRejection), func(r restriction) bool {
		return r.branch == member.branch && r.target == target{index: member.index}
	})
}

// groupBlocks are the blocks of a tree's groups. Each is made, and then drawn, only when
// it is read, so ranking one group's years costs nothing for the hundreds beside it.
type groupBlocks struct {
	seed    uint64
	blocks  []*Block // by branch; the outermost block is not among them
	pickers []func(scores []float64) []uint64
	drawn   []bool
	scratch []float64
}

func (t *tree) newBlocks(seed uint64) groupBlocks {
	if t == nil {
		return groupBlocks{}
	}
	n := len(t.branches)
	return groupBlocks{seed, make([]*Block, n), make([]func([]float64) []uint64, n), make([]bool, n), kernel.NewColumns(1).At(0)}
}

func (g *groupBlocks) block(k int, group *branch) *Block {
	if g.blocks[k] == nil {
		g.blocks[k] = group.sampler.NewBlock(g.seed)
		// Two groups of one family must not share a frailty, a mixing variable or a common factor.
		g.blocks[k].batch.SetScope(random.StreamOf("group", group.name))
		if group.ranking.NewPicker != nil {
			g.pickers[k] = group.ranking.NewPicker()
		}
	}
	return g.blocks[k]
}

// locate returns the block whose own member a risk is, and its number there.
func (b *Block) locate(risk int) (*Block, int) {
	if b.sampler.tree == nil {
		return b, risk
	}
	p := b.sampler.tree.risks[risk]
	return b.branch(p.branch), p.index
}

// branch returns a branch's block, at the years that the draws in hand pick.
func (b *Block) branch(k int) *Block {
	g, t := &b.groups, b.sampler.tree
	if k == 0 {
		if t != nil && t.forRanking && !g.drawn[0] {
			b.source.prepare()
			g.drawn[0] = true
		}
		return b
	}
	group := &t.branches[k]
	inner := g.block(k, group)
	if g.drawn[k] {
		return inner
	}
	if pick := g.pickers[k]; pick != nil {
		inner.Pick(pick(b.branch(group.seat.branch).scoresToPick(group, g.scratch)))
	} else {
		years := b.yearsAround(k)
		inner.batch.Follow(years)
		inner.enter(years.Period())
	}
	g.drawn[k] = true
	return inner
}

// yearsAround returns the batch of the innermost ranked group around a branch, or else that of the draws.
func (b *Block) yearsAround(k int) *random.Batch {
	branches := b.sampler.tree.branches
	for k = branches[k].seat.branch; k > 0; k = branches[k].seat.branch {
		if branches[k].ranking.NewPicker != nil {
			return b.branch(k).batch
		}
	}
	return b.batch
}

// scoresToPick returns a group's scores. A condition at a level would pick one year for every
// draw, and so say nothing of how the group's risks vary at that total. Its draws are spread
// over the years within one standard error of the level's rank, which the ranking cannot tell apart.
func (b *Block) scoresToPick(group *branch, scratch []float64) []float64 {
	scores := b.memberScores(group.seat.index)
	for _, r := range b.sampler.direct {
		if r.target == (target{index: group.seat.index}) && r.isPoint() && r.period == b.batch.Period() {
			l := levelOf(r.lo)
			spread := math.Sqrt(l.below*l.above/float64(group.ranking.Years)) / special.NormalDensity(r.lo)
			b.batch.Uniforms(scratch, random.StreamOf("nearby years", group.name))
			kernel.Affine(scratch, scratch, 2*spread, -spread)
			kernel.Add(scratch, scratch, scores)
			return scratch
		}
	}
	return scores
}
