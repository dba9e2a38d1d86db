package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// bivariate is a law that can be sampled by conditional inversion.
type bivariate interface {
	law
	// follow is the second risk's quantile at w, given that the first is at u.
	follow(u, w level) level
}

// bivariateSource draws one risk, inside its window if it has a condition, and then the other.
type bivariateSource struct {
	law     bivariate
	lead    int
	squeeze func(level) level
	streams []random.Stream
	batch   *random.Batch
	columns kernel.Columns // the scores, then scratch
	levels  [2][Width]level
}

// bindBivariate takes the law, and the law with its risks exchanged.
func bindBivariate(forward, backward bivariate, r *roster, given []restriction) *plan {
	law, lead, squeeze := forward, 0, func(u level) level { return u }
	p := &plan{}
	if len(given) > 0 {
		p.meetFirst(given)
		if lead, squeeze = given[0].index, given[0].squeeze(); lead == 1 {
			law = backward
		}
	}
	streams := streamsOf("", r.labels())
	p.newSource = func(batch *random.Batch) source {
		return &bivariateSource{law: law, lead: lead, squeeze: squeeze, streams: streams, batch: batch, columns: kernel.NewColumns(4)}
	}
	return p
}

func (s *bivariateSource) prepare() {
	first, second := s.columns.At(2), s.columns.At(3)
	s.batch.Uniforms(first, s.streams[s.lead])
	s.batch.Uniforms(second, s.streams[1-s.lead])
	for i, w := range second {
		u := s.squeeze(level{first[i], 1 - first[i]})
		s.levels[s.lead][i], s.levels[1-s.lead][i] = u, s.law.follow(u, level{w, 1 - w})
	}
	for risk := range s.levels {
		scoresOfLevels(s.columns.At(risk), s.levels[risk][:], first)
	}
}

func (s *bivariateSource) scores(risk int) []float64 { return s.columns.At(risk) }

// scoresOfLevels is level.score through the table.
func scoresOfLevels(dst []float64, levels []level, scratch []float64) {
	for i, l := range levels {
		scratch[i] = min(l.below, l.above)
	}
	kernel.Clamp(scratch, scratch, 1e-307, 0.5)
	piecewise.NormalScores().Map(dst, scratch)
	for i, l := range levels {
		dst[i] = math.Copysign(dst[i], l.below-l.above)
	}
}
