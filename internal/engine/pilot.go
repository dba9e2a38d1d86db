package engine

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/engine/proposal"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/risk"
)

// pilot makes the draws by which one scenario's mixture is chosen. None of them is among the job's own.
type pilot struct {
	model   *model
	base    *pilot // nil for the base scenario's own
	workers int
	draws   int // in a trial

	// thresholds holds the base pilot's latest estimates of the events' thresholds. It is nil before the first round.
	thresholds [][]float64

	sampler *proposal.Sampler // the one that was chosen
	trial   *trial            // the latest
}

// trial is a round of draws with the accumulators of a whole run.
type trial struct {
	sampler *proposal.Sampler
	sample  *proposal.Sample
	tally   *tally.Tally
}

// choose returns the scenario's mixture, or nil if the base's serves it. The two then still share their noise.
func (p *pilot) choose(ctx context.Context) (*proposal.Mixture, error) {
	// Gross, and every other programme, must have the very years of base, even where another mixture would serve it better.
	if p.base != nil && jobfile.Of(p.base.model.Job).HasGrossYears(p.model.Name) {
		return nil, nil
	}
	if !p.model.canSampleTail() {
		return new(proposal.Mixture), nil
	}
	var chances []float64
	for _, level := range p.model.Job.Levels {
		chances = append(chances, risk.Complement(level))
	}
	if p.base != nil && p.base.trial != nil && !p.base.sampler.Mixture().IsPlain() {
		if err := p.try(ctx, p.base.sampler); err != nil {
			return nil, err
		}
		if proposal.Serves(chances, p.base.trial.sample, p.trial.sample) {
			return nil, nil
		}
	}
	return proposal.Search(ctx, proposal.Problem{
		Noise: p.model.noise(), Chances: chances, FewLoans: p.model.hasFewLoans(), Simulate: p.round,
		Draws: p.model.engine.pilotDraws(), MostDraws: int(min(p.model.Job.Draws/8, 2*mostPilotDraws)),
		LoneRisks: func(gap float64) []proposal.LoneRisk { return p.model.loneRisks(gap, slices.Min(chances)) },
	})
}

// conclude tries the chosen sampler out, and readies the model to use it.
func (p *pilot) conclude(ctx context.Context) error {
	if p.sampler.Mixture().IsPlain() {
		return nil
	}
	if p.trial == nil || p.trial.sampler != p.sampler {
		if err := p.try(ctx, p.sampler); err != nil {
			return err
		}
	}
	m := p.model
	m.tail = &tailSampling{sampler: p.sampler, guesses: p.trial.tally.Guesses()}
	m.tail.loans = sync.OnceValue(m.planLoans)
	return nil
}

func (p *pilot) try(ctx context.Context, s *proposal.Sampler) (err error) {
	p.trial = &trial{sampler: s}
	p.trial.sample, p.trial.tally, err = p.simulate(ctx, s, proposal.TrialDraw, p.draws, true)
	return err
}

// round simulates one round of the search. It needs a tally only to learn thresholds that are simulated quantiles.
func (p *pilot) round(ctx context.Context, s *proposal.Sampler, first uint64, draws int) (*proposal.Sample, error) {
	sample, _, err := p.simulate(ctx, s, first, draws, p.base == nil && p.model.engine.plan.NeedsSecondPass())
	return sample, err
}

// pilotChunks is how many chunks a round is cut into, so that all workers have some.
const pilotChunks = 16

func (p *pilot) simulate(ctx context.Context, s *proposal.Sampler, first uint64, draws int, tallied bool) (*proposal.Sample, *tally.Tally, error) {
	m, plan := p.model, p.model.engine.plan
	aims := m.eventAims(cmp.Or(p.base, p).thresholds)
	for margin := 6.0; ; margin *= 4 {
		sample, t := newSample(draws, aims), plan.NewEmptyTally()
		if tallied {
			t = m.newTally(tally.Run{Draws: int64(draws), WindowMargin: margin, Weighted: true, IsTrial: true})
		}
		round := pass{
			model: m, tally: t, mixture: s, workers: p.workers, progress: new(progress),
			chunk:   int64(max(draws/pilotChunks, kernel.Width)),
			watched: aims.watches,
			newWatcher: func(s *simulator, _ int64) watcher {
				return &sampleWriter{sample: sample, first: int64(first), aims: aims, simulator: s}
			},
		}
		if err := round.runAll(ctx, int64(first), int64(first)+int64(draws)); err != nil {
			return nil, nil, err
		}
		if slices.ContainsFunc(sample.Totals, func(total float64) bool { return math.IsNaN(total) || math.IsInf(total, 0) }) {
			return nil, nil, m.overflowOf(tree.Total)
		}
		if t.MissedQuantile() {
			continue
		}
		if tallied && p.base == nil {
			p.thresholds = plan.Thresholds(t)
		}
		return sample, t, nil
	}
}

// mostSmallBook is the most risks for which even a loan's own noise is worth moving.
const mostSmallBook = 64

// hasFewLoans reports whether the book is small, and mostly loans or other risks of two values.
func (m *model) hasFewLoans() bool {
	if len(m.Job.Risks) > mostSmallBook {
		return false
	}
	loans := 0
	for i, r := range m.Job.Risks {
		if _, _, _, twoValued := r.Loss.Step(); twoValued || jobfile.Of(m.Job).Risks[i].IsLoan() {
			loans++
		}
	}
	return 2*loans > len(m.Job.Risks)
}

// noise describes the scenario's randomness to the search.
func (m *model) noise() proposal.Noise {
	n := proposal.Noise{Seed: m.Job.Seed, Periods: m.Job.Periods, NewBlock: func() (*copula.Block, *random.Batch) {
		block := m.sampler.NewBlock(m.Job.Seed)
		return block, hooks.Of(block).OuterBatch()
	}}
	for i, r := range m.Job.Risks {
		if _, _, _, twoValued := r.Loss.Step(); !twoValued || len(m.Job.Risks) <= mostSmallBook {
			n.Risks = append(n.Risks, i)
		}
	}
	return n
}
