package piecewise

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Core is the costly part of a [Function]: a table, or something that needs none. Cores can be
// compared, and equal ones share their compositions.
type Core interface {
	At(x float64) float64
	// mapScaled sets dst to At(x) scale + offset, rounded once.
	mapScaled(dst, x []float64, scale, offset float64)
}

type identity struct{}

// Identity returns the core that gives its argument.
func Identity() Core { return identity{} }

func (identity) At(x float64) float64 { return x }

func (identity) mapScaled(dst, x []float64, scale, offset float64) {
	kernel.Affine(dst, x, scale, offset)
}

type exponential float64

// Exponential returns the core exp(rate x).
func Exponential(rate float64) Core { return exponential(rate) }

func (e exponential) At(x float64) float64 { return math.Exp(float64(e) * x) }

func (e exponential) mapScaled(dst, x []float64, scale, offset float64) {
	kernel.ScaledExp(dst, x, float64(e), scale, offset)
}

type opaque struct {
	at   func(float64) float64
	fill func(dst, x []float64)
}

// Opaque returns a core that no table can follow. fill does what at does for many values, and may be nil.
func Opaque(at func(float64) float64, fill func(dst, x []float64)) Core { return &opaque{at, fill} }

func (o *opaque) At(x float64) float64 { return o.at(x) }

func (o *opaque) mapScaled(dst, x []float64, scale, offset float64) {
	if o.fill != nil {
		o.fill(dst, x)
	} else {
		for i, value := range x {
			dst[i] = o.at(value)
		}
	}
	kernel.Affine(dst, dst, scale, offset)
}

// Function is a core, and then stages of scaling and clamping, which the kernels apply exactly.
// The first scaling rides on the core's own pass.
type Function struct {
	core  Core
	first stage
	rest  []stage
}

// stage is x scale + offset, held between lo and hi.
type stage struct {
	scale, offset, lo, hi float64
}

var unchanged = stage{1, 0, math.Inf(-1), math.Inf(1)}

// Of returns the function that is just a core.
func Of(c Core) Function {
	return Function{core: c, first: unchanged}
}

// last returns the last stage, which f no longer shares with its copies.
func (f *Function) last() *stage {
	if len(f.rest) == 0 {
		return &f.first
	}
	f.rest = slices.Clone(f.rest)
	return &f.rest[len(f.rest)-1]
}

// Scaled returns f scale + offset, rounded once. The scale must not be 0.
func (f Function) Scaled(scale, offset float64) Function {
	if scale == 1 && offset == 0 {
		return f
	}
	s := f.last()
	if s.scale != 1 || s.offset != 0 {
		f.rest = append(f.rest, stage{scale, offset, unchanged.lo, unchanged.hi})
		return f
	}
	// Rounding keeps order, so clamping to the scaled bounds afterwards gives the same bits.
	lo, hi := math.FMA(s.lo, scale, offset), math.FMA(s.hi, scale, offset)
	*s = stage{scale, offset, min(lo, hi), max(lo, hi)}
	return f
}

// Within returns f held between lo and hi.
func (f Function) Within(lo, hi float64) Function {
	s := f.last()
	s.lo, s.hi = max(lo, min(s.lo, hi)), max(lo, min(s.hi, hi))
	return f
}

// Map sets dst to the function at x. They have one length, and must not overlap.
func (f *Function) Map(dst, x []float64) {
	f.core.mapScaled(dst, x, f.first.scale, f.first.offset)
	f.first.clamp(dst)
	for _, s := range f.rest {
		kernel.Affine(dst, dst, s.scale, s.offset)
		s.clamp(dst)
	}
}

func (s stage) clamp(values []float64) {
	if s.lo != unchanged.lo || s.hi != unchanged.hi {
		kernel.Clamp(values, values, s.lo, s.hi)
	}
}
