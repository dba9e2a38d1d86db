package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// unroll is how many registers an elementwise loop works on at a time.
const unroll = 4

// elementwise writes a loop that stores to dst what each makes of the inputs' values.
func (g *generator) elementwise(inputs []string, each func(in []operand.Op) vector) {
	dst := g.base("dst")
	var bases []reg.Register
	for _, input := range inputs {
		bases = append(bases, g.base(input))
	}
	g.loop("values", g.length("dst"), unroll*g.lanes, func(i reg.Register) {
		for k := range unroll {
			var in []operand.Op
			for _, base := range bases {
				in = append(in, g.at(base, i, k))
			}
			g.VMOVUPD(each(in), g.at(dst, i, k))
		}
	})
}

func (g *generator) pairwise(name string, instruction func(...operand.Op)) {
	g.function(name, "(dst, a, b []float64)", func() {
		g.elementwise([]string{"a", "b"}, func(in []operand.Op) vector {
			return g.apply(instruction, g.load(in[0]), in[1])
		})
	})
}

func (g *generator) arithmetic() {
	g.pairwise("add", g.VADDPD)
	g.pairwise("mul", g.VMULPD)
	g.pairwise("max", g.VMAXPD)
	g.function("affine", "(dst, x []float64, scale, offset float64)", func() {
		scale, offset := g.scalar("scale"), g.scalar("offset")
		g.elementwise([]string{"x"}, func(in []operand.Op) vector {
			x := g.load(in[0])
			g.VFMADD213PD(offset, scale, x)
			return x
		})
	})
	g.function("addScaled", "(dst, a, x []float64, scale float64)", func() {
		scale := g.scalar("scale")
		g.elementwise([]string{"a", "x"}, func(in []operand.Op) vector {
			a := g.load(in[0])
			g.VFMADD231PD(in[1], scale, a)
			return a
		})
	})
	g.function("addBothScaled", "(dst, a, x []float64, aScale, xScale float64)", func() {
		aScale, xScale := g.scalar("aScale"), g.scalar("xScale")
		g.elementwise([]string{"a", "x"}, func(in []operand.Op) vector {
			a := g.apply(g.VMULPD, aScale, in[0])
			g.VFMADD231PD(in[1], xScale, a)
			return a
		})
	})
	g.function("clamp", "(dst, x []float64, lo, hi float64)", func() {
		lo, hi := g.scalar("lo"), g.scalar("hi")
		g.elementwise([]string{"x"}, func(in []operand.Op) vector {
			return g.apply(g.VMINPD, hi, g.apply(g.VMAXPD, lo, in[0]))
		})
	})
	const stepSignature = "(dst, x, limits []float64, below, otherwise float64)"
	g.function("step", stepSignature, func() {
		g.elementwise([]string{"x", "limits"}, g.stepper())
	})
	g.function("addStep", stepSignature, func() {
		step := g.stepper()
		g.elementwise([]string{"x", "limits", "dst"}, func(in []operand.Op) vector {
			return g.apply(g.VADDPD, step(in), in[2])
		})
	})
}

// stepper returns what picks below or otherwise, by comparing its first two inputs.
func (g *generator) stepper() func(in []operand.Op) vector {
	below, otherwise := g.scalar("below"), g.scalar("otherwise")
	return func(in []operand.Op) vector {
		x := g.load(in[0])
		if g.wide() {
			under := g.K()
			g.VCMPPD(lessThan, in[1], x, under)
			g.VBLENDMPD(below, otherwise, under, x)
		} else {
			g.VCMPPD(lessThan, in[1], x, x)
			g.VBLENDVPD(x, below, otherwise, x)
		}
		return x
	}
}
