package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sieve works on eight draws to a register, in single precision. It lists the draws that
// pass without a branch: a table gives the places of a mask's bits, and their count moves the end of the list.
func (g *generator) sieve() {
	const together, singles = 4, 8
	g.function("sieve", "(s *Sieve, uniforms []float64, terms []SieveTerm, start float32) int", func() {
		s, uniforms, factors, table, count := g.Load(g.Param("s"), g.GP64()), g.base("uniforms"), g.GP64(), g.GP64(), g.GP64()
		termList, termCount := g.base("terms"), g.length("terms")
		g.MOVQ(field(s, "Sieve_factors"), factors)
		g.LEAQ(operand.NewDataAddr(operand.Symbol{Name: "·placesOfBits"}, 0), table)
		g.XORQ(count, count)
		excesses, list := g.GP64(), g.GP64()
		g.LEAQ(field(s, "Sieve_excess"), excesses)
		g.LEAQ(field(s, "Sieve_places"), list)
		var cubic [4]vector
		for n := range cubic {
			cubic[n] = g.word(operand.NewDataAddr(operand.Symbol{Name: "·sieveCubic"}, 4*n))
		}
		const perOctave = 0x35800000 // 2^-20 in single precision
		start, unit, eights, first := g.word(g.resolve(g.Param("start"))), g.bits(perOctave<<32|perOctave), g.bits(0x0008000800080008), g.zero()

		g.loop("draws", operand.U32(width), together*singles, func(i reg.Register) {
			var d [together]vector
			for k := range d {
				d[k] = g.load(start)
			}
			g.loop("terms", termCount, 1, func(j reg.Register) {
				column := g.GP64()
				g.MOVL(operand.Mem{Base: termList, Index: j, Scale: 8}, column.As32())
				g.IMUL3Q(operand.U32(width*4), column, column)
				g.ADDQ(factors, column)
				weight := g.word(operand.Mem{Base: termList, Index: j, Scale: 8, Disp: 4})
				for k := range d {
					g.VFNMADD231PS(operand.Mem{Base: column, Index: i, Scale: 4, Disp: k * g.bytes()}, weight, d[k])
				}
			})
			for k := range d {
				excess, sum := g.vector(), g.load(cubic[0])
				g.VSHUFPS(operand.U8(0xdd), g.at(uniforms, i, 2*k+1), g.load(g.at(uniforms, i, 2*k)), excess)
				g.VPERMPD(operand.U8(0xd8), excess, excess)
				g.VCVTDQ2PS(excess, excess)
				g.VFMADD213PS(cubic[3], unit, excess)
				g.VFMADD213PS(cubic[1], d[k], sum)
				g.VFMADD213PS(cubic[2], d[k], sum)
				g.VFMADD231PS(sum, d[k], excess)
				g.VMINPS(d[k], excess, excess)
				g.VMOVUPS(excess, operand.Mem{Base: excesses, Index: i, Scale: 4, Disp: k * g.bytes()})

				mask, places := g.GP64(), g.XMM()
				g.VMOVMSKPS(excess, mask.As32())
				g.SHLL(operand.U8(4), mask.As32())
				g.VPADDW(operand.Mem{Base: table, Index: mask, Scale: 1}, first.AsX(), places)
				g.VMOVDQU(places, operand.Mem{Base: list, Index: count, Scale: 2})
				g.VPADDW(eights, first, first)
				g.POPCNTL(mask.As32(), mask.As32())
				g.ADDQ(mask, count)
			}
		})
		g.Store(count, g.ReturnIndex(0))
	})
}
