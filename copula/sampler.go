package copula

import (
	"math"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// Member is a risk, as a copula sees it.
type Member struct {
	// Name keys the risk's random numbers, so that they stay the same when other
	// risks come and go.
	Name string
	// Obligor, if set, takes the place of Name: its risks share one score.
	Obligor string
	// Flipped changes the sign of the score.
	Flipped bool
	// Cutoff, if set, is the score that [Block.Below] compares with.
	Cutoff *float64
}

// Sampler is a copula bound to its risks and conditions.
type Sampler struct {
	copula Copula
	list   *memberList
	plan   *plan
	tree   *tree        // nil without groups
	free   func() *plan // the plan without any condition

	direct, byRejection []restriction // the conditions, by how they are met
	probability         float64       // that all the conditions hold
	acceptance          float64       // the share of tries that rejection keeps

	samplerHandle
}

// plan is how a copula samples its risks.
type plan struct {
	newSource   func(*random.Batch) scoreSource
	factorModel *factorModel // nil unless the copula is built from normal variables
	// scoreTable maps a risk's variable to its score. It is nil unless the source is a variableSource.
	scoreTable func(risk int) *piecewise.Table

	// direct counts the conditions, from the rarest, that the source meets without rejection.
	direct int
	// probability is the chance of the last direct condition given the earlier ones.
	// Only that one can be a range; the earlier ones are single points.
	probability float64
}

// scoreSource makes the scores of a block. A column that it returns may be overwritten
// by the next call. Each draw's values depend on that draw's address alone.
type scoreSource interface {
	prepare() // draws what the risks share; it is called whenever the batch has moved
	scores(risk int) []float64
}

// NewSampler binds a copula to its risks, in order. Every draw will meet all the
// given conditions; a set that is too rare to sample is refused with its probability.
func NewSampler(c Copula, members []Member, given []Condition) (*Sampler, error) {
	s := &Sampler{copula: c, list: newMemberList(members), acceptance: 1}
	if err := s.list.checkNames(); err != nil {
		return nil, err
	}
	if turned, ok := c.(survival); ok {
		s.copula = turned.Copula
		for i := range s.list.members {
			s.list.members[i].Flipped = !members[i].Flipped
		}
	}
	restrictions, err := resolve(given, s.list, s.Drivers())
	if err != nil {
		return nil, err
	}
	if s.plan, err = s.copula.bind(s.list, restrictions); err != nil {
		return nil, err
	}
	s.free = sync.OnceValue(func() *plan {
		free, _ := s.copula.bind(s.list, nil) // It has just been bound with more to refuse.
		return free
	})
	s.direct, s.byRejection = restrictions[:s.plan.direct], restrictions[s.plan.direct:]
	if err := s.findProbability(); err != nil {
		return nil, err
	}
	return s.withHooks(), nil
}

// Drivers names the drivers, in the order given to [NewGraph].
func (s *Sampler) Drivers() []string {
	if s.tree != nil {
		return s.tree.driverNames()
	}
	if g := s.graph(); g != nil {
		return slices.Clone(g.names)
	}
	return nil
}

func (s *Sampler) graph() *graph {
	if e, ok := s.copula.(*elliptical); ok {
		g, _ := e.structure.(*graph)
		return g
	}
	return nil
}

// Given returns the probability of the conditions, and whether there are any. It is
// 0 if one of them is at a level, and an estimate if [Sampler.Acceptance] is below 1.
func (s *Sampler) Given() (probability float64, conditioned bool) {
	return s.probability, len(s.direct)+len(s.byRejection) > 0
}

// Acceptance is the share of tries that meet the conditions: 1 unless some are
// sampled by rejection.
func (s *Sampler) Acceptance() float64 { return s.acceptance }

// Span is the range to which conditions on a member, or on another of its obligor,
// confine its score in the first period. An end that they leave open is infinite.
func (s *Sampler) Span(member int) (lo, hi float64) {
	if s.tree != nil {
		return s.spanOf(s.tree.risks[member])
	}
	span := scoreRange{math.Inf(-1), math.Inf(1)}
	for _, r := range slices.Concat(s.direct, s.byRejection) {
		if !r.driver && r.period == 0 && r.index == s.list.leaders[member] {
			span = scoreRange{max(span.lo, r.lo), min(span.hi, r.hi)}
		}
	}
	if s.list.members[member].Flipped {
		span = span.mirrored()
	}
	return span.lo, span.hi
}

// Pair is the dependence between two members' scores, before any condition. For
// two in different groups of a tree, it is that between the groups' totals.
func (s *Sampler) Pair(i, j int) Pair {
	if s.tree != nil {
		return s.tree.pair(i, j)
	}
	pair := Pair{law: gaussianPair(1)}
	if s.list.leaders[i] != s.list.leaders[j] {
		pair = s.copula.Pair(i, j)
	}
	return pair.Flip(s.list.members[i].Flipped, s.list.members[j].Flipped)
}

// Quadratic is w′ R w, where R holds the correlation parameters of the members'
// scores. It reports false unless the copula is Gaussian or t. Its cost follows the
// number of loadings. In a tree, a group's weight is the square root of its own form.
func (s *Sampler) Quadratic(weights []float64) (float64, bool) {
	if s.tree != nil {
		return s.tree.quadratic(weights)
	}
	if _, ok := s.copula.(*elliptical); !ok {
		return 0, false
	}
	return s.variance(weights), true
}

// variance is that of a weighted sum of the members' normal variables.
func (s *Sampler) variance(weights []float64) float64 {
	pooled := make([]float64, len(weights))
	for i, w := range weights {
		if s.list.members[i].Flipped {
			w = -w
		}
		pooled[s.list.leaders[i]] += w
	}
	return s.plan.factorModel.variance(pooled)
}
