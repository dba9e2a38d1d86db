package correlation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	reportedChanges = 5
	newtonSteps     = 100  // about six are needed
	diagonalError   = 1e-9 // at which Newton's method stops; scaling removes it
)

var errNoConvergence = errors.New("the search for the nearest correlation matrix did not converge")

// Repair is the nearest correlation matrix to an invalid one.
type Repair struct {
	Matrix   [][]float64
	Smallest float64  // eigenvalue, before the repair
	Distance float64  // Frobenius
	Changes  []Change // the largest few, largest first
}

// Change is one repaired entry, with I < J.
type Change struct {
	I, J     int
	From, To float64
}

// Nearest finds the correlation matrix nearest to m in the Frobenius norm, the
// problem of Higham (2002). The solution is unique: it is the positive part of
// m + diag(y), for the y that gives it a unit diagonal. Newton's method finds y
// (Qi and Sun, 2006) with a tenth of the decompositions of alternating projections.
func Nearest(m [][]float64) (*Repair, error) {
	if len(m) > MaxRepaired {
		return nil, fmt.Errorf("the matrix has %d rows; at most %d can be repaired", len(m), MaxRepaired)
	}
	if err := checkEntries(m, MaxRepaired); err != nil {
		return nil, err
	}
	at, err := project(m, make([]float64, len(m)))
	if err != nil {
		return nil, err
	}
	repair := &Repair{Smallest: at.values[0]}
	for step := 0; floats.Norm(at.excess, math.Inf(1)) > diagonalError; step++ {
		if step == newtonSteps {
			return nil, errNoConvergence
		}
		if at, err = at.improve(m); err != nil {
			return nil, err
		}
	}
	repair.Matrix = at.correlations()
	repair.compare(m)
	return repair, nil
}

func (r *Repair) compare(original [][]float64) {
	size := func(c Change) float64 { return math.Abs(c.To - c.From) }
	squares := 0.0
	for i, row := range original {
		for j := i + 1; j < len(row); j++ {
			change := Change{I: i, J: j, From: row[j], To: r.Matrix[i][j]}
			squares += 2 * size(change) * size(change)
			if size(change) > diagonalError {
				r.Changes = append(r.Changes, change)
			}
		}
	}
	r.Distance = math.Sqrt(squares)
	slices.SortStableFunc(r.Changes, func(a, b Change) int { return cmp.Compare(size(b), size(a)) })
	r.Changes = slices.Clone(r.Changes[:min(len(r.Changes), reportedChanges)])
}

// projection is the positive part of m + diag(shift).
type projection struct {
	shift    []float64
	values   []float64  // ascending
	vectors  *mat.Dense // in rows
	negative int        // how many of the values are not positive
	excess   []float64  // the diagonal less 1, which is the gradient of dual
	dual     float64    // half the squared norm less the sum of shift; convex in shift
}

func project(m [][]float64, shift []float64) (*projection, error) {
	n := len(m)
	a := shifted(m, 0)
	for i, y := range shift {
		a.Data[i*n+i] += y
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, a.Data), true) {
		return nil, errNoConvergence
	}
	p := &projection{
		shift: shift, values: eigen.Values(nil), vectors: mat.DenseCopyOf(eigen.RawQ().T()),
		excess: slices.Repeat([]float64{-1}, n), dual: -floats.Sum(shift),
	}
	for k, value := range p.values {
		if value <= 0 {
			p.negative++
			continue
		}
		p.dual += value * value / 2
		for i, x := range p.vectors.RawRowView(k) {
			p.excess[i] += value * x * x
		}
	}
	return p, nil
}

// improve takes one Newton step, halved until it helps. Near the solution the dual
// changes by less than its rounding error, so a much smaller gradient also counts.
func (p *projection) improve(m [][]float64) (*projection, error) {
	direction := p.newtonDirection()
	slope := floats.Dot(direction, p.excess)
	for length := 1.0; length > 1e-9; length /= 2 {
		next, err := project(m, floats.AddScaledTo(make([]float64, len(m)), p.shift, length, direction))
		if err != nil {
			return nil, err
		}
		if next.dual <= p.dual+1e-4*length*slope || floats.Norm(next.excess, 2) < floats.Norm(p.excess, 2)/2 {
			return next, nil
		}
	}
	return nil, errNoConvergence
}

// newtonDirection solves Hessian x = -gradient by conjugate gradients, the more
// exactly the smaller the gradient is.
func (p *projection) newtonDirection() []float64 {
	x := make([]float64, len(p.excess))
	residual := floats.ScaleTo(make([]float64, len(x)), -1, p.excess)
	search := slices.Clone(residual)
	squares := floats.Dot(residual, residual)
	enough := squares * min(1e-4, max(squares, 1e-10))
	for step := 0; step < 200 && squares > enough; step++ {
		image := p.hessianTimes(search)
		floats.AddScaled(image, rounding, search) // the Hessian can be singular far from the solution
		length := squares / floats.Dot(search, image)
		floats.AddScaled(x, length, search)
		floats.AddScaled(residual, -length, image)
		previous := squares
		squares = floats.Dot(residual, residual)
		floats.AddScaledTo(search, residual, squares/previous, search)
	}
	return x
}

// hessianTimes is the derivative of the positive part's diagonal along h. That and
// the negative part's add up to h, so it works with whichever has fewer vectors.
func (p *projection) hessianTimes(h []float64) []float64 {
	n := len(h)
	from, to := p.negative, n
	fromNegative := 0 < p.negative && p.negative < n/2 || p.negative == n
	if fromNegative {
		from, to = 0, p.negative
	}
	side := p.vectors.Slice(from, to, 0, n)
	var scaled, inner mat.Dense
	scaled.Apply(func(_, i int, x float64) float64 { return x * h[i] }, side)
	inner.Mul(&scaled, p.vectors.T())
	inner.Apply(func(k, l int, x float64) float64 {
		if from <= l && l < to {
			return x
		}
		return 2 * x * p.values[from+k] / (p.values[from+k] - p.values[l])
	}, &inner)
	scaled.Mul(&inner, p.vectors)
	scaled.MulElem(&scaled, side)
	image := make([]float64, n)
	for k := range to - from {
		floats.Add(image, scaled.RawRowView(k))
	}
	if fromNegative {
		floats.SubTo(image, h, image)
	}
	return image
}

// correlations scales the positive part to a unit diagonal, which keeps it semidefinite.
func (p *projection) correlations() [][]float64 {
	n := len(p.values)
	var root mat.Dense
	root.Apply(func(i, k int, x float64) float64 {
		return x * math.Sqrt(p.values[p.negative+k]/(1+p.excess[i]))
	}, p.vectors.Slice(p.negative, n, 0, n).T())
	return Filled(n, func(i, j int) float64 {
		return max(-1, min(1, floats.Dot(root.RawRowView(i), root.RawRowView(j))))
	})
}
