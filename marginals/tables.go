package marginals

import (
	"math"
	"sync"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// Mapper turns scores into one risk's losses.
type Mapper struct {
	fill fill
}

// fill sets dst from scores.
type fill func(dst, scores []float64)

// Map sets dst to the loss at each score. The slices have one length and must
// not overlap. The results lie within [Loss.Range], and differ from [Loss.At] by
// at most 1e-9 of the larger of their size and a thousandth of the 1% to 99%
// range, both taken before any shift, deductible or limit. Atoms have At's bits.
func (m Mapper) Map(dst, scores []float64) {
	m.fill(dst, scores)
}

// Tables builds the tables behind mappers and keeps them. Losses that differ only
// in scale, weight or limit share one, and those with any location or deductible another.
type Tables struct {
	fills sync.Map // tableKey to func() fill
}

// tableKey tells apart the table of a law that is shifted afterwards. That can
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
	switch {
	case l.step.ok:
		return Mapper{l.step.fill}
	case l.marginal.reversed:
		return Mapper{oneByOne(l.At)} // a default that terms left with one value or three
	}
	a, ok := l.size.(affine)
	if !ok {
		a = affine{l.size, 1, 0}
	}
	return Mapper{t.scaledFill(a.inner, l.signed(a.scale), l.signed(a.offset), false)}
}

func (s *step) fill(dst, scores []float64) {
	values := [2]float64{s.otherwise, s.below}
	for i, z := range scores {
		dst[i] = values[count(z < s.score)]
	}
}

func oneByOne(at func(float64) float64) fill {
	return func(dst, scores []float64) {
		for i, z := range scores {
			dst[i] = at(z)
		}
	}
}

// scaledFill returns the fill of l x scale + offset.
func (t *Tables) scaledFill(l law, scale, offset float64, shifted bool) fill {
	if c, ok := l.(continuous); ok {
		// These two need no table, however many shapes a job has.
		switch s := c.shape.(type) {
		case normal:
			return func(dst, scores []float64) { kernel.Affine(dst, scores, scale, offset) }
		case lognormal:
			if scale > 0 && offset == 0 {
				return s.fill(math.Log(scale))
			}
			return s.fill(0).then(scale, offset)
		}
	}
	return t.fill(l, shifted || offset != 0).then(scale, offset)
}

func (l lognormal) fill(mu float64) fill {
	return func(dst, scores []float64) {
		kernel.Affine(dst, scores, l.sigma, mu)
		kernel.Exp(dst, dst)
	}
}

func (f fill) then(scale, offset float64) fill {
	if scale == 1 && offset == 0 {
		return f
	}
	return func(dst, scores []float64) {
		f(dst, scores)
		kernel.Affine(dst, dst, scale, offset)
	}
}

func (f fill) within(lo, hi float64) fill {
	return func(dst, scores []float64) {
		f(dst, scores)
		kernel.Clamp(dst, dst, lo, hi)
	}
}

// fill peels off what the kernels apply exactly, and takes the rest from a table.
func (t *Tables) fill(l law, shifted bool) fill {
	switch l := l.(type) {
	case constant:
		return func(dst, scores []float64) { kernel.Clamp(dst, scores, l.value, l.value) }
	case affine:
		return t.scaledFill(l.inner, l.scale, l.offset, shifted)
	case clamped:
		return t.scaledFill(l.inner, 1, 0, shifted).within(l.lo, l.hi)
	}
	key := tableKey{l, shifted}
	table, ok := t.fills.Load(key)
	if !ok {
		table, _ = t.fills.LoadOrStore(key, sync.OnceValue(func() fill { return tabulate(l, shifted) }))
	}
	return table.(func() fill)()
}

const (
	// vectorReach is the score up to which the vector table serves: all but 6 draws in 100,000.
	vectorReach = 4
	// tableReach is the score past which the exact function takes over: 1 draw in 10^15.
	tableReach = 8
	// mostFailed is how many pieces of a vector table may be slow. The first to
	// fail are at the ends, where few scores fall.
	mostFailed = 2
)

func tabulate(l law, shifted bool) fill {
	switch l := l.(type) {
	case *discrete:
		return stepsOf(l, l.values)
	case counts:
		if values := l.knots(); values != nil {
			return stepsOf(l, values)
		}
		return newWideCounts(l).fill
	}
	if quick, wide := withWideCountsTabulated(l); wide {
		return oneByOne(quick.at)
	}
	floor := errorFloor(l)
	if isSmooth(l) {
		build := piecewise.Even
		if shifted {
			build = piecewise.Full
		}
		if table := build(l.at, -vectorReach, vectorReach, floor); table.Failed() <= mostFailed {
			if staysInside(l) {
				return table.Map
			}
			return fill(table.Map).within(l.support())
		}
	}
	return newSegments(l, floor).fill
}

// staysInside reports whether a vector table cannot leave the support, and so
// needs no clamp. Its error is at most 1e-5 of a piece's rise: it stays positive
// if the values grow less than 10,000-fold over the lowest piece, the steepest.
func staysInside(l law) bool {
	const lowest, width = -3 * vectorReach, 2.0 * vectorReach / kernel.Pieces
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
