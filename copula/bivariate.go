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
	// conditionalQuantile is the second risk's quantile at w, given that the first is at u.
	conditionalQuantile(u, w level) level
}

// bivariateSource draws the lead risk, inside its range if it has a condition, and
// then the other risk given the lead.
type bivariateSource struct {
	law      bivariate
	lead     int // the risk that is drawn first: 0, unless the condition is on 1
	truncate func(level) level
	streams  []random.Stream
	batch    *random.Batch
	columns  kernel.Columns // the two risks' scores, then two of scratch
	levels   [2][Width]level
}

// bindBivariate plans conditional inversion. forward is the law, and backward the
// same law with its risks exchanged, which serves a condition on the second risk.
func bindBivariate(forward, backward bivariate, r *memberList, given []restriction) *plan {
	law, lead, truncate := forward, 0, func(u level) level { return u }
	p := &plan{}
	if len(given) > 0 {
		p.samplesFirstDirectly(given)
		if lead, truncate = given[0].index, given[0].truncate(); lead == 1 {
			law = backward
		}
	}
	streams := streamsOf("", r.labels())
	p.newSource = func(batch *random.Batch) scoreSource {
		return &bivariateSource{law: law, lead: lead, truncate: truncate, streams: streams, batch: batch, columns: kernel.NewColumns(4)}
	}
	return p
}

func (s *bivariateSource) prepare() {
	first, second := s.columns.At(2), s.columns.At(3)
	s.batch.Uniforms(first, s.streams[s.lead])
	s.batch.Uniforms(second, s.streams[1-s.lead])
	for i, w := range second {
		u := s.truncate(level{first[i], 1 - first[i]})
		s.levels[s.lead][i], s.levels[1-s.lead][i] = u, s.law.conditionalQuantile(u, level{w, 1 - w})
	}
	for risk := range s.levels {
		scoresOfLevels(s.columns.At(risk), s.levels[risk][:], first)
	}
}

func (s *bivariateSource) scores(risk int) []float64 { return s.columns.At(risk) }

// scoresOfLevels sets dst to each level's normal score. It is the vector form of level.score.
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
