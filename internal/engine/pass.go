package engine

import (
	"cmp"
	"context"
	"math/bits"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/riskagg/aggregate/internal/engine/proposal"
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
	mixture  *proposal.Sampler // nil for plain draws
	workers  int
	progress *progress

	// These three may be left out.
	chunk      int64 // the draws in a chunk, if not the usual number
	newWatcher func(s *simulator, first int64) watcher
	watched    func(node int) bool // whether the watchers need a risk's own losses

	started []*worker // kept from one run to the next
}

// watcher is shown the blocks of one chunk, beside the tally.
type watcher interface {
	take(node int, values []float64)
	endBlock(first int64, rows int) error
	// close ends the chunk, and returns the first error: the one given, or its own.
	close(err error) error
}

// newPass returns a pass over the scenario's own draws.
func (m *model) newPass(t *tally.Tally, workers int, progress *progress) *pass {
	return &pass{model: m, tally: t, mixture: m.mixture(), workers: workers, progress: progress}
}

// chunkDraws is the number of draws in a worker's unit of work. It depends on the
// job alone, so that a part of the draws has the same name after a resume.
func (p *pass) chunkDraws() int64 {
	draws := cmp.Or(p.chunk, chunkValues/int64(len(p.model.Job.Risks)*p.model.Job.Periods))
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
	for len(p.started) < len(forks) {
		p.started = append(p.started, nil)
	}
	var group errgroup.Group
	for i := range forks {
		group.Go(func() error {
			for from, to := claimChunk(); from < to; from, to = claimChunk() {
				if p.started[i] == nil {
					p.started[i] = p.newWorker()
				}
				if forks[i] == nil {
					forks[i] = p.tally.Fork()
				}
				if err := p.work(p.started[i], forks[i], from, to, &abandon); err != nil || abandon.Load() {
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

// worker is what one goroutine keeps from chunk to chunk.
type worker struct {
	simulator *simulator
	parts     *partReader // nil unless the tally allocates weighted draws
}

// newWorker returns a worker that skips the columns of the risks which neither the tally nor the watchers need.
func (p *pass) newWorker() *worker {
	w := &worker{simulator: p.model.newSimulator(p.mixture)}
	w.simulator.skipColumns(func(node int) bool { return p.tally.Needs(node) || p.watched != nil && p.watched(node) })
	if p.model.Job.Periods > 1 {
		_, w.simulator.addOnTheWay = w.simulator.directAdder(p.model.engine.plan.InAnyPeriodEvent)
	}
	if p.tally.AllocatingTails() != nil {
		w.parts = p.model.newPartReader(w.simulator)
	}
	return w
}

// work takes one chunk into a worker's tally, and shows it to a watcher.
func (p *pass) work(w *worker, t *tally.Tally, first, end int64, abandon *atomic.Bool) (err error) {
	s, allocating := w.simulator, t.AllocatingTails()
	var rows int
	var watching watcher
	if p.newWatcher != nil {
		watching = p.newWatcher(s, first)
		defer func() { err = watching.close(err) }()
	}
	add := func(place int, values []float64) { t.Add(place, first, values[:rows]) }
	visit := func(node int, values []float64) {
		add(node, values)
		if watching != nil {
			watching.take(node, values)
		}
		if w.parts != nil {
			w.parts.keep(node, values)
		}
	}
	replay, reported := s.replay, first
	for first < end && !abandon.Load() {
		rows = int(min(end-first, kernel.Width))
		if s.seek(first); t.IsWeighted() {
			t.StartBlock(first, s.weights()[:rows])
		}
		s.walkEarlierPeriods(t, add, rows, watching)
		s.walk(visit)
		s.visitExtras(p.model.extras, t, add)
		if w.parts != nil {
			w.parts.show(allocating, rows)
		}
		// Events are counted before anything replays draws, which moves the simulator and its weights.
		t.EndBlock(rows)
		if watching != nil {
			if err := watching.endBlock(first, rows); err != nil {
				return err
			}
		}
		t.Settle(replay)
		if first += int64(rows); first == end || (first-reported)*int64(len(t.Nodes)*p.model.Job.Periods) >= 8*chunkValues {
			p.progress.add(first - reported)
			reported = first
		}
	}
	return nil
}
