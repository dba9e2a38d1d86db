package occurrence

import (
	"sync"
	"sync/atomic"

	"github.com/riskagg/aggregate/internal/engine/ranked"
	"github.com/riskagg/aggregate/internal/input/catalogue"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/marginals"
)

const (
	// busyClaims is the mean count from which a compound's ranked years are kept. With
	// fewer, making a year again takes about as long as fetching it from memory.
	busyClaims = 50
	// keptBudget is the memory, in bytes, for all the kept years of a job.
	keptBudget = 256 << 20
)

// Library holds the models of a job's scenarios, so that those which leave a model alone share its ranked years.
// Make every plan before the first draw; after that it is safe for concurrent use.
type Library struct {
	tables      *marginals.Tables
	presample   func() int
	simulations map[simulationKey]*simulation
	yearTables  map[*catalogue.Catalogue]func() *yearTable
	kept        atomic.Int64 // bytes
}

// NewLibrary returns an empty library. It asks for the number of years to rank when it first ranks some.
func NewLibrary(tables *marginals.Tables, presample func() int) *Library {
	return &Library{
		tables: tables, presample: presample,
		simulations: map[simulationKey]*simulation{}, yearTables: map[*catalogue.Catalogue]func() *yearTable{},
	}
}

// simulationKey has either a catalogue, or the rest of a compound.
type simulationKey struct {
	catalogue *catalogue.Catalogue
	name      string
	marginal  *marginals.Spec
	weight    float64
}

// simulation is a model whose years come from random numbers: a compound or an event table.
type simulation struct {
	newMaker func() maker

	count, size *marginals.Loss // of a compound
	ranked      bool            // some scenario needs the table
	floor       float64         // the lowest that any scenario has for it

	// table ranks the years on first use. If it keeps them, it sets kept.
	table func() *ranked.Table
	kept  *keptYears
}

func (l *Library) compound(risk *jobfile.Risk, seed uint64, floor float64) *simulation {
	key := simulationKey{name: risk.Name, marginal: risk.Marginal, weight: risk.Weight}
	if l.simulations[key] == nil {
		count, size, _ := risk.Claims()
		l.add(key, &simulation{count: count, size: size, newMaker: func() maker { return newClaimMaker(seed, risk.Name, count, size, l.tables) }})
	}
	s := l.simulations[key]
	s.floor = min(s.floor, floor)
	return s
}

func (l *Library) eventTable(c *catalogue.Catalogue, seed uint64) *simulation {
	key := simulationKey{catalogue: c}
	if l.simulations[key] == nil {
		table := sync.OnceValue(func() *eventTable { return newEventTable(c, l.tables) })
		l.add(key, &simulation{newMaker: func() maker { return table().newMaker(seed) }})
	}
	return l.simulations[key]
}

func (l *Library) yearTable(c *catalogue.Catalogue) func() *yearTable {
	if l.yearTables[c] == nil {
		l.yearTables[c] = sync.OnceValue(func() *yearTable { return newYearTable(c) })
	}
	return l.yearTables[c]
}

func (l *Library) add(key simulationKey, s *simulation) {
	l.simulations[key], s.floor = s, noFloor
	s.table = sync.OnceValue(func() *ranked.Table {
		years := l.presample()
		if !l.reserve(s.bytesToKeep(years)) {
			return ranked.Build(years, totalsOf(s.newMaker, noFloor, nil))
		}
		s.kept = &keptYears{make([]keptBlock, (years+kernel.Width-1)/kernel.Width)}
		return ranked.Build(years, totalsOf(s.newMaker, s.floor, s.kept.keep))
	})
}

// RankedBlocks returns, for each model whose years are ranked, a function that makes a block of them. It is for timing.
func (l *Library) RankedBlocks() (blocks []ranked.Totals) {
	for _, s := range l.simulations {
		if s.ranked {
			blocks = append(blocks, totalsOf(s.newMaker, noFloor, nil)())
		}
	}
	return blocks
}

// bytesToKeep is the size of the ranked years, or 0 if they are not worth keeping.
func (s *simulation) bytesToKeep(years int) int64 {
	if s.count == nil || s.count.Mean() < busyClaims {
		return 0
	}
	listed := 0.0
	if s.floor < noFloor {
		listed = s.count.Mean() * s.size.Above(s.floor)
	}
	return int64(float64(years) * keptBytes(listed))
}

// reserve takes some of the budget, if there is enough. Which compounds get it changes no figure.
func (l *Library) reserve(bytes int64) bool {
	if l.kept.Add(bytes) > keptBudget {
		l.kept.Add(-bytes)
		return false
	}
	return bytes > 0
}
