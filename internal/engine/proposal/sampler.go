package proposal

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// Sampler is a mixture laid out for making draws. It is safe for concurrent use.
type Sampler struct {
	mixture *Mixture
	plain   float64

	// streams lists those that the mixture moves, the most used first. Each has a column of scores.
	streams []random.Stream
	// slots is a hash table from a stream to 1 more than its column. A map would cost
	// as much as a tenth of a loan's simulation.
	slots []int32

	indexes []layout
	// oneByOne[i + 1] is 1 if index i has its draws moved singly, and otherwise 0. The plain draws are index −1.
	oneByOne []uint8
	// common works out the part of every index that lies in the columns which many of them use.
	common *kernel.Linear

	components []component
	// guide holds, for each of many equal steps of a uniform, the first component that it can choose.
	guide []int32
}

// popularShare is where the two ways of moving draws break even: a whole column costs what a tenth of its draws do singly.
const popularShare = 0.1

// layout is an index by columns.
type layout struct {
	terms     []columnTerm // ascending
	rare      []columnTerm // those that Sampler.common leaves out
	densities ladder
	popular   bool // so many draws choose it that whole columns are moved
}

type columnTerm struct {
	column  int
	loading float64
}

// component is one condition, or for index −1 the plain draws.
type component struct {
	index     int
	logChance float64
	upTo      float64 // its share and those of the components before it
}

// NewSampler lays out a mixture, which must not change afterwards.
func NewSampler(m *Mixture) *Sampler {
	s := &Sampler{mixture: m, plain: m.plain(), oneByOne: make([]uint8, len(m.Indexes)+1)}
	commonColumns := s.listStreams()
	rows := make([][]float64, len(m.Indexes))
	for i, index := range m.Indexes {
		var l layout
		for _, t := range index.Terms {
			l.terms = append(l.terms, columnTerm{s.column(t.Stream), t.Loading})
		}
		slices.SortFunc(l.terms, func(a, b columnTerm) int { return cmp.Compare(a.column, b.column) })
		rows[i] = make([]float64, commonColumns)
		for _, t := range l.terms {
			if t.column < commonColumns {
				rows[i][t.column] += t.loading
			} else {
				l.rare = append(l.rare, t)
			}
		}
		var shares ladder
		copy(shares[1:], index.Shares)
		l.densities = densities(&shares)
		if l.popular = floats.Sum(index.Shares) >= popularShare && len(l.terms) > 2; !l.popular {
			s.oneByOne[i+1] = 1
		}
		s.indexes = append(s.indexes, l)
	}
	if !m.IsPlain() {
		s.common = kernel.NewLinear(rows)
	}
	s.listComponents()
	return s
}

// Mixture returns the mixture that the sampler draws from.
func (s *Sampler) Mixture() *Mixture {
	return s.mixture
}

// listStreams gives each stream a column, and returns how many are used by so many
// indexes that one matrix product serves them best.
func (s *Sampler) listStreams() (common int) {
	uses := map[random.Stream]int{}
	for _, index := range s.mixture.Indexes {
		for _, t := range index.Terms {
			uses[t.Stream]++
		}
	}
	s.streams = slices.SortedFunc(maps.Keys(uses), func(a, b random.Stream) int {
		return cmp.Or(cmp.Compare(uses[b], uses[a]), cmp.Compare(a, b))
	})
	s.slots = make([]int32, 4<<bits.Len(uint(len(s.streams))))
	for column, stream := range s.streams {
		s.slots[s.slotOf(stream)] = int32(column + 1)
		if column == 0 || 4*uses[stream] >= len(s.mixture.Indexes) {
			common++
		}
	}
	return common
}

// slotOf returns where a stream is in the hash table, or would go. A stream is itself a hash of its name.
func (s *Sampler) slotOf(stream random.Stream) int {
	mask := len(s.slots) - 1
	slot := int(stream) & mask
	for s.slots[slot] != 0 && s.streams[s.slots[slot]-1] != stream {
		slot = (slot + 1) & mask
	}
	return slot
}

// column returns a stream's column, or −1 if the mixture leaves it alone.
func (s *Sampler) column(stream random.Stream) int {
	return int(s.slots[s.slotOf(stream)]) - 1
}

func (s *Sampler) listComponents() {
	upTo := s.plain
	s.components = []component{{index: -1, logChance: -1, upTo: upTo}}
	for i, index := range s.mixture.Indexes {
		for k, share := range index.Shares {
			if upTo += share; share > 0 {
				s.components = append(s.components, component{i, math.Log(rungChances[k+1]), upTo})
			}
		}
	}
	s.components[len(s.components)-1].upTo = 1 // whatever the rounding
	s.guide = make([]int32, 8<<bits.Len(uint(len(s.components))))
	c := 0
	for step := range s.guide {
		for s.components[c].upTo <= float64(step)/float64(len(s.guide)) {
			c++
		}
		s.guide[step] = int32(c)
	}
}

// choose returns the component for a uniform.
func (s *Sampler) choose(u float64) *component {
	c := s.guide[int(u*float64(len(s.guide)))]
	for s.components[c].upTo <= u {
		c++
	}
	return &s.components[c]
}
