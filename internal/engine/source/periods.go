package source

import (
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// sums adds up, over the periods so far, the columns whose sources cannot do that themselves.
type sums struct {
	periods int
	columns []int
	place   []int32 // of each column among those, or −1
	largest []bool  // by place: the column keeps its largest value
	values  kernel.Columns
	drivers kernel.Columns // the sum of each driver's scores
	scratch []float64
}

// newSums returns nil for one period, in which a loss is its own sum.
func (s *Stack) newSums(p *Plan) *sums {
	periods, drivers := p.job.Periods, len(p.job.Dependence.Sampler.Drivers())
	if periods <= 1 {
		return nil
	}
	sums := &sums{periods: periods, place: make([]int32, len(s.owners)), drivers: kernel.NewColumns(drivers), scratch: kernel.NewColumns(1).At(0)}
	for column := range sums.place {
		if sums.place[column] = -1; !s.Accumulates(column) {
			sums.place[column], sums.columns = int32(len(sums.columns)), append(sums.columns, column)
		}
	}
	sums.values, sums.largest = kernel.NewColumns(len(sums.columns)), make([]bool, len(sums.columns))
	for _, column := range p.largest {
		sums.largest[sums.place[column]] = true
	}
	return sums
}

// enter loads the sources in a period, to which the block has moved.
func (s *Stack) enter(period int) {
	s.Period = period
	s.Noise.SetPeriod(period)
	s.columns.Load()
	if s.sums == nil {
		return
	}
	for i, column := range s.sums.columns {
		if sum := s.sums.values.At(i); period == 0 {
			s.columns.Fill(column, sum)
		} else if s.columns.Fill(column, s.sums.scratch); s.sums.largest[i] {
			kernel.Max(sum, sum, s.sums.scratch)
		} else {
			kernel.Add(sum, sum, s.sums.scratch)
		}
	}
	for i := range s.sums.drivers.Len() {
		sum := s.sums.drivers.At(i)
		if period == 0 {
			clear(sum)
		}
		kernel.Add(sum, sum, s.Block.Driver(i))
	}
}

// InLastPeriod reports whether the draws have been through all their periods.
func (s *Stack) InLastPeriod() bool {
	return s.sums == nil || s.Period == s.sums.periods-1
}

// NextPeriod takes the draws into their next period.
func (s *Stack) NextPeriod() {
	s.Block.NextPeriod()
	s.enter(s.Period + 1)
}

// Fill writes a column's losses over the periods so far.
func (s *Stack) Fill(column int, losses []float64) {
	switch {
	case s.sums == nil:
		s.columns.Fill(column, losses)
	case s.sums.place[column] >= 0:
		copy(losses, s.sums.values.At(int(s.sums.place[column])))
	default:
		clear(losses)
		s.AddSoFar(column, losses)
	}
}

// Driver returns the mean of a driver's scores over the periods so far. It is valid until the next call.
func (s *Stack) Driver(i int) []float64 {
	if s.sums == nil {
		return s.Block.Driver(i)
	}
	kernel.Affine(s.sums.scratch, s.sums.drivers.At(i), 1/float64(s.Period+1), 0)
	return s.sums.scratch
}

// overPeriods returns what is known of a sum over several periods, each with the same law.
// Their means add up however the periods depend on each other.
func (l Law) overPeriods(periods int) Law {
	if periods <= 1 {
		return l
	}
	mean, known := l.Expectation()
	return Law{Mean: mean * float64(periods), HasMean: known}
}
