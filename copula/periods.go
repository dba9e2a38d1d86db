package copula

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// A draw may span several periods. Every period has random numbers of its own and
// the same law. Only the drivers remember the period before: a driver's own part
// (what its parents leave unexplained) follows the autoregression
//
//	e(t) = φ e(t − 1) + √(1 − φ²) × new noise,
//
// where φ is its persistence.

// mostHeldNoises bounds the columns that a block keeps for conditions on later periods: 80 MB.
const mostHeldNoises = 20_000

// NextPeriod moves the block's draws on to their next period. Load and Pick start at the first.
func (b *Block) NextPeriod() {
	b.enter(b.batch.Period() + 1)
}

// enter draws a period, counted from 0, at the batch's addresses. The periods must come in order.
func (b *Block) enter(period int) {
	b.batch.SetPeriod(period)
	clear(b.groups.drawn)
	if s := b.sampler; s.plan.factorModel == nil && len(s.direct) > 0 {
		// Such a source meets its one condition whenever it is prepared, so other periods need another.
		if b.conditioned == nil {
			b.conditioned = b.source
		}
		if b.source = b.conditioned; period != s.direct[0].period {
			if b.free == nil {
				b.free = s.free().newSource(b.batch)
			}
			b.source = b.free
		}
	}
	if t := b.sampler.tree; t == nil || !t.forRanking {
		b.source.prepare()
	}
}

func (h samplerHooks) Systematic(member int) (share, persistence float64, isScore bool) {
	s, member := h.locate(member)
	g := s.graph()
	if g == nil {
		return 0, 0, false
	}
	l := &g.risks[member]
	if g.memory != nil {
		persistence = g.memory.sharedBy(l.loadings)
	}
	return 1 - l.own*l.own, persistence, s.copula.(*elliptical).mixing == nil
}

func (h samplerHooks) Loadings(member int) (loadings []hooks.Loading) {
	s, member := h.locate(member)
	if g := s.graph(); g != nil {
		for _, l := range g.risks[member].loadings {
			loadings = append(loadings, hooks.Loading{Factor: l.index, Weight: l.weight})
		}
	}
	return loadings
}

func (h blockHooks) Factors(member int) kernel.Columns {
	b, _ := h.locate(member)
	if b.sampler.graph() == nil {
		return kernel.Columns{}
	}
	return b.latent.normals.factors
}

// memory is how a graph's drivers carry over from one period to the next.
type memory struct {
	*graph
	persistence []float64 // of each driver's own part
	innovation  [][]term  // each driver's weights on the new noises of a later period
	// inherited is the persistence of a driver's whole score, or NaN if its own
	// part and its ancestors' differ in theirs.
	inherited []float64
}

// remember gives the graph a memory, unless no driver persists.
func (b *graphBuilder) remember(drivers []Node, rho [][]float64) {
	if !slices.ContainsFunc(drivers, func(d Node) bool { return d.Persistence != 0 }) {
		return
	}
	n := len(drivers)
	m := &memory{graph: b.graph, persistence: make([]float64, n), innovation: make([][]term, n), inherited: make([]float64, n)}
	var roots []int
	for i, d := range drivers {
		if !(math.Abs(d.Persistence) <= 1) {
			b.errs = append(b.errs, refuse("persistence", "the persistence of %q is %v; it must be from -1 to 1", d.Name, d.Persistence).ofDriver(d.Name))
			return
		}
		m.persistence[i], m.innovation[i] = d.Persistence, scaled(b.ownNoise[i], math.Sqrt(1-d.Persistence*d.Persistence))
		if len(d.Loadings) == 0 {
			roots = append(roots, i)
		}
	}
	for _, i := range b.order {
		m.inherited[i] = m.persistence[i]
		if len(b.parents[i]) > 0 && m.sharedBy(b.parents[i]) != m.persistence[i] {
			m.inherited[i] = math.NaN()
		}
	}
	if rho != nil && slices.ContainsFunc(roots, func(i int) bool { return m.persistence[i] != m.persistence[roots[0]] }) && !m.correlateInnovations(roots, rho) {
		b.errs = append(b.errs, refuse("driver_rho", "drivers cannot keep these correlations in every period while their persistences differ so much; "+
			"bring the persistences of strongly correlated drivers closer together"))
	}
	b.memory = m
}

