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

// pin sets the noises' component in one direction, to a value or into a range.
type pin struct {
	direction []term
	value     float64
	squeeze   func() *piecewise.Table // nil for a value
}

func (p pin) apply(n *normals, scratch kernel.Columns) {
	from, to := scratch.At(0), scratch.At(1)
	n.along(from, p.direction)
	if p.squeeze == nil {
		kernel.Affine(to, from, 0, p.value)
	} else {
		p.squeeze().Map(to, from)
	}
	n.move(p.direction, from, to)
}

// bindGaussian meets every condition at a level, and the rarest range. Each score
// is a direction among the noises. Gram-Schmidt splits it into a part that earlier
// conditions fix and a new, independent part, which is then pinned.
func bindGaussian(f *field, r *roster, given []restriction) (*plan, error) {
	met := 0
	for met < len(given) && (met == 0 || given[met-1].isPoint()) {
		met++
	}
	m := &latentModel{wiring: newWiring(f, r, "", given[:met])}
	probability := 1.0
	for k, c := range given[:met] {
		direction, mean := m.wiring.direction(c.target), 0.0
		for _, earlier := range m.pins {
			mean += earlier.value * removeComponent(direction, earlier.direction)
		}
		sd := floats.Norm(direction, 2)
		if sd < determined && c.lo-determined <= mean && mean <= c.hi+determined {
			continue
		}
		w := window{(c.lo - mean) / sd, (c.hi - mean) / sd}
		if sd < determined || math.Abs(w.lo) > farthestScore && c.isPoint() || w.probability() < rarestLevel/2 && !c.isPoint() {
			return nil, c.refuse("the condition on %q cannot hold%s: its probability is 0", c.name, together(given[:k]))
		}
		floats.Scale(1/sd, direction)
		next := pin{direction: sparse(direction), value: w.lo}
		if !c.isPoint() {
			probability, next.squeeze = w.probability(), overScores(w.squeezeScore())
		}
		m.pins = append(m.pins, next)
	}
	p := m.plan(r)
	p.met, p.probability = met, probability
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
