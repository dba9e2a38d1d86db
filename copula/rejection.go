package copula

import (
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

const (
	// leastAcceptance is where rejection becomes hopeless. At this rate a draw uses
	// up its random.MaxAttempts with probability e^−100.
	leastAcceptance = 1e-4

	// The pilot stops at either count. The first gives the probability to 0.3%, and
	// the second to 5% at leastAcceptance.
	pilotAccepted = 100_000
	pilotTries    = 1 << 22
)

// findProbability finds the conditions' probability and the cost of rejection.
func (s *Sampler) findProbability() error {
	s.probability = 1
	if len(s.direct) > 0 {
		s.probability = s.plan.probability
	}
	if len(s.byRejection) > 0 {
		if r := s.byRejection[0]; r.isPoint() {
			return r.refuse("at_level on %s has probability 0, and the %s cannot sample it directly%s; "+
				"give a narrow range with above_level and below_level", quoted(s.byRejection[:1]), s.copula, togetherWith(s.direct))
		}
		accepted, tries := s.pilot()
		s.acceptance = float64(accepted) / float64(tries)
		if s.acceptance < leastAcceptance {
			return s.refuseAsTooRare(accepted, tries)
		}
		s.probability *= s.acceptance
	}
	if len(s.direct) > 0 && s.direct[0].isPoint() {
		s.probability = 0
	}
	return nil
}

func togetherWith(direct []restriction) string {
	if len(direct) == 0 {
		return ""
	}
	return " together with " + quoted(direct)
}

func quoted(restrictions []restriction) string {
	names := make([]string, len(restrictions))
	for i, r := range restrictions {
		if names[i] = strconv.Quote(r.name); r.period > 0 {
			names[i] += " in period " + strconv.Itoa(r.period+1)
		}
	}
	return strings.Join(names, ", ")
}

// pilot estimates the acceptance rate. It has a seed of its own, so
// whether a job is refused does not depend on the job's.
func (s *Sampler) pilot() (accepted, tries int) {
	b := s.NewBlock(0)
	for ; accepted < pilotAccepted && tries < pilotTries; tries += Width {
		b.batch.Seek(uint64(tries))
		accepted += b.try().Count()
	}
	return accepted, tries
}

func (s *Sampler) refuseAsTooRare(accepted, tries int) error {
	about, rate := "about", s.acceptance
	if accepted == 0 {
		about, rate = "below", 3/float64(tries) // the 95% bound when none was seen
	}
	conditions := quoted(s.byRejection) + togetherWith(s.direct)
	if len(s.direct) > 0 && s.direct[0].isPoint() {
		conditions += ", once at_level holds,"
	}
	return s.byRejection[0].refuse("the conditions on %s have a probability of %s %.3g, too rare to sample: "+
		"rejection would keep %d tries in %d, and needs 1 in %.0f; loosen or drop one",
		conditions, about, s.probability*rate, accepted, tries, 1/leastAcceptance)
}

// try draws at the batch's addresses, and marks those that meet the conditions left to rejection.
func (b *Block) try() kernel.Mask {
	var accepted kernel.Mask
	first := true
	for period := range lastPeriod(b.sampler.byRejection) + 1 {
		b.enter(period)
		for _, r := range b.sampler.byRejection {
			if r.period != period {
				continue
			}
			scores := b.branch(r.branch).column(r.target)
			inside := kernel.Above(scores, r.lo).And(kernel.Below(scores, r.hi))
			if !first {
				inside = inside.And(accepted)
			}
			accepted, first = inside, false
		}
	}
	return accepted
}

// search is the scratch space of firstAccepted.
type search struct {
	found, addresses [Width]uint64
	waiting          [Width]int // positions among the draws
}

// firstAccepted returns the address of each draw's first try that meets the
// conditions. The block's lanes are divided among the draws that still wait, so the
// fewer they are, the more tries each gets in a round.
func (b *Block) firstAccepted(draws []uint64) []uint64 {
	s := &b.search
	waiting := s.waiting[:len(draws)]
	for i := range waiting {
		waiting[i] = i
	}
	for attempt := 0; len(waiting) > 0; {
		each := Width / len(waiting)
		if attempt+each > random.MaxAttempts {
			panic("copula: rejection ran out of tries, which leastAcceptance rules out")
		}
		for k, position := range waiting {
			for j := range each {
				s.addresses[k*each+j] = random.Attempt(draws[position], attempt+j)
			}
		}
		b.batch.Pick(s.addresses[:each*len(waiting)])
		var accepted [Width]bool
		for lane := range b.try().All() {
			if k := lane / each; k < len(waiting) && !accepted[k] {
				accepted[k], s.found[waiting[k]] = true, s.addresses[lane]
			}
		}
		still := waiting[:0]
		for k, position := range waiting {
			if !accepted[k] {
				still = append(still, position)
			}
		}
		waiting, attempt = still, attempt+each
	}
	return s.found[:len(draws)]
}
