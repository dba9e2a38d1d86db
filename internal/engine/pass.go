package engine

import (
	"context"
	"math/bits"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

const (
	// chunkValues is a worker's unit of work when no draws are kept: about a
	// millisecond, so that all workers finish together.
	chunkValues = 1 << 19
	// grace is how long workers may go on after a cancellation, to finish their
	// chunks for a last checkpoint.
	grace = time.Second
)

// pass takes one scenario through a stretch of draws on several workers.
type pass struct {
	model    *model
	tally    *tally.Tally
	sink     Sink     // may be nil
	keepFrom *float64 // if set, the sink gets only the draws whose total reaches it
	workers  int
	progress *progress

	simulators []*simulator // by worker, kept from one run to the next
}

// chunkDraws is the number of draws in a worker's unit of work. It depends on the
// job alone, so that a part of the draws has the same name after a resume.
func (p *pass) chunkDraws() int64 {
	draws := chunkValues / int64(len(p.model.Job.Risks))
	if p.sink != nil {
		draws = p.model.engine.partDraws()
	}
	return 1 << (bits.Len64(uint64(max(draws, kernel.Width))) - 1)
}

// run makes the draws from first towards end, and returns where it stopped. It
// stops early if ctx is cancelled, or if a deadline is given and has passed, though
// a deadline lets at least one chunk through. After an error the tally is unchanged.
func (p *pass) run(ctx context.Context, first, end int64, deadline time.Time) (next int64, err error) {
	var abandon atomic.Bool
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { abandon.Store(true) }) })()

	var cursor sync.Mutex
	size, next := p.chunkDraws(), first
	claimChunk := func() (from, to int64) {
		cursor.Lock()
		defer cursor.Unlock()
		overdue := next > first && !deadline.IsZero() && !time.Now().Before(deadline)
		if from = next; !overdue && ctx.Err() == nil {
			next = min((next/size+1)*size, end)
		}
		return from, next
	}

	forks := make([]*tally.Tally, min(int64(max(p.workers, 1)), (end-first)/size+2))
	for len(p.simulators) < len(forks) {
		p.simulators = append(p.simulators, nil)
	}
	var group errgroup.Group
	for i := range forks {
		group.Go(func() error {
			for from, to := claimChunk(); from < to; from, to = claimChunk() {
				if p.simulators[i] == nil {
					p.simulators[i] = p.newSimulator()
				}
				if forks[i] == nil {
					forks[i] = p.tally.Fork()
				}
				if err := p.work(p.simulators[i], forks[i], from, to, &abandon); err != nil || abandon.Load() {
					abandon.Store(true)
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return first, err
	}
	if abandon.Load() {
		return first, ctx.Err()
	}
	for _, fork := range forks {
		if fork != nil {
			p.tally.Merge(fork)
		}
	}
	return next, nil
}

// newSimulator returns a simulator that skips the columns of the risks which neither the tally nor the sink needs.
func (p *pass) newSimulator() *simulator {
	s := p.model.newSimulator()
	written := p.sink != nil && p.keepFrom == nil && p.model.Job.Output.RiskColumns
	s.addDirectly = s.directAdder(func(node int) bool {
		return written || p.tally.Needs(node)
	})
	return s
}

// work takes one chunk into a worker's tally, and to the sink.
func (p *pass) work(s *simulator, t *tally.Tally, first, end int64, abandon *atomic.Bool) (err error) {
	var rows int
	visit := func(node int, values []float64) { t.Add(node, first, values[:rows]) }
	var out *partWriter
	if p.sink != nil {
		out = p.newPartWriter(s, first)
		defer func() { err = out.close(err) }()
		visit = func(node int, values []float64) {
			t.Add(node, first, values[:rows])
			out.take(node, values)
		}
	}
	replay, reported := s.replay, first
	for first < end && !abandon.Load() {
		rows = int(min(end-first, kernel.Width))
		s.load(first, visit)
		s.visitExtras(p.model.extras, t, func(place int, values []float64) { t.Add(place, first, values[:rows]) })
		if out != nil {
			if err := out.endBlock(first, rows); err != nil {
				return err
			}
		}
		t.EndBlock(rows, replay)
		if first += int64(rows); first == end || (first-reported)*int64(len(t.Nodes)) >= 8*chunkValues {
			p.progress.add(first - reported)
			reported = first
		}
	}
	return nil
}
