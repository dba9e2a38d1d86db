package loans

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/num/credit"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/marginals"
)

// randomLGD is a loan whose LGD is a beta variable at the score
//
//	−b S + √(1 − b²) × the loan's own noise,
//
// where b is its lgd_loading and S its borrower's systematic part, scaled to variance 1.
// S is low when many default, so a positive b makes the LGD high then.
type randomLGD struct {
	risk, borrower int32
	shape          int32 // loans with the same beta distribution have the same number
	stream         random.Stream
	onNoise        float64
	onSystematic   float64 // on the part as it stands, whose variance is R²
	exposure       float64 // inflated
	weight         float64
	terms          *terms // nil if it has none
}

// terms act on exposure × LGD. Those that a loan lacks have no effect.
type terms struct{ franchise, deductible, limit float64 }

type betaShape struct{ alpha, beta float64 }

func (b *book) shapeOf(risk int) (shape betaShape) {
	numbers := b.file.Risks[risk].Marginal.Numbers
	shape.alpha, shape.beta = credit.BetaShape(numbers["lgd"], numbers["lgd_sd"])
	return shape
}

// lgdLoading is 0 for a loan that loads on no driver, which has no systematic part.
func (b *book) lgdLoading(risk int) float64 {
	if share, _, _ := b.job.Dependence.Sampler.Systematic(risk); share == 0 {
		return 0
	}
	return b.file.Risks[risk].Marginal.Numbers["lgd_loading"]
}

func (b *book) randomLGDOf(risk int, borrower int32) randomLGD {
	written := b.file.Risks[risk]
	numbers := written.Marginal.Numbers
	r := randomLGD{
		risk: int32(risk), borrower: borrower, stream: random.StreamOf("lgd", written.Name), onNoise: 1,
		exposure: numbers["exposure"] * cmp.Or(written.Marginal.Inflation, 1), weight: written.Weight,
	}
	if loading := b.lgdLoading(risk); loading != 0 {
		share, _, _ := b.job.Dependence.Sampler.Systematic(risk)
		r.onNoise, r.onSystematic = math.Sqrt(1-loading*loading), -loading/math.Sqrt(share)
	}
	limit, limited := numbers["limit"]
	if !limited {
		limit = math.Inf(1)
	}
	if t := (terms{numbers["franchise"], numbers["deductible"], limit}); limited || t.franchise > 0 || t.deductible > 0 {
		r.terms = &t
	}
	return r
}

// loss turns an LGD into the loan's loss.
func (r *randomLGD) loss(lgd float64) float64 {
	amount := float64(lgd * r.exposure)
	if t := r.terms; t != nil && amount <= t.franchise {
		amount = 0
	} else if t != nil {
		amount = min(max(amount-t.deductible, 0), t.limit)
	}
	return amount * r.weight
}

// sortByShape puts the loans of one beta distribution together, so that one table maps many LGDs at a time.
func (b *book) sortByShape() {
	numbers := map[betaShape]int32{}
	var shapes []betaShape
	for i := range b.random {
		shape := b.shapeOf(int(b.random[i].risk))
		if _, known := numbers[shape]; !known {
			numbers[shape], shapes = int32(len(shapes)), append(shapes, shape)
		}
		b.random[i].shape = numbers[shape]
	}
	slices.SortStableFunc(b.random, func(x, y randomLGD) int { return cmp.Or(int(x.shape-y.shape), int(x.borrower-y.borrower)) })
	for i, r := range b.random {
		b.loans[r.risk].random = int32(i)
	}
	b.betas = sync.OnceValue(func() []marginals.Mapper {
		mappers := make([]marginals.Mapper, len(shapes))
		parallel.For(len(shapes), func(i int) { mappers[i] = b.tables.Mapper(shapes[i].loss()) })
		return mappers
	})
}

func (s betaShape) loss() *marginals.Loss {
	return lossOf(marginals.Spec{Family: "beta", Numbers: map[string]float64{"alpha": s.alpha, "beta": s.beta}}, 1)
}

// lgdSampler draws the LGDs of a block. A loan has only a few defaults in it, so those of
// many loans wait until they fill a column, and go through the vector kernels together.
type lgdSampler struct {
	loans  []randomLGD
	betas  []marginals.Mapper
	losses [][]float64 // by loan, at each of its borrower's defaults

	noise                    random.Gather
	waiting                  []waitingLoan
	scores, lgds, systematic []float64
}

type waitingLoan struct {
	loan     int
	defaults []uint16 // those of the period in hand
}

func (b *book) newLGDSampler() lgdSampler {
	columns := kernel.NewColumns(3)
	return lgdSampler{
		loans: b.random, betas: b.betas(), losses: make([][]float64, len(b.random)),
		scores: columns.At(0), lgds: columns.At(1), systematic: columns.At(2),
	}
}

// draw adds the losses of the defaults in the period in hand.
func (s *lgdSampler) draw(draws *source.Draws, fates []fate) {
	for i := range s.loans {
		l := &s.loans[i]
		f := &fates[l.borrower]
		s.losses[i] = s.losses[i][:f.earlier]
		defaults := f.defaults[f.earlier:]
		if len(defaults) == 0 {
			continue
		}
		if len(defaults) > s.noise.Room() {
			s.drawWaiting(draws)
		}
		s.noise.Ask(random.BatchOf(draws.Block, int(l.risk)), l.stream, defaults)
		s.waiting = append(s.waiting, waitingLoan{i, defaults})
	}
	s.drawWaiting(draws)
}

func (s *lgdSampler) drawWaiting(draws *source.Draws) {
	scores := s.noise.Scores(s.scores)
	mapped, end := 0, 0
	for k, w := range s.waiting {
		l, own := &s.loans[w.loan], scores[end:end+len(w.defaults)]
		if l.onSystematic != 0 {
			draws.Block.Systematic(s.systematic, int(l.risk), w.defaults)
			for i, noise := range own {
				own[i] = float64(l.onSystematic*s.systematic[i]) + float64(l.onNoise*noise)
			}
		}
		if end += len(own); k == len(s.waiting)-1 || s.loans[s.waiting[k+1].loan].shape != l.shape {
			s.betas[l.shape].Map(s.lgds[mapped:end], scores[mapped:end])
			mapped = end
		}
	}
	lgds := s.lgds
	for _, w := range s.waiting {
		l, losses := &s.loans[w.loan], s.losses[w.loan]
		for _, lgd := range lgds[:len(w.defaults)] {
			losses = append(losses, l.loss(lgd))
		}
		s.losses[w.loan], lgds = losses, lgds[len(w.defaults):]
	}
	s.waiting = s.waiting[:0]
}
