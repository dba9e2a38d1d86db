package margin

import (
	"math/rand/v2"

	"github.com/riskagg/aggregate/marginals"
)

// Resampler returns a function that fits the same family, or splices the same families at the
// same amount, to a resample: the bootstrap. The fit must have no mass of zeros.
func (f *Fit) Resampler() func(*rand.Rand) marginals.Spec {
	switch f.Family {
	case Empirical:
		return func(random *rand.Rand) marginals.Spec {
			values := make([]float64, len(f.Sample.Exact))
			for i := range values {
				values[i] = f.Sample.Exact[random.IntN(len(values))]
			}
			return marginals.Spec{Family: Empirical, Lists: map[string][]float64{"values": values}}
		}
	case Spliced:
		s := f.Splice
		body, tail := s.Body.resampler(), s.Tail.resampler()
		return func(random *rand.Rand) marginals.Spec {
			low, inBody := body(random)
			high, inTail := tail(random)
			odds := s.Share / (1 - s.Share) * (inTail / float64(s.Tail.Sample.size())) / (inBody / float64(s.Body.Sample.size()))
			return s.spec(low.spec(s.Body.Family), high.spec(s.Tail.Family), odds/(1+odds))
		}
	}
	again := f.resampler()
	return func(random *rand.Rand) marginals.Spec {
		e, _ := again(random)
		return e.spec(f.Family)
	}
}

func (f *Fit) resampler() func(*rand.Rand) (estimate, float64) {
	return newLikelihood(familyCalled(f.Family), f.Sample).resampler(f.Loss)
}
