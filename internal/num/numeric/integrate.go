// Package numeric integrates and solves in one dimension, to a tolerance.
// gonum has only rules of fixed size, and no bracketing solver.
package numeric

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	ruleSize   = 10
	mostPanels = 200 // ends the work on an integrand whose own noise is above the tolerance
)

type rule struct{ nodes, weights [ruleSize]float64 }

var legendre = sync.OnceValue(func() *rule {
	r := &rule{}
	quad.Legendre{}.FixedLocations(r.nodes[:], r.weights[:], 0, 1)
	return r
})

func (r *rule) apply(f func(float64) float64, from, to float64) float64 {
	sum := 0.0
	for i, x := range r.nodes {
		sum += r.weights[i] * f(from+x*(to-from))
	}
	return sum * (to - from)
}

// panel is a stretch with the rule applied to each half. Its error is judged by
// how far their sum is from the rule on the whole, which overstates it.
type panel struct{ from, to, left, right, err float64 }

func (r *rule) panel(f func(float64) float64, from, to, whole float64) panel {
	middle := (from + to) / 2
	left, right := r.apply(f, from, middle), r.apply(f, middle, to)
	return panel{from, to, left, right, math.Abs(left + right - whole)}
}

// Integral integrates f from the least to the greatest of the finite points, to a
// relative tolerance, by halving the worst Gauss-Legendre panel again and again.
// The points between mark kinks and narrow peaks, which could otherwise be missed.
func Integral(f func(float64) float64, tolerance float64, points ...float64) float64 {
	r := legendre()
	points = slices.Compact(slices.Sorted(slices.Values(points)))
	var panels []panel
	for i, to := range points[1:] {
		panels = append(panels, r.panel(f, points[i], to, r.apply(f, points[i], to)))
	}
	for {
		var sum, size, err float64
		worst := 0
		for i, p := range panels {
			sum += p.left + p.right
			size += math.Abs(p.left) + math.Abs(p.right)
			err += p.err
			if p.err > panels[worst].err {
				worst = i
			}
		}
		if !(err > tolerance*size) || len(panels) >= mostPanels+len(points) {
			return sum
		}
		p := panels[worst]
		middle := (p.from + p.to) / 2
		panels[worst] = r.panel(f, p.from, middle, p.left)
		panels = append(panels, r.panel(f, middle, p.to, p.right))
	}
}