// correlateInnovations keeps the roots' correlations ρ in every period although their
// persistences differ. Their new parts then need the covariances ρij (1 − φi φj), and
// it reports false if no variables have those.
func (m *memory) correlateInnovations(roots []int, rho [][]float64) bool {
	sd := func(k int) float64 { return math.Sqrt(1 - m.persistence[roots[k]]*m.persistence[roots[k]]) }
	needed := correlation.Filled(len(roots), func(i, j int) float64 {
		covariance := rho[i][j] * (1 - m.persistence[roots[i]]*m.persistence[roots[j]])
		if covariance == 0 {
			return 0
		}
		return covariance / (sd(i) * sd(j))
	})
	root, err := correlation.Factor(needed)
	if err != nil {
		return false
	}
	for k, row := range root.Rows {
		m.innovation[roots[k]] = nil
		for _, t := range sparse(row) {
			m.innovation[roots[k]] = append(m.innovation[roots[k]], term{roots[root.Owners[t.index]], t.weight * sd(k)})
		}
	}
	return true
}

func scaled(terms []term, factor float64) []term {
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].weight *= factor
	}
	return terms
}

// sharedBy returns the persistence that some drivers' scores have in common: 0 if there are none, and NaN if they differ.
func (m *memory) sharedBy(drivers []term) float64 {
	if len(drivers) == 0 {
		return 0
	}
	first := m.inherited[drivers[0].index]
	if slices.ContainsFunc(drivers, func(t term) bool { return m.inherited[t.index] != first }) {
		return math.NaN()
	}
	return first
}

// combine makes a period's drivers from its noises. own holds their own parts from the period before, and is updated.
func (m *memory) combine(drivers, own, noises kernel.Columns, period int) {
	for _, i := range m.order {
		if period == 0 {
			clear(own.At(i))
			addTerms(own.At(i), noises, m.ownNoise[i], 1)
		} else {
			kernel.Affine(own.At(i), own.At(i), m.persistence[i], 0)
			addTerms(own.At(i), noises, m.innovation[i], 1)
		}
		copy(drivers.At(i), own.At(i))
		addTerms(drivers.At(i), drivers, m.parents[i], 1)
	}
}

// addNoiseWeights turns loadings on the drivers of one period into weights on the
// noises of that period and those before. Each period has stride noises in weights.
func (m *memory) addNoiseWeights(weights []float64, stride int, loadings []term, period int) {
	onOwnParts := make([]float64, len(m.names))
	for _, l := range loadings {
		onOwnParts[l.index] = l.weight
	}
	for _, i := range slices.Backward(m.order) {
		for _, parent := range m.parents[i] {
			onOwnParts[parent.index] += onOwnParts[i] * parent.weight
		}
	}
	for i, weight := range onOwnParts {
		for earlier := period; earlier >= 0 && weight != 0; earlier, weight = earlier-1, weight*m.persistence[i] {
			terms := m.innovation[i]
			if earlier == 0 {
				terms = m.ownNoise[i]
			}
			for _, t := range terms {
				weights[earlier*stride+t.index] += weight * t.weight
			}
		}
	}
}

// lastPeriod is the latest that any of some conditions is on.
func lastPeriod(given []restriction) (last int) {
	for _, r := range given {
		last = max(last, r.period)
	}
	return last
}

// checkHeldNoises refuses conditions for which a block would have to keep too many periods' noises.
func checkHeldNoises(f *factorModel, given []restriction) error {
	for _, r := range given {
		if count := (r.period + 1) * len(f.noises); r.period > 0 && count > mostHeldNoises {
			return r.refuse("a condition in period %d keeps %d drivers or correlated risks for each period up to it; that makes %d, and the limit is %d",
				r.period+1, len(f.noises), count, mostHeldNoises)
		}
	}
	return nil
}

// independentPrefix counts the conditions, from the rarest, that are independent
// of each other because each has a period to itself and nothing persists.
func independentPrefix(f *factorModel, given []restriction) int {
	for k, r := range given {
		if k > 0 && f.memory != nil || slices.ContainsFunc(given[:k], func(earlier restriction) bool { return earlier.period == r.period }) {
			return k
		}
	}
	return len(given)
}
