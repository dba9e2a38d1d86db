package occurrence

import (
	"math"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/marginals"
)

// noFloor is above every claim, and so lists none.
var noFloor = math.Inf(1)

// claimMaker makes the years of a compound.
type claimMaker struct {
	*counter
	stream   random.Stream
	severity marginals.Mapper
	negative bool // the severity can be negative, as a normal one can; such a claim counts as 0
	years    *Years

	// These have two places for each year of a half: one for its even claims and one for its odd ones.
	uniforms, claims, sums, largest []float64
}

func newClaimMaker(seed uint64, name string, count, size *marginals.Loss, tables *marginals.Tables) *claimMaker {
	columns := kernel.NewColumns(5)
	least, _ := size.Range()
	m := &claimMaker{
		counter: newCounter(seed, name, tables.Mapper(count)), stream: random.StreamOf("claim size", name),
		severity: tables.Mapper(size), negative: least < 0, years: newYears(1),
		uniforms: columns.At(0), claims: columns.At(1), sums: columns.At(2), largest: columns.At(3),
	}
	m.years.Unlisted = columns.At(4)
	return m
}

func (m *claimMaker) make(addresses []uint64, floor float64) *Years {
	y := m.years
	y.Parts, y.Losses = y.Parts[:0], y.Losses[:0]
	m.count(addresses)
	annual := y.Annual.At(0)
	for h := range 2 {
		draws, counts := m.half(h)
		clear(m.sums)
		clear(m.largest)
		for k := int32(0); counts[0] > k; k += 2 {
			counts = withMore(counts, k)
			m.addRound(k, draws, counts, floor)
		}
		for i, draw := range draws {
			annual[draw] = m.sums[2*i] + m.sums[2*i+1]
			y.Unlisted[draw] = max(m.largest[2*i], m.largest[2*i+1])
		}
	}
	return y
}

// addRound makes claims k and k + 1, counted from 0, of the years that have more than k.
func (m *claimMaker) addRound(k int32, draws []int16, counts []int32, floor float64) {
	n := roundedUp(2 * len(counts))
	scores, claims := m.scores[:n], m.claims[:n]
	m.batch.Uniforms(m.uniforms, m.stream+random.Stream(k))
	piecewise.NormalScores().Map(scores, m.uniforms[:n])
	m.severity.Map(claims, scores)
	if m.negative {
		kernel.Clamp(claims, claims, 0, math.Inf(1))
	}
	clear(claims[2*len(counts):])
	for i := len(counts) - 1; i >= 0 && counts[i] == k+1; i-- {
		claims[2*i+1] = 0
	}
	kernel.Add(m.sums[:n], m.sums, claims)
	if floor < noFloor {
		y := m.years
		for i := range kernel.Above(claims, floor).All() {
			y.Parts, y.Losses = append(y.Parts, Part{Draw: draws[i/2], Last: true}), append(y.Losses, claims[i])
			claims[i] = 0
		}
	}
	kernel.Max(m.largest[:n], m.largest, claims)
}
