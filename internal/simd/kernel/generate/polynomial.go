package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// layout holds the fields of a Polynomial that find a value's piece.
type layout struct {
	centre, scale, offset, sign, shift, first, keep, middle vector
}

func (g *generator) layout(p reg.Register) layout {
	get := func(name string) vector { return g.broadcast(field(p, "Polynomial_"+name)) }
	return layout{get("centre"), get("scale"), get("offset"), get("sign"), get("shift"), get("first"), get("keep"), get("middle")}
}

// position returns d = x − centre, the position w, and the leading bits of w.
func (g *generator) position(l layout, x operand.Mem) (d, w, leading vector) {
	d = g.apply(g.VSUBPD, g.load(x), l.centre)
	w = g.apply(g.VANDNPD, l.sign, d)
	g.VFMADD213PD(l.offset, l.scale, w)
	return d, w, g.apply(g.VPSRLVQ, w, l.shift)
}

func (g *generator) polynomial() {
	g.function("polynomial", "(dst, x []float64, p *Polynomial) bool", func() {
		dst, x, p := g.base("dst"), g.base("x"), g.Load(g.Param("p"), g.GP64())
		total, gaps := g.zero(), g.GP64()
		lengths, evaluate := []int{8, terms}, g.polynomialByRows
		if g.wide() {
			lengths, evaluate = []int{8, 10, terms}, g.polynomialByPermutes
		}
		// Each loop leaves out the terms from its length on: adding a zero changes no bit.
		for _, length := range lengths[:len(lengths)-1] {
			longer := fmt.Sprintf("over%d", length)
			g.CMPQ(field(p, "Polynomial_terms"), operand.U8(uint8(length)))
			g.JHI(operand.LabelRef(longer))
			evaluate(dst, x, p, total, length)
			g.JMP(operand.LabelRef("done"))
			g.Label(longer)
		}
		evaluate(dst, x, p, total, terms)
		g.Label("done")
		if g.wide() {
			nan := g.K()
			g.VCMPPD(unordered, total, total, nan)
			g.KMOVB(nan, gaps.As32())
		} else {
			g.VCMPPD(unordered, total, total, total)
			g.VMOVMSKPD(total, gaps.As32())
		}
		g.TESTQ(gaps, gaps)
		g.SETNE(gaps.As8())
		g.Store(gaps.As8(), g.ReturnIndex(0))
	})
}

// polynomialByPermutes picks each coefficient from its sixteen values with one permute.
func (g *generator) polynomialByPermutes(dst, x, p reg.Register, total vector, length int) {
	// The truth tables of VPTERNLOGQ, with A the destination.
	const aAndBOrC, aXorBAndC = operand.U8(0xea), operand.U8(0x78)
	byTerm := field(p, "Polynomial_byTerm")
	l, nan, count := g.layout(p), g.number(math.NaN()), g.bits(pieces)
	const together = 2 // registers of values that share each load of the table
	g.loop(fmt.Sprintf("terms%d", length), g.length("dst"), together*g.lanes, func(i reg.Register) {
		d, piece, t := make(bundle, together), make(bundle, together), make(bundle, together)
		for k := range together {
			var w, leading vector
			d[k], w, leading = g.position(l, g.at(x, i, k))
			piece[k], t[k] = g.apply(g.VPSUBQ, leading, l.first), g.load(nan)
			inside, middle := g.K(), g.load(w)
			g.VPCMPUQ(operand.U8(1), count, piece[k], inside)
			g.VPTERNLOGQ(aAndBOrC, l.middle, l.keep, middle)
			g.VSUBPD(middle, w, inside, t[k])
		}
		square := g.paired(g.VMULPD, t, t)
		fourth := g.paired(g.VMULPD, square, square)
		coefficient := func(n int) bundle {
			low, high := g.load(byTerm.Offset(n*pieces*8)), g.load(byTerm.Offset(n*pieces*8+g.bytes()))
			return piece.each(func(_ int, piece vector) vector {
				c := g.load(piece)
				g.VPERMI2PD(high, low, c)
				return c
			})
		}
		step := func(sum, by, term bundle) bundle {
			for k := range sum {
				g.VFMADD213PD(term[k], by[k], sum[k])
			}
			return sum
		}
		inFourths := func(n int) bundle {
			if n+8 >= length {
				return step(coefficient(n+4), fourth, coefficient(n))
			}
			return step(step(coefficient(n+8), fourth, coefficient(n+4)), fourth, coefficient(n))
		}
		pair := func(n int) bundle { return step(inFourths(n+1), t, inFourths(n)) }
		high, low := pair(2), pair(0)
		for k, y := range step(high, square, low) {
			g.VADDPD(y, total, total)
			g.VPTERNLOGQ(aXorBAndC, l.sign, d[k], y)
			g.VMOVUPD(y, g.at(dst, i, k))
		}
	})
}

