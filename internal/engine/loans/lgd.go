package loans

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/num/credit"
	"github.com/riskagg/aggregate/internal/parallel"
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
	number         int32 // among the loans with a random LGD
	shape          int32 // loans with the same beta distribution have the same number
	stream         random.Stream
	onNoise        float64         // √(1 − b²)
	onFactors      []hooks.Loading // −b S; nil if b is 0
	terms          *terms          // nil if it has none
}

// terms act on exposure × LGD. Those that a loan lacks have no effect.
type terms struct{ exposure, franchise, deductible, limit float64 }

type betaShape struct{ alpha, beta float64 }

func (b *book) shapeOf(risk int) (shape betaShape) {
	numbers := b.file.Risks[risk].Marginal.Numbers
	shape.alpha, shape.beta = credit.BetaShape(numbers["lgd"], numbers["lgd_sd"])
	return shape
}

// lgdLoading is 0 for a loan that loads on no driver, which has no systematic part.
func (b *book) lgdLoading(risk int) float64 {
	if share, _, _ := hooks.Of(b.job.Dependence.Sampler).Systematic(risk); share == 0 {
		return 0
	}
	return b.file.Risks[risk].Marginal.Numbers["lgd_loading"]
}

// randomLGDOf also returns the amount by which an LGD, or what its terms make of it, is multiplied to give the loss.
func (b *book) randomLGDOf(risk int, l loan) (r randomLGD, amount float64) {
	written := b.file.Risks[risk]
	numbers := written.Marginal.Numbers
	r = randomLGD{risk: int32(risk), borrower: l.borrower, number: l.random, stream: random.StreamOf("lgd", written.Name), onNoise: 1}
	if loading, copula := b.lgdLoading(risk), hooks.Of(b.job.Dependence.Sampler); loading != 0 {
		rSquared, _, _ := copula.Systematic(risk)
		r.onNoise, r.onFactors, b.anyLoaded = math.Sqrt(1-loading*loading), copula.Loadings(risk), true
		for i := range r.onFactors {
			r.onFactors[i].Weight *= -loading / math.Sqrt(rSquared)
		}
	}
	exposure := numbers["exposure"] * cmp.Or(written.Marginal.Inflation, 1)
	limit, limited := numbers["limit"]
	if !limited {
		limit = math.Inf(1)
	}
	if t := (terms{exposure, numbers["franchise"], numbers["deductible"], limit}); limited || t.franchise > 0 || t.deductible > 0 {
		r.terms = &t
		return r, written.Weight
	}
	return r, exposure * written.Weight
}

func (t *terms) apply(lgd float64) float64 {
	amount := float64(lgd * t.exposure)
	if amount <= t.franchise {
		return 0
	}
	return min(max(amount-t.deductible, 0), t.limit)
}

// runOf numbers runs of borrowers, each so short that its defaults and losses in a block fit the processor's cache.
func runOf(borrower int32) int32 { return borrower / 1024 }

// sortByShape puts a run's loans of one beta distribution together, so that one table maps many LGDs at a time.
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
	slices.SortStableFunc(b.random, func(x, y randomLGD) int {
		return int(cmp.Or(runOf(x.borrower)-runOf(y.borrower), x.shape-y.shape, x.borrower-y.borrower))
	})
	layEndToEnd(b.random, func(l *randomLGD) *[]hooks.Loading { return &l.onFactors })
	b.betas = sync.OnceValue(func() []marginals.Mapper {
		mappers := make([]marginals.Mapper, len(shapes))
		parallel.For(len(shapes), func(i int) { mappers[i] = b.tables.Mapper(shapes[i].loss()) })
		return mappers
	})
}

func (s betaShape) loss() *marginals.Loss {
	return lossOf(marginals.Spec{Family: "beta", Numbers: map[string]float64{"alpha": s.alpha, "beta": s.beta}}, 1)
}
