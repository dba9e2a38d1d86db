package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sieve works in single precision, so a register holds twice the usual number of draws. It lists those
// that pass without a branch: it stores a register of places, and their count moves the end of the list.
func (g *generator) sieve() {
	const together = 4
	singles := 2 * g.lanes
	g.function("sieve", "(s *Sieve, uniforms []float64, terms []SieveTerm, start float32) int", func() {
		s, uniforms, factors, count := g.Load(g.Param("s"), g.GP64()), g.base("uniforms"), g.GP64(), g.GP64()
		termList, termCount := g.base("terms"), g.length("terms")
		g.MOVQ(field(s, "Sieve_factors"), factors)
		g.XORQ(count, count)
		excesses, list := g.GP64(), g.GP64()
		g.LEAQ(field(s, "Sieve_excess"), excesses)
		g.LEAQ(field(s, "Sieve_places"), list)
		var cubic [4]vector
		for n := range cubic {
			cubic[n] = g.word(operand.NewDataAddr(operand.Symbol{Name: "·sieveCubic"}, 4*n))
		}
		const perOctave = 0x35800000 // 2^-20 in single precision
		start, unit := g.word(g.resolve(g.Param("start"))), g.bits(perOctave<<32|perOctave)
		var counting operand.Mem
		if g.wide() {
			counting = g.countingWords()
		}
		upperWords, placesOf := g.upperWordsInOrder(counting), g.placeLister(counting)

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
				excess, sum := upperWords(g.at(uniforms, i, 2*k), g.at(uniforms, i, 2*k+1)), g.load(cubic[0])
				g.VCVTDQ2PS(excess, excess)
				g.VFMADD213PS(cubic[3], unit, excess)
				g.VFMADD213PS(cubic[1], d[k], sum)
				g.VFMADD213PS(cubic[2], d[k], sum)
				g.VFMADD231PS(sum, d[k], excess)
				g.VMINPS(d[k], excess, excess)
				g.VMOVUPS(excess, operand.Mem{Base: excesses, Index: i, Scale: 4, Disp: k * g.bytes()})

				mask, places := placesOf(excess)
				g.VMOVDQU(places, operand.Mem{Base: list, Index: count, Scale: 2})
				g.POPCNTL(mask.As32(), mask.As32())
				g.ADDQ(mask, count)
			}
		})
		g.Store(count, g.ReturnIndex(0))
	})
}

// upperWordsInOrder returns what picks the upper halves of two registers' worth of floats.
func (g *generator) upperWordsInOrder(counting operand.Mem) func(first, second operand.Mem) vector {
	if !g.wide() {
		return func(first, second operand.Mem) vector {
			words := g.load(first)
			g.VSHUFPS(operand.U8(0xdd), second, words, words)
			g.VPERMPD(operand.U8(0xd8), words, words)
			return words
		}
	}
	odd := g.apply(g.VPADDD, g.apply(g.VPADDD, g.load(counting), counting), g.bits(1<<32|1))
	return func(first, second operand.Mem) vector {
		words := g.load(first)
		g.VPERMT2D(second, odd, words)
		return words
	}
}

// countingWords returns the numbers 0 to 15, in 32 bits each.
func (g *generator) countingWords() operand.Mem {
	words := g.StaticGlobal("countingWords")
	g.DataAttributes(attr.RODATA | attr.NOPTR)
	for word := range uint32(16) {
		g.AppendDatum(operand.U32(word))
	}
	return words
}

// placeLister returns what takes each register of excesses in turn. It gives a bit for each negative one, and their places.
func (g *generator) placeLister(counting operand.Mem) func(excess vector) (mask reg.GPVirtual, places vector) {
	if g.wide() {
		here, sixteens := g.load(counting), g.bits(16<<32|16)
		return func(excess vector) (reg.GPVirtual, vector) {
			negative, mask, passing, places := g.K(), g.GP64(), g.vector(), g.YMM()
			g.VPMOVD2M(excess, negative)
			g.KMOVW(negative, mask.As32())
			g.VPCOMPRESSD_Z(here, negative, passing)
			g.VPMOVDW(passing, places)
			g.VPADDD(sixteens, here, here)
			return mask, places
		}
	}
	table, first, eights := g.GP64(), g.zero(), g.bits(0x0008000800080008)
	g.LEAQ(operand.NewDataAddr(operand.Symbol{Name: "·placesOfBits"}, 0), table)
	return func(excess vector) (reg.GPVirtual, vector) {
		mask, places := g.GP64(), g.XMM()
		g.VMOVMSKPS(excess, mask.As32())
		g.SHLL(operand.U8(4), mask.As32())
		g.VPADDW(operand.Mem{Base: table, Index: mask, Scale: 1}, first.AsX(), places)
		g.VPADDW(eights, first, first)
		return mask, places
	}
}
