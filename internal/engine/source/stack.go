package source

import (
	"slices"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// Stack runs a plan's stages on one block of draws after another. Each goroutine needs its own.
type Stack struct {
	Draws
	columns
	// accumulators holds, for each source, the same source if it is an Accumulator.
	accumulators []Accumulator
	sums         *sums // nil for one period
}

// columns is a Source that hands each column to the source that fills it.
type columns struct {
	sources []Source // the marginals, and then the stages
	owners  []uint8  // by column, an index into sources
}

func (c *columns) Load() {
	for _, s := range c.sources {
		s.Load()
	}
}

func (c *columns) Fill(column int, losses []float64) {
	c.sources[c.owners[column]].Fill(column, losses)
}

// NewStack returns a stack that reads its scores from a block. Call Load or Pick before Fill.
func (p *Plan) NewStack(block *copula.Block) *Stack {
	s := &Stack{Draws: Draws{Block: block, Hooks: hooks.Of(block), Noise: random.NewBatch(p.job.Seed)}}
	s.sources, s.owners = []Source{&marginalSource{&s.Draws, p.marginals(), p.job.Periods <= 1}}, make([]uint8, len(p.owners))
	for _, stage := range p.stages {
		before := &columns{slices.Clone(s.sources), slices.Clone(s.owners)}
		for _, column := range stage.Columns {
			s.owners[column] = uint8(len(s.sources))
		}
		s.sources = append(s.sources, stage.New(&s.Draws, before))
	}
	s.accumulators = make([]Accumulator, len(s.sources))
	for i, source := range s.sources {
		s.accumulators[i], _ = source.(Accumulator)
	}
	s.sums = s.newSums(p)
	return s
}

// Load moves to the kernel.Width draws from first, a multiple of that, in their first period.
func (s *Stack) Load(first uint64) {
	s.Block.Load(first)
	if len(s.sources) > 1 { // The marginals need no random numbers of their own.
		s.Noise.Seek(first)
	}
	s.enter(0)
}

// Pick moves to between one and kernel.Width draws, in any order.
func (s *Stack) Pick(draws []uint64) {
	s.Block.Pick(draws)
	if len(s.sources) > 1 {
		s.Noise.Pick(draws)
	}
	s.enter(0)
}

// Accumulates reports whether AddSoFar serves a column.
func (s *Stack) Accumulates(column int) bool {
	a := s.accumulators[s.owners[column]]
	return a != nil && a.Accumulates(column)
}

// AddSoFar adds to sum what Fill would write, with the same bits and less work.
func (s *Stack) AddSoFar(column int, sum []float64) {
	s.accumulators[s.owners[column]].AddSoFar(column, sum)
}
