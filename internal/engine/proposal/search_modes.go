package proposal

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// These steps of the search start, move and add its modes.

// slopeModes returns the modes in which the total and the first events rise, if there are many streams.
func (s *search) slopeModes(sample *Sample, targets []*target, block *Block, first uint64) (modes []*mode) {
	const mostSubjects = 4
	streams := s.space.streams
	if len(streams) < fewestForSlope {
		return nil
	}
	draws := min(len(sample.Totals), (drawsPerStream*len(streams)/kernel.Width+8)*kernel.Width)
	scores, responses := allScores(block, streams, first, draws), append([][]float64{sample.Totals}, sample.Nearness...)
	for subject, response := range responses[:min(len(responses), mostSubjects)] {
		if !slices.ContainsFunc(targets, func(t *target) bool { return t.subject == subject }) {
			continue
		}
		if m := slopeMode(scores, response); m != nil && m.length() > 0 {
			const depth = 2.5 // Fitting soon corrects it.
			m.setLength(depth)
			m.part, modes = 0.5, append(modes, m)
		}
	}
	return modes
}

// start finds the streams, and the modes of the lone risks, from the first, plain round.
func (s *search) start(plain *Sample) {
	order, rarest := descending(plain.Totals), commonChance
	for _, chance := range s.Chances {
		rarest = min(rarest, chance)
	}
	// The very largest totals of a small sample are too erratic to go by.
	rarest = max(rarest, 8/float64(len(order)))
	s.space, s.modes = explore(s.Noise, s.LoneRisks(plain.quantile(order, rarest)-plain.quantile(order, 0.5)))
}

// fit moves the modes to a round's draws. In the first round it sets aside and returns
// those of the lone risks, since plain draws do not reach them.
func (s *search) fit(draws *tailDraws, slopes []*mode, round int) (untried []*mode) {
	if round == 0 {
		untried, s.modes = s.modes, nil
	}
	for j, m := range s.modes {
		if m.part == 0 {
			s.place(m, draws, j)
		}
	}
	s.modes = append(slices.DeleteFunc(s.modes, func(m *mode) bool { return m.isSlope }), slopes...)
	for _, t := range draws.targets {
		if !s.subjects[t.subject] {
			s.subjects[t.subject] = true
			m := newMode(s.space.all())
			m.moveTo(draws.scores, draws.density(func(other *target) bool { return other.subject == t.subject }), 0)
			m.part, s.modes = t.importance, append(s.modes, m)
		}
	}
	s.modes = fitModes(s.modes, draws.scores, draws.density(func(*target) bool { return true }))
	return untried
}

// place moves a new mode to the draws that its own index brought into the tail, if there are any.
func (s *search) place(m *mode, draws *tailDraws, index int) {
	own := make([]float64, len(draws.madeBy))
	for i, maker := range draws.madeBy {
		if int(maker) == index {
			own[i] = 1
		}
	}
	// Only the depth is taken from them. They have the direction already, apart from noise.
	depths := make([]float64, len(own))
	m.project(depths, draws.scores, 1/m.length())
	if count := kernel.Dot(own, own); count > 0 {
		// They are spread over all the rungs that reach the tail, and the tail itself is at the lowest of those.
		const shallower = 0.5
		m.setLength(max(kernel.Dot(own, depths)/count-shallower, m.shortest, 1))
		m.part = max(m.expected, 1/float64(10*len(s.modes)))
	}
}

// addModes starts modes at the draws that add far more than their due to the variance.
func (s *search) addModes(shares *shareSearch) {
	costs, _ := shares.costs()
	var sum float64
	for _, cost := range costs {
		sum += cost
	}
	for _, i := range descending(costs)[:min(newModes, len(costs))] {
		const due = 0.02
		if s.added == mostAddedModes || costs[i] < due*sum {
			return
		}
		// Only the scores that stand out from a draw's noise can be what brought it into the tail.
		outstanding := max(math.Sqrt(2*math.Log(float64(len(shares.scores))))-0.5, 1)
		places := slices.Clone(s.space.shared)
		for place, scores := range shares.scores {
			if math.Abs(scores[i]) > outstanding {
				places = append(places, place)
			}
		}
		m := newMode(places)
		for k, place := range m.places {
			if score := shares.scores[place][i]; math.Abs(score) > outstanding {
				m.mean[k] = score
			}
		}
		if m.length() > 0 {
			s.modes, s.added = append(s.modes, m), s.added+1
		}
	}
}
