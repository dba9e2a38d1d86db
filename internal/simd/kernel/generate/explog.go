package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	rounder      = 0x1.8p52 + 1023
	rootHalfBits = 0x3fe6a09e667f3bcd
	expTerms     = 10
	logTerms     = 10
)

// bundle is several registers that go through the same steps side by side,
// which hides the latency of a long series.
type bundle []vector

// bundled writes a loop that stores to dst what steps makes of x.
func (g *generator) bundled(name, signature string, registers int, steps func(x bundle) bundle) {
	g.function(name, signature, func() {
		dst, src := g.base("dst"), g.base("x")
		x := make(bundle, registers)
		g.loop("values", g.length("dst"), len(x)*g.lanes, func(i reg.Register) {
			for k := range x {
				x[k] = g.load(g.at(src, i, k))
			}
			for k, y := range steps(x) {
				g.VMOVUPD(y, g.at(dst, i, k))
			}
		})
	})
}

func (b bundle) each(step func(k int, v vector) vector) bundle {
	out := make(bundle, len(b))
	for k, v := range b {
		out[k] = step(k, v)
	}
	return out
}

// with returns b op constant.
func (g *generator) with(instruction func(...operand.Op), b bundle, constant vector) bundle {
	return b.each(func(_ int, v vector) vector { return g.apply(instruction, v, constant) })
}

// paired returns a op b.
func (g *generator) paired(instruction func(...operand.Op), a, b bundle) bundle {
	return a.each(func(k int, v vector) vector { return g.apply(instruction, v, b[k]) })
}

// addProduct adds a times a constant to sum, in place.
func (g *generator) addProduct(sum, a bundle, constant vector) bundle {
	for k := range sum {
		g.VFMADD231PD(constant, a[k], sum[k])
	}
	return sum
}

func (g *generator) filled(like bundle, constant vector) bundle {
	return like.each(func(int, vector) vector { return g.load(constant) })
}

// horner sums a series that package kernel holds, highest term first.
func (g *generator) horner(series string, length int, x bundle) bundle {
	coefficient := func(n int) vector {
		return g.broadcast(operand.NewDataAddr(operand.Symbol{Name: "·" + series}, 8*n))
	}
	sum := g.filled(x, coefficient(0))
	for n := 1; n < length; n++ {
		c := coefficient(n)
		for k := range sum {
			g.VFMADD213PD(c, x[k], sum[k])
		}
	}
	return sum
}

func (g *generator) shifted(instruction func(...operand.Op), b bundle) bundle {
	return b.each(func(_ int, v vector) vector { return g.apply(instruction, v, operand.U8(52)) })
}

func (g *generator) exp() {
	g.bundled("exp2", "(dst, x []float64, rate, scale, offset float64)", unroll, func(x bundle) bundle {
		y := g.with(g.VMULPD, x, g.scalar("rate"))
		lowest, highest := g.number(-1023), g.number(1024)
		y = y.each(func(_ int, v vector) vector { return g.apply(g.VMINPD, highest, g.apply(g.VMAXPD, lowest, v)) })
		round := g.number(rounder)
		rounded := g.with(g.VADDPD, y, round)
		r := y.each(func(k int, v vector) vector { return g.apply(g.VSUBPD, v, g.apply(g.VSUBPD, rounded[k], round)) })
		power := g.paired(g.VMULPD, g.horner("exp2Series", expTerms, r), g.shifted(g.VPSLLQ, rounded))
		scale, offset := g.scalar("scale"), g.scalar("offset")
		for _, v := range power {
			g.VFMADD213PD(offset, scale, v)
		}
		return power
	})
}

func (g *generator) log() {
	g.bundled("log", "(dst, x []float64)", g.lanes/2, func(x bundle) bundle {
		shifted := g.with(g.VPADDQ, x, g.bits(oneBits-rootHalfBits))
		n := g.with(g.VSUBPD, g.with(g.VORPD, g.shifted(g.VPSRLQ, shifted), g.number(0x1p52)), g.number(0x1p52+1023))
		m := g.with(g.VPADDQ, g.with(g.VANDPD, shifted, g.bits(1<<52-1)), g.bits(rootHalfBits))
		one := g.number(1)
		s := g.paired(g.VDIVPD, g.with(g.VSUBPD, m, one), g.with(g.VADDPD, m, one))
		series := g.horner("logSeries", logTerms, g.paired(g.VMULPD, s, s))
		return g.addProduct(g.paired(g.VMULPD, series, s), n, g.number(math.Ln2))
	})
}
