package marginals

import (
	"sync"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// Mapper turns scores into one risk's losses.
type Mapper piecewise.Function

// Map sets dst to the loss at each score. The slices have one length and must
// not overlap. The results lie within [Loss.Range], and differ from [Loss.At] by
// at most 1e-9 of the larger of their size and a thousandth of the 1% to 99%
// range, both taken before any shift, deductible or limit. Atoms have At's bits.
func (m Mapper) Map(dst, scores []float64) {
	(*piecewise.Function)(&m).Map(dst, scores)
}

// Tables builds the tables behind mappers and keeps them. Losses that differ only
// in scale, weight or limit share one, and those with a deductible or a negative location another.
type Tables struct {
	functions sync.Map // tableKey to func() piecewise.Function
}

// tableKey tells apart the table of a law that is shifted down afterwards. That can
// cancel its leading digits, so the table keeps more of them.
type tableKey struct {
	law     law
	shifted bool
}

// NewTables returns an empty cache.
func NewTables() *Tables {
	return &Tables{}
}

// Mapper returns the mapper of a loss. Several goroutines can build tables at once.
func (t *Tables) Mapper(l *Loss) Mapper {
	if l.step.ok || l.marginal.reversed { // The latter is a default that terms left with one value or three.
		return Mapper(piecewise.Of(piecewise.Opaque(l.At, nil)))
	}
	a, ok := l.size.(affine)
	if !ok {
		a = affine{l.size, 1, 0}
	}
	return Mapper(t.function(a.inner, a.offset < 0).Scaled(l.signed(a.scale), l.signed(a.offset)))
}

// function peels off what the kernels apply exactly, and takes the rest from a table.
func (t *Tables) function(l law, shifted bool) piecewise.Function {
	switch l := l.(type) {
	case constant:
		return piecewise.Of(piecewise.Identity()).Within(l.value, l.value)
	case affine:
		return t.function(l.inner, shifted || l.offset < 0).Scaled(l.scale, l.offset)
	case clamped:
		return t.function(l.inner, shifted).Within(l.lo, l.hi)
	case continuous:
		// These two need no table, however many shapes a job has.
		switch s := l.shape.(type) {
		case normal:
			return piecewise.Of(piecewise.Identity())
		case lognormal:
			return piecewise.Of(piecewise.Exponential(s.sigma))
		}
	}
	key := tableKey{l, shifted}
	table, ok := t.functions.Load(key)
	if !ok {
		table, _ = t.functions.LoadOrStore(key, sync.OnceValue(func() piecewise.Function { return tabulate(l, shifted) }))
	}
	return table.(func() piecewise.Function)()
}

const (
	// vectorReach is the score up to which a table of equal pieces must serve: all but 6 draws in 100,000.
	vectorReach = 4
	// tailPieces more take it on to a score of 6, where sampling the tail puts many draws.
	tailPieces = 4
	// tableReach is the score past which the exact function takes over: 1 draw in 10^15.
	tableReach = 8
	// mostFailed is how many of the equal pieces may be slow. The first to
	// fail are at the ends, where few scores fall.
	mostFailed = 2
)

func tabulate(l law, shifted bool) piecewise.Function {
	switch l := l.(type) {
	case *discrete:
		return piecewise.Of(stepsOf(l, l.values))
	case counts:
		if values := l.knots(); values != nil {
			return piecewise.Of(stepsOf(l, values))
		}
		wide := newWideCounts(l)
		return piecewise.Of(piecewise.Opaque(wide.at, wide.fill))
	}
	if quick, wide := withWideCountsTabulated(l); wide {
		return piecewise.Of(piecewise.Opaque(quick.at, nil))
	}
	floor := errorFloor(l)
	if isSmooth(l) {
		even := piecewise.Range{Lo: -vectorReach, Hi: vectorReach, After: tailPieces, Floor: floor, Unbroken: true, Finest: shifted}
		if table := even.Table(l.at); table.Failed() <= mostFailed {
			if staysInside(l) {
				return piecewise.Of(table)
			}
			return piecewise.Of(table).Within(l.support())
		}
	}
	return piecewise.Of(segmentsOf(l, floor)).Within(l.support())
}

// staysInside reports whether a vector table cannot leave the support, and so
// needs no clamp. Its error is at most 1e-5 of a piece's rise: it stays positive
// if the values grow less than 10,000-fold over the lowest piece, the steepest.
func staysInside(l law) bool {
	const lowest, width = -3 * vectorReach, 2.0 * vectorReach / piecewise.Pieces
	lo, hi := l.support()
	return hi == infinity && (lo == -infinity || lo == 0 && l.at(lowest) > 1e-4*l.at(lowest+width))
}

// errorFloor is the size below which a table's error is absolute: a thousandth
// of the 1% to 99% range. Under a very heavy tail that would dwarf the body,
// so it is capped at a tenth of the unit scale that shapes have.
func errorFloor(l law) float64 {
	z := special.NormalQuantile(0.99)
	return min((l.at(z)-l.at(-z))/1000, 0.1)
}
