package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (g *generator) powers() {
	const lanes = 8
	g.function("powers", "(sums *powerLanes, x []float64, centre float64)", func() {
		sums, x, centre := g.Load(g.Param("sums"), g.GP64()), g.base("x"), g.scalar("centre")
		slot := func(k, power int) operand.Mem {
			return operand.Mem{Base: sums, Disp: power*lanes*8 + k*g.bytes()}
		}
		partial := make([][4]vector, lanes/g.lanes)
		for k := range partial {
			for power := range partial[k] {
				partial[k][power] = g.load(slot(k, power))
			}
		}
		g.loop("values", g.length("x"), lanes, func(i reg.Register) {
			for k, sum := range partial {
				d := g.apply(g.VSUBPD, g.load(g.at(x, i, k)), centre)
				square := g.apply(g.VMULPD, d, d)
				g.VADDPD(d, sum[0], sum[0])
				g.VADDPD(square, sum[1], sum[1])
				g.VFMADD231PD(d, square, sum[2])
				g.VFMADD231PD(square, square, sum[3])
			}
		})
		for k := range partial {
			for power, sum := range partial[k] {
				g.VMOVUPD(sum, slot(k, power))
			}
		}
	})
}

// combine keeps a tile of panelRows outputs by several registers of draws in
// registers, while it runs through the inputs.
func (g *generator) combine() {
	across := g.lanes / 2
	g.function("combine", "(dst, src, weights []float64)", func() {
		dst, src, weights := g.base("dst"), g.base("src"), g.base("weights")
		outputs, count := g.length("dst"), g.length("weights")
		g.loop("draws", operand.U32(width), across*g.lanes, func(i reg.Register) {
			var tile [panelRows][]vector
			for row := range tile {
				for range across {
					tile[row] = append(tile[row], g.zero())
				}
			}
			column := g.GP64()
			g.LEAQ(g.at(src, i, 0), column)
			g.loop("inputs", count, panelRows, func(j reg.Register) {
				var x []vector
				for k := range across {
					x = append(x, g.load(operand.Mem{Base: column, Disp: k * g.bytes()}))
				}
				for row := range tile {
					weight := g.broadcast(g.at(weights, j, 0).Offset(8 * row))
					for k, sum := range tile[row] {
						g.VFMADD231PD(x[k], weight, sum)
					}
				}
				g.ADDQ(operand.U32(stride*8), column)
			})
			for row := range tile {
				g.Comment(fmt.Sprintf("Store row %d, if dst has it.", row))
				g.CMPQ(outputs, operand.U32(uint32(row*stride)))
				g.JLE(operand.LabelRef("stored"))
				for k, sum := range tile[row] {
					g.VMOVUPD(sum, g.at(dst, i, k).Offset(row*stride*8))
				}
			}
			g.Label("stored")
		})
	})
}

// partialSums fill several registers.
type partialSums []vector

func (g *generator) newPartialSums(count int) (sums partialSums) {
	for range count / g.lanes {
		sums = append(sums, g.zero())
	}
	return sums
}

// fold adds partial sums up in halves, and stores them as one of the function's results.
func (g *generator) fold(sums partialSums, result int) {
	for half := len(sums) / 2; half > 0; half /= 2 {
		for k := range half {
			g.VADDPD(sums[k+half], sums[k], sums[k])
		}
	}
	four := sums[0].AsY()
	if g.wide() {
		four = g.YMM()
		g.VEXTRACTF64X4(operand.U8(1), sums[0], four)
		g.VADDPD(sums[0].AsY(), four, four)
	}
	two := g.XMM()
	g.VEXTRACTF128(operand.U8(1), four, two)
	g.VADDPD(four.(reg.Vec).AsX(), two, two)
	g.VHADDPD(two, two, two)
	g.VMOVSD(two, g.resolve(g.ReturnIndex(result)))
}

func (g *generator) dots() {
	g.function("dot", "(a, b []float64) float64", func() {
		a, b, sums := g.base("a"), g.base("b"), g.newPartialSums(dotLanes)
		g.loop("values", g.length("a"), len(sums)*g.lanes, func(i reg.Register) {
			for k, sum := range sums {
				g.VFMADD231PD(g.at(b, i, k), g.load(g.at(a, i, k)), sum)
			}
		})
		g.fold(sums, 0)
	})
	g.function("weightedSums", "(x, w []float64, centre float64) (sum, deviation, squares float64)", func() {
		xs, ws, centre := g.base("x"), g.base("w"), g.scalar("centre")
		sum, deviation, squares := g.newPartialSums(weightedLanes), g.newPartialSums(weightedLanes), g.newPartialSums(weightedLanes)
		g.loop("values", g.length("x"), len(sum)*g.lanes, func(i reg.Register) {
			for k := range sum {
				x, w := g.load(g.at(xs, i, k)), g.load(g.at(ws, i, k))
				g.VFMADD231PD(x, w, sum[k])
				wd := g.apply(g.VMULPD, w, g.apply(g.VSUBPD, x, centre))
				g.VFMADD231PD(wd, w, deviation[k])
				g.VFMADD231PD(wd, wd, squares[k])
			}
		})
		for result, sums := range []partialSums{sum, deviation, squares} {
			g.fold(sums, result)
		}
	})
}

func (g *generator) keepAbove() {
	g.function("keepAbove", "(dst, a, x []float64, limit float64)", func() {
		limit := g.scalar("limit")
		g.elementwise([]string{"a", "x"}, func(in []operand.Op) vector {
			above := g.vector()
			if g.wide() {
				k := g.K()
				g.VCMPPD(lessThan, in[1], limit, k)
				g.VMOVUPD_Z(in[0], k, above)
				return above
			}
			g.VCMPPD(lessThan, in[1], limit, above)
			return g.apply(g.VANDPD, above, in[0])
		})
	})
}
