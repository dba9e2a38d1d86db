package copula

import (
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// cachedDFs is how many distinct df a block remembers its 1/S for.
const cachedDFs = 32

// mixerModel turns a factor model's normal variables into the scores of a t copula.
type mixerModel struct {
	byDrivers  bool
	streams    *modelStreams   // draws V's score, from one common factor or from the graph's second copy
	common     *tMargin        // of the drivers, and of risks with no df or skew of their own
	margins    []*tMargin      // nil, or one for each risk
	slots      map[float64]int // maps a df to its column among a mixer's multipliers
	conditions []*tCondition   // independent of each other
}

func (m *mixing) bind(f *factorModel, r *memberList, given []restriction) (*plan, error) {
	err := r.checkObligors(func(leader, risk int) string {
		if m.shape(target{index: leader}) != m.shape(target{index: risk}) {
			return "their df or skew differ"
		}
		return ""
	})
	if err != nil {
		return nil, err
	}
	direct := given[:independentPrefix(f, given)]
	mixer := &mixerModel{byDrivers: m.byDrivers, common: marginOf(m.shape(target{driver: true}))}
	mixer.slots = map[float64]int{mixer.common.DF: 0}
	for i := range m.shapes {
		margin := marginOf(m.shape(target{index: i}))
		if _, known := mixer.slots[margin.DF]; !known {
			mixer.slots[margin.DF] = len(mixer.slots) % cachedDFs
		}
		mixer.margins = append(mixer.margins, margin)
	}
	if m.byDrivers {
		mixer.streams = newModelStreams(f, r, "mixing ", direct)
	} else {
		mixer.streams = newModelStreams(commonFactor(0, 1), &memberList{}, "mixing ", nil)
		mixer.streams.periods = lastPeriod(direct) + 1
	}
	model := &latentModel{streams: newModelStreams(f, r, "", direct), mixing: mixer}
	p := model.plan(r)
	p.scoreTable = func(risk int) *piecewise.Table { return mixer.marginOf(target{index: risk}).scoreTable() }
	p.direct, p.probability = len(direct), 1
	for _, c := range direct {
		mixer.conditions = append(mixer.conditions, newTCondition(c, model))
		p.probability *= c.probability()
	}
	return p, nil
}

func (m *mixerModel) marginOf(t target) *tMargin {
	if m.margins == nil || t.driver {
		return m.common
	}
	return m.margins[t.index]
}

// mixingTarget is the variable whose score gives a target its V.
func (m *mixerModel) mixingTarget(t target) target {
	if m.byDrivers {
		return t
	}
	return target{driver: true}
}

// mixer holds a block of a t copula's mixing variables.
type mixer struct {
	*mixerModel
	normals     *normals
	multipliers kernel.Columns
	cachedDF    [cachedDFs]float64 // 0 where the column is stale
	scratch     kernel.Columns
}

func (m *mixerModel) newMixer(batch *random.Batch) *mixer {
	return &mixer{
		mixerModel: m, normals: m.streams.newNormals(batch),
		multipliers: kernel.NewColumns(min(len(m.slots), cachedDFs)), scratch: kernel.NewColumns(tConditionColumns),
	}
}

// prepare may move the noises of latent, which must not have been combined yet.
func (m *mixer) prepare(latent *normals) {
	m.normals.drawNoises()
	if latent.batch.Period() == 0 {
		for _, c := range m.conditions {
			c.apply(latent, m.normals, m.scratch)
		}
	}
	m.normals.combineNoises()
	clear(m.cachedDF[:])
}

// multiplier returns the 1/S that turns a target's Z + skew into T, or log S if its margin is heavy.
func (m *mixer) multiplier(t target, margin *tMargin) []float64 {
	slot := 0
	if margin != m.common {
		slot = m.slots[margin.DF]
	}
	column := m.multipliers.At(slot)
	if m.byDrivers || m.cachedDF[slot] != margin.DF {
		m.cachedDF[slot] = margin.DF
		margin.logSTable().Map(column, m.normals.of(m.mixingTarget(t)))
		if !margin.heavy() {
			kernel.ScaledExp(column, column, -1, 1, 0)
		}
	}
	return column
}

// divisor returns S = √(W/df), where all risks share one V.
func (m *mixer) divisor(margin *tMargin) []float64 {
	column := m.scratch.At(0)
	margin.logSTable().Map(column, m.normals.factors.At(0))
	kernel.Exp(column, column)
	return column
}

func (m *mixer) scores(t target, normal []float64) []float64 {
	out := m.scratch.At(1)
	m.marginOf(t).scoreTable().Map(out, m.variable(t, normal))
	return out
}

// variable returns a target's T, or asinh(T) if its margin is heavy.
func (m *mixer) variable(t target, normal []float64) []float64 {
	margin := m.marginOf(t)
	multiplier, x := m.multiplier(t, margin), m.scratch.At(0)
	if margin.Skew != 0 {
		kernel.Affine(x, normal, 1, margin.Skew)
		normal = x
	}
	if margin.heavy() {
		for i, z := range normal {
			x[i] = asinhOfRatio(z, multiplier[i])
		}
	} else {
		kernel.Mul(x, normal, multiplier)
	}
	return x
}
