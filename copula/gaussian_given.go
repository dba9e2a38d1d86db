package copula

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// determined is the standard deviation below which earlier conditions are taken to
// fix a score. A singular matrix is factored to about this accuracy.
const determined = 1e-6

// gaussianCondition meets one condition. A score is a weighted sum of independent
// noises, so it is their component in one direction. That component is set to a
// value, or mapped into a range, and the other components stay as drawn.
type gaussianCondition struct {
	direction []term
	value     float64
	truncate  func() *piecewise.Table // maps a free score into the range; nil for a value
}

func (p gaussianCondition) apply(n *normals, scratch kernel.Columns) {
	from, to := scratch.At(0), scratch.At(1)
	n.project(from, p.direction)
	if p.truncate == nil {
		kernel.Affine(to, from, 0, p.value)
	} else {
		p.truncate().Map(to, from)
	}
	n.setComponent(p.direction, from, to)
}

// bindGaussian meets every condition at a level, and the rarest range. Each score
// is a direction among the noises. Gram-Schmidt splits it into a part that earlier
// conditions fix and a new, independent part, which is then set.
func bindGaussian(f *factorModel, r *memberList, given []restriction) (*plan, error) {
	direct := 0
	for direct < len(given) && (direct == 0 || given[direct-1].isPoint()) {
		direct++
	}
	m := &latentModel{streams: newModelStreams(f, r, "", given[:direct])}
	probability := 1.0
	for k, c := range given[:direct] {
		direction, mean := m.streams.direction(c.target, c.period), 0.0
		for _, earlier := range m.conditions {
			mean += earlier.value * removeComponent(direction, earlier.direction)
		}
		sd := floats.Norm(direction, 2)
		if sd < determined && c.lo-determined <= mean && mean <= c.hi+determined {
			continue
		}
		w := scoreRange{(c.lo - mean) / sd, (c.hi - mean) / sd}
		if sd < determined || math.Abs(w.lo) > farthestScore && c.isPoint() || w.probability() < rarestLevel/2 && !c.isPoint() {
			return nil, c.refuse("the condition on %q cannot hold%s: its probability is 0", c.name, togetherWith(given[:k]))
		}
		floats.Scale(1/sd, direction)
		next := gaussianCondition{direction: sparse(direction), value: w.lo}
		if !c.isPoint() {
			probability, next.truncate = w.probability(), tabulateOverScores(w.truncateScore())
		}
		m.conditions = append(m.conditions, next)
	}
	p := m.plan(r)
	p.direct, p.probability = direct, probability
	return p, nil
}

// removeComponent takes a direction of unit length out of v, and returns how much there was.
func removeComponent(v []float64, direction []term) float64 {
	component := 0.0
	for _, t := range direction {
		component += t.weight * v[t.index]
	}
	for _, t := range direction {
		v[t.index] -= component * t.weight
	}
	return component
}
