package proposal

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// How much each kind of target counts in the choice of the shares, beside a VaR.
const (
	shortfallImportance = 0.25
	eventImportance     = 0.25
)

// commonChance is the chance from which plain draws serve an outcome well enough.
const commonChance = 0.25

// Sample is what a round of pilot draws shows, draw by draw.
type Sample struct {
	Weights, Totals []float64
	// Nearness holds, for each event, how near each draw comes to it: 1 where it
	// happens, and less elsewhere. It is nil for an event that cannot be judged yet.
	Nearness [][]float64
}

// target is a figure that the mixture aims at: the mean of some function f of a draw.
type target struct {
	importance float64
	values     []float64 // f, by draw
	// reached is false while too few draws come to the figure itself, and f stands for a step towards it.
	reached bool
	// isChance marks an f that is 0 or 1. Those targets decide the modes.
	isChance bool
	// subject says what the figure is about: 0 for the total, and i + 1 for the job's event i.
	subject int

	mean    float64   // Σ w f / n
	squares []float64 // w f² / n, by draw
}

// targets returns those of a sample: VaR and ES at each chance of being exceeded, and the events.
func (s *Sample) targets(chances []float64) (targets []*target) {
	n := len(s.Weights)
	// With fewer draws than this, a mean of their scores is mostly noise.
	fewest := max(n/50, 64)
	order := descending(s.Totals)
	for _, chance := range chances {
		threshold := s.quantile(order, chance)
		t := &target{importance: 1, isChance: true, reached: threshold <= s.Totals[order[fewest]]}
		if !t.reached {
			threshold = s.Totals[order[fewest]]
		}
		// The draws that tie with VaR make up part of the tail. An atom far larger than the tail is left to the plain draws.
		const largestAtom = 10
		t.values = beyond(s.Totals, math.Nextafter(threshold, math.Inf(-1)), s.Totals[order[0]])
		if kernel.Dot(t.values, s.Weights) > min(largestAtom*chance, commonChance)*float64(n) {
			t.values = beyond(s.Totals, threshold, s.Totals[order[0]])
		}
		if !s.isRare(t.values) {
			continue
		}
		targets = append(targets, t)
		if threshold < s.Totals[order[0]] {
			// The few largest totals of a heavy tail would decide the shares alone, so they are capped.
			excess := make([]float64, n)
			kernel.Affine(excess, s.Totals, 1, -threshold)
			kernel.Clamp(excess, excess, 0, s.Totals[order[fewest/8]]-threshold)
			targets = append(targets, &target{importance: shortfallImportance, values: excess, reached: true})
		}
	}
	for event, nearness := range s.Nearness {
		if nearness == nil {
			continue
		}
		order := descending(nearness)
		threshold := nearness[order[fewest]]
		t := &target{
			importance: eventImportance / max(float64(len(s.Nearness))/4, 1), isChance: true, subject: event + 1,
			values: beyond(nearness, threshold, nearness[order[0]]), reached: threshold == 1,
		}
		if s.isRare(t.values) {
			targets = append(targets, t)
		}
	}
	return slices.DeleteFunc(targets, func(t *target) bool {
		t.mean = kernel.Dot(t.values, s.Weights) / float64(n)
		return !(t.mean > 0)
	})
}

func (s *Sample) isRare(happens []float64) bool {
	return kernel.Dot(happens, s.Weights) < commonChance*float64(len(happens))
}

// quantile returns the least total that has at most a given chance above it. order lists the draws from the largest total.
func (s *Sample) quantile(order []int32, chance float64) float64 {
	room := chance * float64(len(order))
	for _, i := range order {
		if room -= s.Weights[i]; room < 0 {
			return s.Totals[i]
		}
	}
	return s.Totals[order[len(order)-1]]
}

// beyond marks with 1 the values above a threshold, or those at it if it is the largest.
func beyond(values []float64, threshold, largest float64) []float64 {
	marks := make([]float64, len(values))
	for i, value := range values {
		if value > threshold || value == largest {
			marks[i] = 1
		}
	}
	return marks
}

// variance is that of one weighted draw's w f, over the square of its mean.
func (t *target) variance(weights []float64) float64 {
	var squares float64
	for i, f := range t.values {
		squares += float64(f * weights[i] * f * weights[i])
	}
	return max(squares/float64(len(weights))/(t.mean*t.mean)-1, 0)
}

// tailDraws are the draws of a sample that count for some target, with their streams' scores.
type tailDraws struct {
	targets []*target // with values for these draws only
	weights []float64
	scores  [][]float64 // by stream and draw
	madeBy  []int32     // the index that each was conditioned on, or −1
}

// gather makes the streams of a sample's tail again.
func gather(s *Sample, targets []*target, block *Block, streams []random.Stream, first uint64) *tailDraws {
	d := &tailDraws{targets: targets}
	var draws []uint64
	for i, weight := range s.Weights {
		if slices.ContainsFunc(targets, func(t *target) bool { return t.values[i] != 0 }) {
			for _, t := range targets {
				t.values[len(draws)] = t.values[i]
				t.squares = append(t.squares, weight*t.values[i]*t.values[i]/float64(len(s.Weights)))
			}
			draws, d.weights = append(draws, first+uint64(i)), append(d.weights, weight)
		}
	}
	for _, t := range targets {
		t.values = t.values[:len(draws)]
	}
	d.scores = newColumns(len(streams), len(draws))
	scores := make([]float64, kernel.Width)
	for from := 0; from < len(draws); from += kernel.Width {
		picked := draws[from:min(from+kernel.Width, len(draws))]
		block.Pick(picked)
		d.madeBy = append(d.madeBy, block.chosen[:len(picked)]...)
		for place, stream := range streams {
			block.read(scores, stream)
			copy(d.scores[place][from:], scores[:len(picked)])
		}
	}
	return d
}

// density returns each draw's part in the tail that the modes are to fit: a blend of the
// distributions of the draws given each target. It takes only the targets that keep accepts.
func (d *tailDraws) density(keep func(*target) bool) []float64 {
	parts := make([]float64, len(d.weights))
	var sum float64
	for _, t := range d.targets {
		if t.isChance && keep(t) {
			kernel.AddScaled(parts, parts, t.squares, t.importance/t.mean)
			sum += t.importance
		}
	}
	if sum > 0 {
		kernel.Affine(parts, parts, 1/sum, 0)
	}
	return parts
}
