package copula

import (
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// keptStretches is how many distinct df a block remembers its 1/S for.
const keptStretches = 32

// mixerModel turns a field's normal variables into the scores of a t copula.
type mixerModel struct {
	byDrivers bool
	wiring    *wiring // of V's score: one common factor, or the graph's second copy
	common    *tMargin
	margins   []*tMargin // nil, or one for each risk
	slots     map[float64]int
	anchor    *anchor // nil without conditions
}

func (m *mixing) bind(f *field, r *roster, given []restriction) (*plan, error) {
	err := r.checkObligors(func(leader, risk int) string {
		if m.shape(target{index: leader}) != m.shape(target{index: risk}) {
			return "their df or skew differ"
		}
		return ""
	})
	if err != nil {
		return nil, err
	}
	direct := given[:min(len(given), 1)]
	mixer := &mixerModel{byDrivers: m.byDrivers, common: marginOf(m.shape(target{driver: true}))}
	mixer.slots = map[float64]int{mixer.common.DF: 0}
	for i := range m.shapes {
		margin := marginOf(m.shape(target{index: i}))
		if _, known := mixer.slots[margin.DF]; !known {
			mixer.slots[margin.DF] = len(mixer.slots) % keptStretches
		}
		mixer.margins = append(mixer.margins, margin)
	}
	if m.byDrivers {
		mixer.wiring = newWiring(f, r, "mixing ", direct)
	} else {
		mixer.wiring = newWiring(commonFactor(0, 1), &roster{}, "mixing ", nil)
	}
	model := &latentModel{wiring: newWiring(f, r, "", direct), mixing: mixer}
	p := model.plan(r)
	if len(direct) > 0 {
		mixer.anchor = newAnchor(direct[0], model)
		p.meetFirst(given)
	}
	return p, nil
}

func (m *mixerModel) marginOf(t target) *tMargin {
	if m.margins == nil || t.driver {
		return m.common
	}
	return m.margins[t.index]
}

// mixingOf is the variable whose score gives a target its V.
func (m *mixerModel) mixingOf(t target) target {
	if m.byDrivers {
		return t
	}
	return target{driver: true}
}

type mixer struct {
	*mixerModel
	normals   *normals
	stretches kernel.Columns
	keptDF    [keptStretches]float64 // 0 where the column is stale
	scratch   kernel.Columns
}

func (m *mixerModel) newMixer(batch *random.Batch) *mixer {
	return &mixer{
		mixerModel: m, normals: m.wiring.newNormals(batch),
		stretches: kernel.NewColumns(min(len(m.slots), keptStretches)), scratch: kernel.NewColumns(anchorColumns),
	}
}

// prepare may move the noises of latent, which must not have been combined yet.
func (m *mixer) prepare(latent *normals) {
	m.normals.drawNoises()
	if m.anchor != nil {
		m.anchor.apply(latent, m.normals, m.scratch)
	}
	m.normals.combineNoises()
	clear(m.keptDF[:])
}

// stretch returns a target's 1/S, or log S if its margin is heavy.
func (m *mixer) stretch(t target, margin *tMargin) []float64 {
	slot := 0
	if margin != m.common {
		slot = m.slots[margin.DF]
	}
	column := m.stretches.At(slot)
	if m.byDrivers || m.keptDF[slot] != margin.DF {
		m.keptDF[slot] = margin.DF
		margin.logShrinks().Map(column, m.normals.of(m.mixingOf(t)))
		if !margin.heavy() {
			kernel.Affine(column, column, -1, 0)
			kernel.Exp(column, column)
		}
	}
	return column
}

// shrink returns S under shared mixing.
func (m *mixer) shrink(margin *tMargin) []float64 {
	column := m.scratch.At(0)
	margin.logShrinks().Map(column, m.normals.factors.At(0))
	kernel.Exp(column, column)
	return column
}

func (m *mixer) scores(t target, normal []float64) []float64 {
	margin := m.marginOf(t)
	stretch, x, out := m.stretch(t, margin), m.scratch.At(0), m.scratch.At(1)
	if margin.Skew != 0 {
		kernel.Affine(x, normal, 1, margin.Skew)
		normal = x
	}
	if margin.heavy() {
		for i, z := range normal {
			x[i] = reachOf(z, stretch[i])
		}
	} else {
		kernel.Mul(x, normal, stretch)
	}
	margin.tables()(out, x, m.scratch.At(2))
	return out
}
