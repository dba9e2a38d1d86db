// Package ranked lets a copula rank the total of a model that has no quantile function.
//
// The model is simulated ahead for some years, each a pure function of its
// address, and the addresses are sorted by total. A normal score then picks the
// year at its percentile, and the model makes that year again. This is the
// reordering of Arbenz, Hummel and Mainik (2012), in a form in which every draw
// stands alone: shards and replays build the same table and pick the same years.
//
// Picking n times from Y years has the variance of plain sampling with 1/n + 1/Y
// in place of 1/n. The table keeps every year, in four bytes. Keeping fewer in the
// middle would leave the total as good, but not its parts, which vary at any total.
package ranked

import (
	"cmp"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// Totals fills totals with those of the kernel.Width years from first, a multiple of kernel.Width.
type Totals func(first uint64, totals []float64)

// Table holds the addresses of some years, from the least total to the greatest. It is read-only.
type Table struct {
	addresses []uint32
}

// collectAfter is the size of table from which the memory of its sort, four times its own, is given back at once.
// The next table then reuses it, and the collector does not pace the whole run by it.
const collectAfter = 1 << 20

// Build simulates the years with the addresses 0 to years − 1, fewer than 2^32, on
// all processors. It calls newTotals once for each goroutine. Totals that agree
// to seven digits of their distance from the median stay in the order of their addresses.
func Build(years int, newTotals func() Totals) *Table {
	// The upper half of an entry is the total's sort key, and the lower half the address.
	entries := scattered[uint64](years)
	centre, scale := standardise(newTotals())
	var next atomic.Int64
	parallel.For(parallel.Limit(), func(int) {
		fill, totals := newTotals(), kernel.NewColumns(1).At(0)
		for {
			first := int(next.Add(kernel.Width)) - kernel.Width
			if first >= years {
				return
			}
			fill(uint64(first), totals)
			for i, total := range totals[:min(kernel.Width, years-first)] {
				entries[first+i] = uint64(sortKey((total-centre)*scale))<<32 | uint64(first+i)
			}
		}
	})
	t := &Table{sortedAddresses(entries, scattered[uint64](years))}
	if years >= collectAfter {
		runtime.GC()
	}
	return t
}

// standardise returns a shift and a factor, from the first block of years, that suit totals to a sort key.
// A large fixed amount then does not use up its digits, nor a very large or small unit its range.
func standardise(fill Totals) (centre, scale float64) {
	totals := kernel.NewColumns(1).At(0)
	fill(0, totals)
	slices.Sort(totals)
	centre = totals[len(totals)/2]
	_, exponent := math.Frexp(cmp.Or(totals[len(totals)*9/10]-centre, totals[len(totals)-1]-totals[0]))
	return centre, math.Ldexp(1, -exponent)
}

// Years is the number of years in the table.
func (t *Table) Years() int {
	return len(t.addresses)
}

// ScoreError is the standard error with which so many years place the quantile at a score, as a distance between scores.
func ScoreError(score float64, years int) float64 {
	p := special.NormalCDF(score)
	return math.Sqrt(p*(1-p)/float64(years)) / special.NormalDensity(score)
}

// ThresholdError is the 95% error of the total at the ends of a range of scores, given the totals that scores pick.
// The ranking places such an end only as well as any sample places a quantile, and all draws share that error.
func (t *Table) ThresholdError(lo, hi float64, totalsAt func(scores ...float64) []float64) float64 {
	errors := 1.96 // standard errors
	if lo == hi {
		errors++ // The draws at a level are spread over one more.
	}
	widest := 0.0
	for _, end := range []float64{lo, hi} {
		if !math.IsInf(end, 0) {
			reach := errors * ScoreError(end, t.Years())
			totals := totalsAt(end-reach, end+reach)
			widest = max(widest, (totals[1]-totals[0])/2)
		}
	}
	return widest
}

// Picker turns scores into the addresses of years. Each goroutine needs its own.
type Picker struct {
	table       *Table
	percentiles []float64
	addresses   []uint64
}

// NewPicker returns a picker of the table's years.
func (t *Table) NewPicker() *Picker {
	return &Picker{t, kernel.NewColumns(1).At(0), make([]uint64, kernel.Width)}
}

// Pick returns the address of the year at each of up to kernel.Width scores. A higher
// score gives a year of a higher rank. The result is valid until the next call.
func (p *Picker) Pick(scores []float64) []uint64 {
	percentiles, addresses, byRank := p.percentiles[:len(scores)], p.addresses[:len(scores)], p.table.addresses
	Percentiles(percentiles, scores)
	years := float64(len(byRank))
	for i, u := range percentiles {
		addresses[i] = uint64(min(int(u*years), len(byRank)-1))
	}
	// Nearly every one of these reads misses the cache. In a loop so short, many are under way at once.
	for i, rank := range addresses {
		addresses[i] = uint64(byRank[rank])
	}
	return addresses
}

// Percentiles sets dst to the normal distribution function at the scores. The two must not overlap.
func Percentiles(dst, scores []float64) {
	normalCDF().Map(dst, scores)
	kernel.Clamp(dst, dst, 0, 1)
}

// normalCDF keeps every term, because the upper tail is told by the small distance from 1.
var normalCDF = sync.OnceValue(func() *piecewise.Table { return piecewise.Full(special.NormalCDF, -4, 4, 1e-3) })
