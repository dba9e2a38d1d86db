package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The tables' kernels are bound by loading each value's own row and turning rows into columns.
// They avoid gathers, which are slow on many processors.

// upperWords picks the upper halves of the floats in two registers. VSHUFPS works within
// 128-bit lanes, so the values do not stay in order: see wordOf.
func (g *generator) upperWords(a, b vector) vector {
	words := g.vector()
	g.VSHUFPS(operand.U8(0xdd), b, a, words)
	return words
}

// wordOf returns where upperWords puts a value, counted over any number of pairs of registers.
func (g *generator) wordOf(value int) int {
	register, lane := value/g.lanes, value%g.lanes
	return register/2*2*g.lanes + lane/2*4 + register%2*2 + lane%2
}

// word broadcasts 32 bits from memory.
func (g *generator) word(from operand.Mem) vector {
	v := g.vector()
	g.VBROADCASTSS(from, v)
	return v
}

// pairs loads two neighbouring floats from each of two rows.
func (g *generator) pairs(low, high operand.Mem, first int) vector {
	v := g.vector()
	g.VBROADCASTF128(low.Offset(8*first), v)
	g.VINSERTF128(operand.U8(1), high.Offset(8*first), v, v)
	return v
}

// columns returns the floats first and first + 1 of four rows.
func (g *generator) columns(rows [4]operand.Mem, first int) (vector, vector) {
	even, odd := g.pairs(rows[0], rows[2], first), g.pairs(rows[1], rows[3], first)
	return g.apply(g.VUNPCKLPD, even, odd), g.apply(g.VUNPCKHPD, even, odd)
}

// quintics returns the four floats of four rows, by column. Any port can blend, and only one can insert.
func (g *generator) quintics(rows [4]operand.Mem) (c [4]vector) {
	var front, back [2]vector
	for k := range 2 {
		front[k], back[k] = g.pairs(rows[k], rows[k+2], 0), g.vector()
		g.VBROADCASTF128(rows[k].Offset(16), back[k])
		g.VBLENDPD(operand.U8(0b1100), rows[k+2], back[k], back[k])
	}
	c[2], c[3] = g.apply(g.VUNPCKLPD, back[0], back[1]), g.apply(g.VUNPCKHPD, back[0], back[1])
	c[0], c[1] = g.apply(g.VUNPCKLPD, front[0], front[1]), g.apply(g.VUNPCKHPD, front[0], front[1])
	return c
}

// wideQuintics returns the four floats of eight rows, by column.
func (g *generator) wideQuintics(rows []operand.Mem) (c [4]vector) {
	var even, odd [2]vector // c0 and c2, and c1 and c3, of four rows each
	for half := range 2 {
		var both [2]vector
		for k := range both {
			both[k] = g.vector()
			g.VMOVUPD(rows[4*half+k], both[k].AsY())
			g.VINSERTF64X4(operand.U8(1), rows[4*half+k+2], both[k], both[k])
		}
		even[half], odd[half] = g.apply(g.VUNPCKLPD, both[0], both[1]), g.apply(g.VUNPCKHPD, both[0], both[1])
	}
	for n := range c {
		from, lanes := [][2]vector{even, odd}[n%2], []operand.U8{0x88, 0xdd}[n/2]
		c[n] = g.vector()
		g.VSHUFF64X2(lanes, from[1], from[0], c[n])
	}
	return c
}

// nanBits returns a register that is 0 unless a lane of v, which it may overwrite, is NaN.
func (g *generator) nanBits(v vector) reg.Register {
	bits := g.GP64()
	if g.wide() {
		k := g.K()
		g.VCMPPD(unordered, v, v, k)
		g.KMOVB(k, bits.As32())
	} else {
		g.VCMPPD(unordered, v, v, v)
		g.VMOVMSKPD(v, bits.As32())
	}
	return bits
}

