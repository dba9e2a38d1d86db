package proposal

import (
	"context"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// firstPilotDraw is the address of a pilot's first draw. It lies beyond the last draw
// that any job can have, so a mixture is independent of the draws that it is used for.
const firstPilotDraw = 1<<44 - 1<<32

// TrialDraw is the first of the addresses that Search leaves for trying a mixture out.
const TrialDraw = firstPilotDraw + 1<<31

const (
	// settlingRounds follow the first round that reaches every target.
	settlingRounds = 2
	mostRounds     = 10

	// drawsPerUnknown is how many draws the last rounds should have for each stream and each mode.
	drawsPerUnknown = 64
	// mostScores bounds the pilot's memory: 128 MB.
	mostScores = 1 << 24
	// A round may add newModes for draws that the mixture serves badly, up to mostAddedModes in all.
	newModes       = 3
	mostAddedModes = 12

	// leastEfficiency is the cut in variance that pays for the weights' own cost.
	leastEfficiency = 2
)

// Problem is a model that a mixture is sought for.
type Problem struct {
	Noise
	// Chances holds 1 − p for each of the total's levels.
	Chances []float64
	// Draws is the number in the pilot's last rounds. Earlier ones have fewer. A model
	// with many streams needs more, and may take up to MostDraws.
	Draws, MostDraws int
	// FewLoans says that the risks are few, and most of them lose nothing until they default.
	FewLoans bool
	// Simulate makes so many draws from first with a sampler.
	Simulate func(ctx context.Context, s *Sampler, first uint64, draws int) (*Sample, error)
	// LoneRisks returns the risks that may reach a target alone, the likeliest first. It
	// is told how far the total's tail is above its median.
	LoneRisks func(gap float64) []LoneRisk
}

// search is the state of Search between its rounds.
type search struct {
	Problem
	caution  caution
	space    *space
	modes    []*mode
	subjects map[int]bool // those whose targets have had a mode of their own
	added    int
	next     uint64 // the first unused draw
}

// Search returns a mixture for a problem, or the plain one if it finds none that helps.
//
// It runs a pilot in rounds, each drawn from the mixture that the last one gave. A target
// that too few draws reach is approached by steps, as in the cross-entropy method
// (Rubinstein and Kroese, 2004). The result is a function of the problem alone.
func Search(ctx context.Context, p Problem) (*Mixture, error) {
	s := &search{Problem: p, caution: usualCaution, subjects: map[int]bool{}, next: firstPilotDraw}
	if p.FewLoans {
		s.caution = cautionForFewLoans
	}
	// The countdown to the last round starts once every target is reached, or the rounds run short.
	mixture, countdown := new(Mixture), settlingRounds
	for round := 0; ; round++ {
		sampler, first := NewSampler(mixture), s.next
		sample, err := s.Simulate(ctx, sampler, first, s.roundDraws(countdown))
		if err != nil {
			return nil, err
		}
		s.next += uint64(len(sample.Weights))
		if round == 0 {
			s.start(sample)
		}
		targets := sample.targets(s.Chances)
		if len(targets) == 0 || len(s.space.streams) == 0 {
			return new(Mixture), nil
		}
		block := sampler.NewBlock(s.Seed)
		draws := gather(sample, targets, block, s.space.streams, first)
		// The last round leaves the directions alone. They would fit its noise, and then get shares that they do not deserve.
		if countdown == 0 {
			return s.conclude(fitShares(s.modes, draws, s.caution)), nil
		}
		untried := s.fit(draws, s.slopeModes(sample, targets, block, first), round)
		if len(s.modes) == 0 && len(untried) == 0 {
			return new(Mixture), nil
		}
		shares := fitShares(s.modes, draws, s.caution)
		if countdown < settlingRounds || round > 0 && allReached(targets) || round >= mostRounds-settlingRounds-1 {
			countdown--
		}
		s.modes = append(s.modes, untried...)
		if round > 0 && countdown > 0 {
			s.addModes(shares)
		}
		mixture = s.exploring()
	}
}

func allReached(targets []*target) bool {
	return !slices.ContainsFunc(targets, func(t *target) bool { return !t.reached })
}

// roundDraws returns the size of a round, which is half as large before the countdown starts.
func (s *search) roundDraws(countdown int) int {
	const fewestBlocks = 4
	draws := s.Draws
	if s.space != nil {
		wanted := min(drawsPerUnknown*(len(s.space.streams)+len(s.modes)), s.MostDraws)
		draws = min(max(draws, wanted), mostScores/max(len(s.space.streams), len(s.modes)))
	}
	if countdown == settlingRounds {
		draws /= 2
	}
	return max(draws/kernel.Width, fewestBlocks) * kernel.Width
}

// exploring returns the mixture for the next round. It reaches further than the modes' own shares.
func (s *search) exploring() *Mixture {
	const beyond = 1.5
	ladders := defensiveShares(s.modes, exploringShare, beyond)
	for j, m := range s.modes {
		kernel.AddScaled(ladders[j][:], ladders[j][:], m.shares[:], 1-exploringShare/(1-plainShare))
	}
	return s.mixture(ladders)
}

// conclude returns the mixture with the last round's shares, unless it does too little for every target.
func (s *search) conclude(shares *shareSearch) *Mixture {
	_, weights := shares.costs()
	helps := func(t *target) bool {
		return t.isChance && t.mean*(1-t.mean) > leastEfficiency*(kernel.Dot(t.squares, weights)-t.mean*t.mean)
	}
	if !slices.ContainsFunc(shares.targets, helps) {
		return new(Mixture)
	}
	var modes []*mode
	var ladders []ladder
	for j, m := range s.modes {
		// A slope that the search had no use for would only cost time, since it takes in many streams.
		const leastUse = 0.02
		if !m.isSlope || shares.free[j].sum() > leastUse {
			modes, ladders = append(modes, m), append(ladders, m.shares)
		}
	}
	s.modes = modes
	return s.mixture(ladders)
}

func (s *search) mixture(shares []ladder) *Mixture {
	mixture := new(Mixture)
	for j, m := range s.modes {
		var index Index
		length := m.length()
		for k, place := range m.places {
			if m.mean[k] != 0 {
				index.Terms = append(index.Terms, Term{s.space.streams[place], m.mean[k] / length})
			}
		}
		for rung := 1; rung < rungs; rung++ {
			// Rounding down keeps the stored mixture short, and leaves the rest to the plain draws.
			index.Shares = append(index.Shares, math.Floor(shares[j][rung]*1e7)/1e7)
		}
		for len(index.Shares) > 0 && index.Shares[len(index.Shares)-1] == 0 {
			index.Shares = index.Shares[:len(index.Shares)-1]
		}
		mixture.Indexes = append(mixture.Indexes, index)
	}
	return mixture
}

// Serves reports whether a mixture does nearly as well for another model as for the one that
// it was found for. Own and other are the two models' samples under that mixture.
func Serves(chances []float64, own, other *Sample) bool {
	// A scenario that shares the base's noise has a far more precise change, which is worth this much variance.
	const allowed = 3
	usual := map[int]float64{}
	for _, t := range own.targets(chances) {
		if t.isChance {
			usual[t.subject] = max(usual[t.subject], t.variance(own.Weights))
		}
	}
	for _, t := range other.targets(chances) {
		if variance, aimedAt := usual[t.subject]; t.isChance && (!aimedAt || t.variance(other.Weights) > allowed*(variance+1)) {
			return false
		}
	}
	return true
}
