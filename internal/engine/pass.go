package engine

import (
	"context"
	"math/bits"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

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
	model   *model
	tally   *tally
	sink    Sink     // may be nil
	from    *float64 // if set, the sink gets only the draws whose total reaches it
	workers int
	meter   *meter

	simulators []*simulator // by worker, kept from one run to the next
}

// chunk is the number of draws in a worker's unit of work. It depends on the
// job alone, so that a part of the draws has the same name after a resume.
func (p *pass) chunk() int64 {
	draws := chunkValues / int64(len(p.model.Job.Risks))
	if p.sink != nil {
		draws = p.model.engine.partDraws()
	}
	return 1 << (bits.Len64(uint64(max(draws, kernel.Width))) - 1)
}

// run goes from first towards end, and returns where it stopped. It starts no
// chunk once ctx is cancelled, nor any but the first after a deadline that is
// not zero. After an error the tally is as it was before the call.
func (p *pass) run(ctx context.Context, first, end int64, deadline time.Time) (next int64, err error) {
	var abandon atomic.Bool
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { abandon.Store(true) }) })()

	var cursor sync.Mutex
	size, next := p.chunk(), first
	take := func() (from, to int64) {
		cursor.Lock()
		defer cursor.Unlock()
		late := next > first && !deadline.IsZero() && !time.Now().Before(deadline)
		if from = next; !late && ctx.Err() == nil {
			next = min((next/size+1)*size, end)
		}
		return from, next
	}

	forks := make([]*tally, min(int64(max(p.workers, 1)), (end-first)/size+2))
	for len(p.simulators) < len(forks) {
		p.simulators = append(p.simulators, nil)
	}
	var group errgroup.Group
	for i := range forks {
		group.Go(func() error {
			for from, to := take(); from < to; from, to = take() {
				if p.simulators[i] == nil {
					p.simulators[i] = p.newSimulator()
				}
				if forks[i] == nil {
					forks[i] = p.tally.fork()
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
			p.tally.merge(fork)
		}
	}
	return next, nil
}

// newSimulator returns one that need not show the risks which neither the tally nor the sink looks at.
func (p *pass) newSimulator() *simulator {
	s := p.model.newSimulator()
	written := p.sink != nil && p.from == nil && p.model.Job.Output.RiskColumns
	s.addUnseen = p.model.shortcut(s.block, func(node int) bool {
		return written || p.tally.nodes[node] != nil || len(p.tally.members[node]) > 0
	})
	return s
}

// work takes one chunk into a worker's tally, and to the sink.
func (p *pass) work(s *simulator, t *tally, first, end int64, abandon *atomic.Bool) (err error) {
	var rows int
	visit := func(node int, values []float64) { t.add(node, first, values[:rows]) }
	var out *partWriter
	if p.sink != nil {
		out = p.newPartWriter(s, first)
		defer func() { err = out.close(err) }()
		visit = func(node int, values []float64) {
			t.add(node, first, values[:rows])
			out.take(node, values)
		}
	}
	replay, reported := s.replay, first
	for first < end && !abandon.Load() {
		rows = int(min(end-first, kernel.Width))
		s.load(first, visit)
		if out != nil {
			if err := out.endBlock(first, rows); err != nil {
				return err
			}
		}
		t.endBlock(rows, replay)
		if first += int64(rows); first == end || (first-reported)*int64(len(t.nodes)) >= 8*chunkValues {
			p.meter.add(first - reported)
			reported = first
		}
	}
	return nil
}

// meter adds up the progress of a stage.
type meter struct {
	lock        sync.Mutex
	report      func(stage string, done, total int64)
	stage       string
	done, total int64
}

func newMeter(o Options, stage string, draws int64) *meter {
	return &meter{report: o.Progress, stage: stage, total: draws}
}

func (m *meter) add(draws int64) {
	if m.report == nil {
		return
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	m.done += draws
	m.report(m.stage, m.done, m.total)
}
