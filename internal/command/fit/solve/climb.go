package solve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Box bounds a search in several coordinates, each of which should matter on a scale of about 1.
// The function must be defined a little beyond it. gonum's optimizers take no bounds, and a
// truncated likelihood often rises along a ridge for ever.
type Box struct {
	Low, High []float64
}

// Summit is where such a search ended.
type Summit struct {
	At    []float64
	Value float64 // -Inf if the function is undefined at the start
	// Covariance is the inverse of the curvature. It is nil at a bound, or where the function does not bend down.
	Covariance *mat.SymDense
}

// Climb is Newton's method on differences, damped as Levenberg's is. It stops when a
// step gains less than the tolerance. Where f is undefined it may be NaN or -Inf.
func Climb(f func([]float64) float64, start []float64, box Box, tolerance float64) Summit {
	const mostSteps = 200
	s := Summit{At: box.hold(slices.Clone(start))}
	if s.Value = f(s.At); !finite(s.Value) {
		return Summit{At: s.At, Value: math.Inf(-1)}
	}
	for range mostSteps {
		slope, bend, ok := differences(f, s.At, s.Value)
		if s.Covariance = nil; !ok {
			break
		}
		pinned := box.pin(s.At, slope, bend)
		var root mat.Cholesky
		if !pinned && root.Factorize(bend) {
			if s.Covariance = new(mat.SymDense); root.InverseTo(s.Covariance) != nil {
				s.Covariance = nil
			}
		}
		before := s.Value
		if s.step(f, box, slope, bend); s.Value-before < tolerance {
			break
		}
	}
	return s
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (b Box) hold(x []float64) []float64 {
	for i := range x {
		x[i] = max(b.Low[i], min(x[i], b.High[i]))
	}
	return x
}

// pin takes out of the step the coordinates that press against a bound, and reports whether there are any.
func (b Box) pin(x, slope []float64, bend *mat.SymDense) (pinned bool) {
	for i := range x {
		if x[i] == b.Low[i] && slope[i] < 0 || x[i] == b.High[i] && slope[i] > 0 {
			for j := range x {
				bend.SetSym(i, j, 0)
			}
			bend.SetSym(i, i, 1)
			slope[i], pinned = 0, true
		}
	}
	return pinned
}

// step moves uphill, with as little damping as gains anything.
func (s *Summit) step(f func([]float64) float64, box Box, slope []float64, bend *mat.SymDense) {
	const longest = 2
	size, next := mat.Norm(bend, 1)+floats.Norm(slope, 1), make([]float64, len(slope))
	for damping := 0.0; damping < 1e4*size; damping = max(8*damping, 1e-9*size) {
		damped := mat.NewSymDense(len(slope), nil)
		damped.CopySym(bend)
		for i := range slope {
			damped.SetSym(i, i, bend.At(i, i)+damping)
		}
		var root mat.Cholesky
		if !root.Factorize(damped) || root.SolveVecTo(mat.NewVecDense(len(next), next), mat.NewVecDense(len(slope), slope)) != nil {
			continue
		}
		if floats.Dot(next, slope) < 1e-13*math.Abs(s.Value) {
			return // the gain would be lost in rounding
		}
		floats.AddScaledTo(next, s.At, min(1, longest/floats.Norm(next, math.Inf(1))), next)
		if value := f(box.hold(next)); value > s.Value && finite(value) {
			s.At, s.Value = next, value
			return
		}
	}
}

// differences returns the gradient and minus the Hessian, with a smaller step where f ends close by.
func differences(f func([]float64) float64, x []float64, value float64) (slope []float64, bend *mat.SymDense, ok bool) {
	slope, bend = make([]float64, len(x)), mat.NewSymDense(len(x), nil)
	moved := make([]float64, len(x))
	for _, h := range []float64{5e-4, 5e-6} {
		at := func(by float64, coordinates ...int) float64 {
			copy(moved, x)
			for _, i := range coordinates {
				moved[i] += by
			}
			return f(moved)
		}
		for i := range x {
			up, down := at(h, i), at(-h, i)
			slope[i] = (up - down) / (2 * h)
			bend.SetSym(i, i, (2*value-up-down)/(h*h))
			for j := range i {
				bend.SetSym(i, j, ((2*value-at(h, i, j)-at(-h, i, j))/(h*h)-bend.At(i, i)-bend.At(j, j))/2)
			}
		}
		if finite(mat.Sum(bend)) {
			return slope, bend, true
		}
	}
	return nil, nil, false
}
