package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (g *generator) masks() {
	// The limit is the first operand, so x > limit is written limit < x.
	g.mask("above", lessThan)
	g.mask("below", greaterThan)
}

func (g *generator) mask(name string, predicate operand.U8) {
	g.function(name, "(x []float64, limit float64) (w0, w1, w2, w3 uint64)", func() {
		x, limit := g.base("x"), g.scalar("limit")
		for w := range 4 { // the words of one comparison
			first := operand.Mem{Base: x, Disp: w * 64 * 8}
			word := g.GP64()
			if g.wide() {
				g.KMOVQ(g.maskBits(predicate, limit, first, 64), word)
			} else {
				g.XORQ(word, word)
				for k := range 64 / g.lanes {
					passed, bits := g.vector(), g.GP64()
					g.VCMPPD(predicate, first.Offset(k*g.bytes()), limit, passed)
					g.VMOVMSKPD(passed, bits.As32())
					g.SHLQ(operand.U8(uint8(k*g.lanes)), bits)
					g.ORQ(bits, word)
				}
			}
			g.Store(word, g.ReturnIndex(w))
		}
	})
}

// maskBits compares so many values, joining the masks of their two halves.
func (g *generator) maskBits(predicate operand.U8, limit vector, first operand.Mem, values int) reg.Register {
	if values == g.lanes {
		k := g.K()
		g.VCMPPD(predicate, first, limit, k)
		return k
	}
	low := g.maskBits(predicate, limit, first, values/2)
	high := g.maskBits(predicate, limit, first.Offset(values/2*8), values/2)
	join := map[int]func(_, _, _ operand.Op){16: g.KUNPCKBW, 32: g.KUNPCKWD, 64: g.KUNPCKDQ}
	join[values](low, high, low)
	return low
}
