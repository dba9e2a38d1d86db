package copula

import (
	"fmt"
	"sync"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// elliptical is a Gaussian copula, or with mixing a t copula.
type elliptical struct {
	structure Structure
	mixing    *mixing
}

func (e *elliptical) String() string {
	if e.mixing == nil {
		return "gaussian copula " + e.structure.describe()
	}
	return fmt.Sprintf("t copula (%s) %s", e.mixing, e.structure.describe())
}

func (e *elliptical) Pair(i, j int) Pair {
	rho := e.structure.Correlation(i, j)
	if e.mixing == nil {
		return Pair{law: gaussianPair(rho)}
	}
	return Pair{law: e.mixing.pair(i, j, rho)}
}

func (e *elliptical) CDF(u ...float64) (float64, bool) { return pairCDF(e, e.structure.size(), u) }

func (e *elliptical) bind(r *memberList, given []restriction) (*plan, error) {
	if err := r.checkSize(e, e.structure.size()); err != nil {
		return nil, err
	}
	f, err := e.structure.factorModel(r)
	if err != nil {
		return nil, err
	}
	if err := checkHeldNoises(f, given); err != nil {
		return nil, err
	}
	if e.mixing == nil {
		return bindGaussian(f, r, given)
	}
	return e.mixing.bind(f, r, given)
}

// latentModel samples a factor model: it draws the noises, moves them to meet any
// conditions, combines them, and under a t copula mixes the result.
type latentModel struct {
	streams    *modelStreams
	conditions []gaussianCondition // of a Gaussian copula; a t copula's is in mixing
	mixing     *mixerModel         // nil for a Gaussian copula
	classes    func() *classes
	book       func() *book
}

func (m *latentModel) plan(r *memberList) *plan {
	m.classes = sync.OnceValue(func() *classes { return m.classify(r) })
	m.book = sync.OnceValue(func() *book { return m.listObligors(r, m.classes()) })
	return &plan{newSource: m.newSource, factorModel: m.streams.factorModel}
}

// latentSource is one block's scoreSource for a latentModel.
type latentSource struct {
	*latentModel
	normals  *normals
	mixer    *mixer
	rates    *rates
	defaults defaults
	scratch  kernel.Columns
}

func (m *latentModel) newSource(batch *random.Batch) scoreSource {
	s := &latentSource{
		latentModel: m, normals: m.streams.newNormals(batch), rates: m.classes().newRates(), scratch: kernel.NewColumns(2),
		defaults: defaults{book: m.book()},
	}
	if m.mixing != nil {
		s.mixer = m.mixing.newMixer(batch)
	}
	return s
}

func (s *latentSource) prepare() {
	s.normals.drawNoises()
	if s.normals.batch.Period() == 0 { // The conditions of all periods are met at the start.
		for _, p := range s.conditions {
			p.apply(s.normals, s.scratch)
		}
	}
	if s.mixer != nil {
		s.mixer.prepare(s.normals)
	}
	s.normals.combineNoises()
	clear(s.rates.ready)
	s.defaults.ready = false
}

func (s *latentSource) scores(risk int) []float64 { return s.of(target{index: risk}) }

func (s *latentSource) variable(risk int) []float64 {
	return s.mixer.variable(target{index: risk}, s.normals.of(target{index: risk}))
}

func (s *latentSource) driver(i int) []float64 { return s.of(target{index: i, driver: true}) }

func (s *latentSource) of(t target) []float64 {
	if s.mixer == nil {
		return s.normals.of(t)
	}
	return s.mixer.scores(t, s.normals.of(t))
}