// evaluate is Quintic.At. It overwrites c.
func (g *generator) evaluate(c [4]vector, t vector) vector {
	const droppedOfC4, droppedOfC5 = operand.U8(36), operand.U8(44)
	square, c4, y := g.apply(g.VMULPD, t, t), g.apply(g.VPSLLQ, c[3], droppedOfC4), g.apply(g.VPSLLQ, c[2], droppedOfC5)
	g.VFMADD213PD(c[2], t, c[3])
	g.VFMADD213PD(c4, t, y)
	g.VFMADD213PD(c[0], t, c[1])
	g.VFMADD213PD(c[3], square, y)
	g.VFMADD213PD(c[1], square, y)
	return y
}

// eachRun stores y scale + offset for every register of dst, and returns a bit for each run whose sum is NaN.
func (g *generator) eachRun(label string, dst reg.Register, y func(i reg.Register, k int) vector) {
	scale, offset, gaps, bit := g.scalar("scale"), g.scalar("offset"), g.GP64(), g.GP64()
	g.XORQ(gaps, gaps)
	g.MOVQ(operand.U32(1), bit)
	g.loop(label, g.length("dst"), run, func(i reg.Register) {
		total := g.zero()
		for k := range run / g.lanes {
			value := y(i, k)
			g.VFMADD213PD(offset, scale, value)
			g.VMOVUPD(value, g.at(dst, i, k))
			g.VADDPD(value, total, total)
		}
		nan := g.nanBits(total)
		g.TESTQ(nan, nan)
		g.CMOVQNE(bit, nan)
		g.ORQ(nan, gaps)
		g.ADDQ(bit, bit)
	})
	g.Store(gaps, g.ReturnIndex(0))
}

func (g *generator) polynomial() {
	g.function("polynomial", "(dst, x []float64, p *Polynomial, scale, offset float64) uint64", func() {
		p, offsets := g.Load(g.Param("p"), g.GP64()), g.GP64()
		// The offsets start on a cache line, so that no store of them spans two.
		g.LEAQ(g.AllocLocal(width*4+64).Offset(63), offsets)
		g.ANDQ(operand.I8(-64), offsets)
		g.Comment("Store each value's distance into its piece in dst, and its row's offset on the stack.")
		g.CMPB(field(p, "Polynomial_twoSided"), operand.U8(0))
		g.JNE(operand.LabelRef("two_sided"))
		g.locate("locate", p, offsets, false)
		g.JMP(operand.LabelRef("located"))
		g.Label("two_sided")
		g.locate("locate_sides", p, offsets, true)
		g.Label("located")

		dst, table := g.base("dst"), g.GP64()
		g.MOVQ(field(p, "Polynomial_rows"), table)
		g.eachRun("evaluate", dst, func(i reg.Register, k int) vector {
			rows := make([]operand.Mem, g.lanes)
			for lane := range rows {
				value, offset := k*g.lanes+lane, g.GP64()
				g.MOVL(operand.Mem{Base: offsets, Index: i, Scale: 4, Disp: 4 * g.wordOf(value)}, offset.As32())
				rows[lane] = operand.Mem{Base: table, Index: offset, Scale: 1}
			}
			if g.wide() {
				return g.evaluate(g.wideQuintics(rows), g.load(g.at(dst, i, k)))
			}
			return g.evaluate(g.quintics([4]operand.Mem(rows)), g.load(g.at(dst, i, k)))
		})
	})
}

func (g *generator) locate(label string, p, offsets reg.Register, twoSided bool) {
	get := func(name string) vector { return g.broadcast(field(p, "Polynomial_"+name)) }
	word := func(name string) vector { return g.word(field(p, "Polynomial_"+name)) }
	scale, offset, keep, shift, first, pieces := get("scale"), get("offset"), get("keep"), word("shift"), word("first"), word("pieces")
	dst, x := g.base("dst"), g.base("x")
	var centre, size vector
	if twoSided {
		centre, size = get("centre"), g.bits(sizeBits)
	}
	g.loop(label, g.length("dst"), 2*g.lanes, func(i reg.Register) {
		var d, w [2]vector
		for k := range w {
			if w[k] = g.load(g.at(x, i, k)); twoSided {
				d[k] = g.apply(g.VSUBPD, w[k], centre)
				w[k] = g.apply(g.VANDPD, d[k], size)
			}
			g.VFMADD213PD(offset, scale, w[k])
			g.VMOVUPD(g.apply(g.VSUBPD, w[k], g.apply(g.VANDPD, w[k], keep)), g.at(dst, i, k))
		}
		row := g.apply(g.VPMINUD, g.apply(g.VPSUBD, g.apply(g.VPSRLVD, g.upperWords(w[0], w[1]), shift), first), pieces)
		if twoSided {
			row = g.apply(g.VPADDD, g.apply(g.VPADDD, row, row), g.apply(g.VPSRLD, g.upperWords(d[0], d[1]), operand.U8(31)))
		}
		g.VMOVUPS(g.apply(g.VPSLLD, row, operand.U8(5)), operand.Mem{Base: offsets, Index: i, Scale: 4})
	})
}