// polynomialByRows avoids gathers, which are slow on many AVX2 processors. It
// finds the pieces of a run of values first. Then each value's four polynomials
// in t⁴ are one register, made from three loads of its piece's row.
func (g *generator) polynomialByRows(dst, x, p reg.Register, total vector, length int) {
	offsets, ts, storedFourths := g.AllocLocal(run*8), g.AllocLocal(run*8), g.AllocLocal(run*8)
	rows := g.GP64()
	g.LEAQ(field(p, "Polynomial_byPiece"), rows)
	g.loop(fmt.Sprintf("terms%d", length), g.length("dst"), run, func(i reg.Register) {
		l, count, rowBytes := g.layout(p), g.bits(pieces), g.bits(terms*8)
		for k := range run / g.lanes {
			_, w, leading := g.position(l, g.at(x, i, k))
			// The leading bits fit in 32, for which AVX2 has an unsigned minimum.
			piece, offset := g.apply(g.VPMINUD, g.apply(g.VPSUBD, leading, l.first), count), g.vector()
			g.VPMULUDQ(rowBytes, piece, offset)
			g.VMOVUPD(offset, offsets.Offset(k*g.bytes()))
			t := g.apply(g.VSUBPD, w, g.apply(g.VORPD, g.apply(g.VANDPD, w, l.keep), l.middle))
			g.VMOVUPD(t, ts.Offset(k*g.bytes()))
			square := g.apply(g.VMULPD, t, t)
			g.VMOVUPD(g.apply(g.VMULPD, square, square), storedFourths.Offset(k*g.bytes()))
		}
		// spread returns a register of v's lanes a, b, c and d.
		spread := func(v vector, a, b, c, d int) vector {
			out := g.vector()
			g.VPERMPD(operand.U8(uint8(a|b<<2|c<<4|d<<6)), v, out)
			return out
		}
		for k := range run / g.lanes {
			t := g.load(ts.Offset(k * g.bytes()))
			square := g.apply(g.VMULPD, t, t)
			fourths := g.load(storedFourths.Offset(k * g.bytes()))
			inFourths := func(lane int) vector {
				offset, fourth := g.GP64(), spread(fourths, lane, lane, lane, lane)
				g.MOVQ(offsets.Offset(k*g.bytes()+8*lane), offset)
				row := operand.Mem{Base: rows, Index: offset, Scale: 1}
				q := g.load(row.Offset(8 * (length - 4)))
				for n := length - 8; n >= 0; n -= 4 {
					g.VFMADD213PD(row.Offset(8*n), fourth, q)
				}
				return q
			}
			// pairs gives q0 + q1 t for two values, and then q2 + q3 t for the same two.
			pairs := func(lane int) vector {
				a, b := inFourths(lane), inFourths(lane+1)
				even := g.apply(g.VUNPCKLPD, a, b)
				g.VFMADD231PD(g.apply(g.VUNPCKHPD, a, b), spread(t, lane, lane+1, lane, lane+1), even)
				return even
			}
			front, back, y, high := pairs(0), pairs(2), g.vector(), g.vector()
			g.VPERM2F128(operand.U8(0x20), back, front, y)
			g.VPERM2F128(operand.U8(0x31), back, front, high)
			g.VFMADD231PD(high, square, y)
			g.VADDPD(y, total, total)
			sign := g.apply(g.VANDPD, g.apply(g.VSUBPD, g.load(g.at(x, i, k)), l.centre), l.sign)
			g.VMOVUPD(g.apply(g.VXORPD, y, sign), g.at(dst, i, k))
		}
	})
}
