package engine

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/riskagg/aggregate/internal/engine/proposal"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

// Sampling records what the pilots chose for a job. With it, a run's draws can be made
// again by any later build, however that would choose.
type Sampling struct {
	Draws      int64 `json:"draws"`
	TrialDraws int   `json:"trial_draws"`
	// Mixtures has one for each scenario under tail sampling. It is nil where the scenario shares the base's.
	Mixtures []*proposal.Mixture `json:"mixtures,omitempty"`
}

// tailSampling is how one scenario's weighted draws are made and accumulated.
type tailSampling struct {
	sampler *proposal.Sampler
	guesses tally.Guesses // nil during the pilot
	loans   func() *loanPlan
}

// A pilot's rounds and its trial come to about a twentieth of the draws, within these bounds on each.
const (
	drawsPerPilotDraw = 64
	fewestPilotDraws  = 1 << 12
	mostPilotDraws    = 1 << 15
	pilotRounds       = 3 // about how many of that size they come to
)

// pilotDraws is the size of a pilot's last rounds.
func (e *Engine) pilotDraws() int {
	draws := int(min(max(e.job.Draws/drawsPerPilotDraw, fewestPilotDraws), mostPilotDraws))
	return draws - draws%kernel.Width
}

// trialDraws is the size of the trial that guesses each VaR. A book of many risks gets a larger one:
// the draws between the guess and VaR are made again, and add the noise of their defaults to the loans' shares.
func (e *Engine) trialDraws() int {
	const drawsPerTrialDraw = 6
	if len(e.job.Risks) < fewestObligors {
		return e.pilotDraws()
	}
	draws := int(min(e.job.Draws/drawsPerTrialDraw, mostPilotDraws))
	return max(draws-draws%kernel.Width, e.pilotDraws())
}

// Prepare runs the pilots that a job with `sampling: tail` or a `precision` needs before
// any of its draws is made. For other jobs, and when it is called again, it does nothing.
func (e *Engine) Prepare(ctx context.Context, o Options) error {
	if e.prepared {
		return nil
	}
	if e.job.Sampling == job.TailSampling {
		e.sampling.TrialDraws = e.trialDraws()
		if err := e.sampleTails(ctx, o, (*pilot).choose); err != nil {
			return err
		}
	}
	if e.job.Precision > 0 {
		if err := e.planDraws(ctx, o); err != nil {
			return err
		}
	}
	e.prepared = true
	return nil
}

// HasPilots reports whether the job needs Prepare or Restore.
func (e *Engine) HasPilots() bool {
	return e.job.Sampling == job.TailSampling || e.job.Precision > 0
}

// PlannedDraws is the number of draws in the main pass. Under a precision, Finish may add more.
func (e *Engine) PlannedDraws() int64 {
	return e.sampling.Draws
}

// Restore takes the place of Prepare, with what was chosen for a finished run.
func (e *Engine) Restore(ctx context.Context, s *Sampling, o Options) error {
	if err := e.checkSampling(s); err != nil {
		return fmt.Errorf("the stored sampling does not fit the job: %w", err)
	}
	e.sampling, e.prepared, e.restored = Sampling{Draws: s.Draws, TrialDraws: s.TrialDraws}, true, true
	if e.job.Sampling != job.TailSampling {
		return nil
	}
	return e.sampleTails(ctx, o, func(p *pilot, _ context.Context) (*proposal.Mixture, error) { return s.Mixtures[p.model.index], nil })
}

func (e *Engine) checkSampling(s *Sampling) error {
	switch {
	case s.Draws < 1 || s.Draws > e.job.Draws || e.job.Precision == 0 && s.Draws != e.job.Draws:
		return fmt.Errorf("it has %d draws", s.Draws)
	case e.job.Sampling != job.TailSampling:
		return nil
	case len(s.Mixtures) != len(e.models) || s.Mixtures[0] == nil:
		return errors.New("it lacks a scenario's mixture")
	case s.TrialDraws < 1 || s.TrialDraws > 1<<24:
		return fmt.Errorf("its trial has %d draws", s.TrialDraws)
	}
	for i, mixture := range s.Mixtures {
		if mixture == nil {
			mixture = s.Mixtures[0]
		}
		if !mixture.IsPlain() && !e.models[i].canSampleTail() {
			return fmt.Errorf("the scenario %q cannot have weighted draws", e.models[i].Name)
		}
		if err := mixture.Check(); err != nil {
			return err
		}
	}
	return nil
}

// canSampleTail reports false under conditions that are met by rejection. A draw then
// takes the first of many tries that meets them, and moving the first try would not help.
func (m *model) canSampleTail() bool {
	return m.sampler.Acceptance() == 1
}

// sampleTails gives each scenario the mixture that choose returns for it, or the base's for nil.
func (e *Engine) sampleTails(ctx context.Context, o Options, choose func(*pilot, context.Context) (*proposal.Mixture, error)) error {
	progress := newProgress(o, "aiming at the tail", int64(len(e.models)))
	progress.add(0)
	var base *pilot
	e.sampling.Mixtures = nil
	for _, m := range e.models {
		p := &pilot{model: m, base: base, workers: o.Workers, draws: e.sampling.TrialDraws}
		mixture, err := choose(p, ctx)
		if err != nil {
			return err
		}
		if e.sampling.Mixtures = append(e.sampling.Mixtures, mixture); mixture == nil {
			p.sampler = base.sampler
		} else {
			p.sampler = proposal.NewSampler(mixture)
		}
		if err := p.conclude(ctx); err != nil {
			return err
		}
		if base == nil {
			base = p
		}
		progress.add(1)
	}
	return nil
}

// samplingDigest tells whether two processes chose alike.
func (e *Engine) samplingDigest() string {
	return fmt.Sprintf("%x", sha256.Sum256(tally.Must(json.Marshal(e.sampling))))
}
