package risk

import (
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

func TestEventsCountStrictPassesOfEnoughMembers(t *testing.T) {
	b, thresholds := newBook(4, 1000, shapes["whole"]), []float64{1, 2, 1}
	for _, lower := range []bool{false, true} {
		for atLeast := 1; atLeast <= 3; atLeast++ {
			event := NewEvent(thresholds, lower, atLeast)
			var want int64
			for i := range b.totals {
				passed := 0
				for member, threshold := range thresholds {
					if x := b.parts[member][i]; lower && x < threshold || !lower && x > threshold {
						passed++
					}
				}
				if passed >= atLeast {
					want++
				}
			}
			for first := 0; first < 1000; first += 256 {
				end := min(first+256, 1000)
				for member := range thresholds {
					event.Add(member, b.parts[member][first:end])
				}
				event.EndBlock(end - first)
			}
			restored, merged := event.Fork(), event.Fork()
			if err := restored.UnmarshalBinary(must(event.MarshalBinary())); err != nil {
				t.Fatal(err)
			}
			if merged.Merge(restored); merged.Count() != want || merged.Probability().Value != float64(want)/1000 {
				t.Errorf("lower %v, at least %d: counted %d, want %d", lower, atLeast, merged.Count(), want)
			}
		}
	}
}

func TestIndependentMembersGiveTheBinomialTail(t *testing.T) {
	for _, c := range []struct {
		members, atLeast int
		p, want          float64
	}{
		{5, 5, 0.01, 1e-10},
		{5, 1, 0.01, 0.0490099501},
		{4, 2, 0.5, 11.0 / 16},
		{3, 2, 0, 0},
		{3, 2, 1, 1},
		{20001, 10001, 0.5, 0.5},
	} {
		got := NewEvent(make([]float64, c.members), false, c.atLeast).Independent(func(int) (float64, bool) { return c.p, true })
		if !near.Within(got, c.want, 1e-12*c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestAnEventNeverSeenStillHasAnUpperBound(t *testing.T) {
	event := NewEvent([]float64{1}, false, 1)
	event.Add(0, make([]float64, 100))
	event.EndBlock(100)
	// Wilson's bound is z²/(n + z²).
	if p := event.Probability(); p.Value != 0 || p.Low != 0 || !near.Within(p.High, 0.0369935, 1e-7) {
		t.Errorf("got %+v", p)
	}
}