func (g *generator) segments() {
	g.function("segments", "(dst, x []float64, s *Segments, scale, offset float64) uint64", func() {
		g.CMPB(field(g.Load(g.Param("s"), g.GP64()), "Segments_steps"), operand.U8(0))
		g.JNE(operand.LabelRef("steps"))
		g.inPieces("evaluate", false)
		g.JMP(operand.LabelRef("done"))
		g.Label("steps")
		g.inPieces("look_up", true)
		g.Label("done")
	})
}

// positions stores those of a run of values in the low bits of dst.
func (g *generator) positions(s, dst, x, i reg.Register) {
	get := func(name string) vector { return g.broadcast(field(s, "Segments_"+name)) }
	centre, unit, half, middle, last, size := get("centre"), get("unit"), get("half"), get("middle"), get("last"), g.bits(sizeBits)
	for k := range run / g.lanes {
		d := g.apply(g.VSUBPD, g.load(g.at(x, i, k)), centre)
		position := g.apply(g.VDIVPD, d, g.apply(g.VADDPD, g.apply(g.VANDPD, d, size), unit))
		g.VFMADD213PD(middle, half, position)
		g.VMOVUPD(g.apply(g.VMINPD, position, last), g.at(dst, i, k))
	}
}

// inPieces takes one run at a time through both steps, so that the divisions overlap with the rest.
func (g *generator) inPieces(label string, steps bool) {
	const cellBits = 11
	s, dst, x, table, guide := g.Load(g.Param("s"), g.GP64()), g.base("dst"), g.base("x"), g.GP64(), g.GP64()
	g.MOVQ(field(s, "Segments_rows"), table)
	g.MOVQ(field(s, "Segments_guide"), guide)
	g.eachRun(label, dst, func(i reg.Register, k int) vector {
		if k == 0 {
			g.positions(s, dst, x, i)
		}
		var rows [4]operand.Mem
		for lane := range rows {
			offset, cell := g.GP64(), g.GP64()
			g.MOVL(g.at(dst, i, k).Offset(8*lane), offset.As32())
			g.MOVL(offset.As32(), cell.As32())
			g.SHRL(operand.U8(cellBits), cell.As32())
			g.ADDL(operand.Mem{Base: guide, Index: cell, Scale: 4}, offset.As32())
			g.SHRL(operand.U8(cellBits), offset.As32())
			if steps { // rows of two floats, or of five
				g.ADDQ(offset, offset)
			} else {
				g.LEAQ(operand.Mem{Base: offset, Index: offset, Scale: 4}, offset)
			}
			rows[lane] = operand.Mem{Base: table, Index: offset, Scale: 8}
		}
		value, late := g.load(g.at(x, i, k)), g.vector()
		var y, to vector
		if steps {
			y, to = g.columns(rows, 1)
		} else {
			var c [4]vector
			var from vector
			from, c[0] = g.columns(rows, 0)
			c[3], to = g.columns(rows, 4)
			c[1], c[2] = g.columns(rows, 2)
			y = g.evaluate(c, g.apply(g.VSUBPD, value, from))
		}
		g.VCMPPD(notAtMost, to, value, late)
		return g.apply(g.VORPD, y, late) // all ones are a NaN
	})
}
