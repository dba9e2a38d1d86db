package copula

import (
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// Width is the number of draws in a block.
const Width = kernel.Width

// Block holds Width draws of a sampler, and computes each risk's scores when they
// are asked for. Each goroutine needs its own. A column that it returns is
// read-only, and valid until the next call.
type Block struct {
	sampler *Sampler
	batch   *random.Batch
	source  scoreSource
	latent  *latentSource // the source again, under a Gaussian or t copula; otherwise nil
	search  search
	groups  groupBlocks // of a tree
	// The source takes turns between these two, where it meets a condition in only one period.
	conditioned, free scoreSource

	adjusted, cutoffs []float64
	cutoffsOfT        map[int]float64 // by member, for ChanceBelow
	places            []uint16        // for DrawsBelow

	blockHandle
}

// NewBlock returns a block that draws with a seed. Call Load or Pick before reading it.
func (s *Sampler) NewBlock(seed uint64) *Block {
	columns := kernel.NewColumns(2)
	b := &Block{sampler: s, batch: random.NewBatch(seed), adjusted: columns.At(0), cutoffs: columns.At(1)}
	b.source = s.plan.newSource(b.batch)
	b.latent, _ = b.source.(*latentSource)
	b.groups = s.tree.newBlocks(seed)
	b.blockHandle = hooks.NewHandle[hooks.Block](blockHooks{b})
	return b
}

// Load moves to the Width draws from first, a multiple of Width.
func (b *Block) Load(first uint64) {
	if len(b.sampler.byRejection) == 0 {
		b.batch.Seek(first)
		b.enter(0)
		return
	}
	var draws [Width]uint64
	for i := range draws {
		draws[i] = first + uint64(i)
	}
	b.Pick(draws[:])
}

// Pick moves to between one and Width draws, in any order; the rest of the block
// repeats the last. Every value has the same bits as after Load.
func (b *Block) Pick(draws []uint64) {
	if len(b.sampler.byRejection) > 0 {
		draws = b.firstAccepted(draws)
	}
	b.batch.Pick(draws)
	b.enter(0)
}

// Scores returns a member's scores, which are finite, and standard normal unless
// there are conditions.
func (b *Block) Scores(risk int) []float64 {
	b, member := b.locate(risk)
	return b.memberScores(member)
}

// memberScores is Scores for a member of the block's own copula.
func (b *Block) memberScores(risk int) []float64 {
	scores := b.column(target{index: b.sampler.list.leaders[risk]})
	if b.sampler.list.members[risk].Flipped {
		kernel.Affine(b.adjusted, scores, -1, 0)
		return b.adjusted
	}
	return scores
}

// Below serves a member with a Cutoff: its score is below that where values[i] <
// limits[i]. Where many members are alike this costs much less than Scores.
func (b *Block) Below(risk int) (values, limits []float64) {
	b, risk = b.locate(risk)
	return b.memberBelow(risk)
}

// memberBelow is Below for a member of the block's own copula.
func (b *Block) memberBelow(risk int) (values, limits []float64) {
	if b.latent != nil {
		if values, limits = b.latent.below(risk); values != nil {
			return values, limits
		}
	}
	values = b.memberScores(risk)
	kernel.Affine(b.cutoffs, values, 0, *b.sampler.list.members[risk].Cutoff)
	return values, b.cutoffs
}

// Driver returns the scores of one of [Sampler.Drivers]: those of a risk with
// loading 1 on it, so under a t copula they include the mixing.
func (b *Block) Driver(i int) []float64 {
	if t := b.sampler.tree; t != nil {
		b, i = b.branch(t.drivers[i].branch), t.drivers[i].index
	}
	return b.column(target{index: i, driver: true})
}

// column returns a target's scores before any flip.
func (b *Block) column(t target) []float64 {
	var scores []float64
	if t.driver {
		scores = b.latent.driver(t.index)
	} else {
		scores = b.source.scores(t.index)
	}
	for _, r := range b.sampler.direct {
		if r.target == t && r.period == b.batch.Period() {
			// The tables may have left a value a billionth outside.
			kernel.Clamp(b.adjusted, scores, r.lo, r.hi)
			scores = b.adjusted
		}
	}
	return scores
}
