package loans

import (
	"math"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/credit"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/marginals"
)

// caches hold what the laws of many loans share.
type caches struct {
	cycles  cache[cycleKey, *credit.Cycle]
	futures cache[futureKey, future]
	grids   cache[gridKey, *scoreGrid]
	shapes  cache[betaShape, *tabulatedBeta]
}

// cache works each value out once. It is safe for concurrent use.
type cache[K comparable, V any] struct{ values sync.Map }

func (c *cache[K, V]) get(key K, workOut func() V) V {
	value, known := c.values.Load(key)
	if !known {
		value, _ = c.values.LoadOrStore(key, sync.OnceValue(workOut))
	}
	return value.(func() V)()
}

type cycleKey struct {
	points      int
	persistence float64
}

type futureKey struct {
	cycleKey
	rating       int
	pd, rSquared float64
}

// future is where a borrower may be after the last period.
type future struct {
	ratings  []float64 // the chance of each; for an unrated borrower, of survival and of default
	defaults []float64 // the chance of a default with the systematic part at each point of a credit.Cycle
}

// Following borrowers through the periods may take so many multiplications in all (a few
// seconds), or else so many for each (a millisecond). Beyond that the draws are quicker.
const (
	mostWork     = 2e9
	mostWorkEach = 2e6
)

// lawOf returns what is known of a loan's loss over all the periods.
//
// Independent periods need only a power of the transition matrix. A persistent cycle
// bunches the bad periods, and an LGD that loads on it is highest when defaults are
// likeliest. Both can be integrated under a Gaussian copula, and are left to the draws otherwise.
func (b *book) lawOf(risk int) source.Law {
	l, periods := b.loanOf(risk), max(b.job.Periods, 1)
	who := b.borrowers[l.borrower]
	rSquared, persistence, gaussian := hooks.Of(b.job.Dependence.Sampler).Systematic(risk)
	var loading float64
	if l.random != fixedLGD {
		loading = b.lgdLoading(risk)
	}
	if periods == 1 {
		persistence = 0
	}
	switch independent := persistence == 0 && loading == 0; {
	case independent && periods == 1:
		return source.Law{Exact: b.job.Risks[risk].Loss}
	case independent && who.rating == unrated:
		return source.Law{Exact: b.withChanceOfDefault(risk, -math.Expm1(float64(periods)*math.Log1p(-who.pd)))}
	case independent:
		return source.Law{Exact: b.endingAt(risk, b.afterIndependentPeriods(who.rating))}
	}

	thresholds, from := b.thresholds, who.rating
	if from == unrated {
		thresholds, from = [][]float64{credit.Thresholds([]float64{1 - who.pd, who.pd})}, 0
	}
	points, fits := credit.CyclePoints(persistence, math.Sqrt(rSquared), loading)
	work := float64(periods) * float64(len(thresholds)*points*(points+len(thresholds)))
	if !gaussian || !fits || work > max(mostWorkEach, mostWork/float64(len(b.borrowers))) {
		return source.Law{}
	}
	key := cycleKey{points, persistence}
	cycle := b.cycles.get(key, func() *credit.Cycle { return credit.NewCycle(points, persistence) })
	f := b.futures.get(futureKey{key, who.rating, who.pd, rSquared}, func() (f future) {
		f.ratings, f.defaults = cycle.Follow(thresholds, from, periods, rSquared)
		return f
	})
	if loading == 0 {
		return source.Law{Exact: b.endingAt(risk, f.ratings)}
	}
	if law := b.newDownturn(risk, cycle, loading, f); law != nil {
		return source.Law{Exact: law}
	}
	return source.Law{}
}

// OnePeriod returns a function that gives each risk's distribution in one period, or nil if only
// draws can tell. That is the risk's own Loss, unless its LGD loads on the drivers.
func OnePeriod(j *job.Job) func(risk int) source.Distribution {
	single := *j
	single.Periods = 1
	lawOf := sync.OnceValue(func() func(int) source.Law { return Stages(&single, marginals.NewTables())[0].Law })
	return func(risk int) source.Distribution {
		if numbers := jobfile.Of(j).Risks[risk].Marginal.Numbers; numbers["lgd_loading"] == 0 || numbers["lgd_sd"] == 0 {
			return j.Risks[risk].Loss
		}
		return lawOf()(risk).Exact
	}
}

func (b *book) afterIndependentPeriods(rating int) []float64 {
	return b.futures.get(futureKey{rating: rating}, func() future {
		return future{ratings: credit.After(b.file.Ratings.Transitions, rating, b.job.Periods)}
	}).ratings
}

// endingAt returns the loss of a loan that ends at each rating with these chances.
func (b *book) endingAt(risk int, chances []float64) *marginals.Loss {
	written := b.file.Risks[risk]
	if written.Marginal.Family == jobfile.LoanFamily {
		return b.withChanceOfDefault(risk, chances[len(chances)-1])
	}
	spec, scale := *written.Marginal, *b.file.Ratings.Scale()
	scale.Transitions = slices.Repeat([][]float64{chances}, len(chances))
	spec.Ratings = &scale
	return lossOf(spec, written.Weight)
}
