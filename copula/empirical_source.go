package copula

import (
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

type empiricalSource struct {
	*empirical
	lead     int // the risk with a condition, or −1
	truncate func(level) level
	picker   random.Stream
	own      []random.Stream
	batch    *random.Batch

	picked        [Width]int32 // the row that each draw picked
	levels        [Width]level // the lead risk's level in each draw
	uniforms, out []float64
}

func (e *empirical) bind(r *memberList, given []restriction) (*plan, error) {
	if err := r.checkSeparate(e, len(e.cells)); err != nil {
		return nil, err
	}
	p := &plan{}
	common := empiricalSource{empirical: e, lead: -1, picker: random.StreamOf("empirical", "row"), own: streamsOf("", r.labels())}
	if len(given) > 0 {
		p.samplesFirstDirectly(given)
		common.lead, common.truncate = given[0].index, given[0].truncate()
	}
	p.newSource = func(batch *random.Batch) scoreSource {
		s, columns := common, kernel.NewColumns(2)
		s.batch, s.uniforms, s.out = batch, columns.At(0), columns.At(1)
		return &s
	}
	return p, nil
}

// prepare picks the rows. With a condition the lead's level comes first, and the
// row is one of those whose cell holds it.
func (s *empiricalSource) prepare() {
	n := int32(len(s.cells[0]))
	among := func(count int32, u float64) int32 { return min(int32(u*float64(count)), count-1) }
	s.batch.Uniforms(s.uniforms, s.picker)
	if s.lead < 0 {
		for i, u := range s.uniforms {
			s.picked[i] = among(n, u)
		}
		return
	}
	s.batch.Uniforms(s.out, s.own[s.lead])
	rows, cells := s.rows[s.lead], s.cells[s.lead]
	for i, u := range s.out {
		s.levels[i] = s.truncate(level{u, 1 - u})
		c := cells[rows[among(n, s.levels[i].below)]]
		s.picked[i] = rows[c.first+among(c.count, s.uniforms[i])]
	}
}

func (s *empiricalSource) scores(risk int) []float64 {
	if risk == s.lead {
		scoresOfLevels(s.out, s.levels[:], s.uniforms)
		return s.out
	}
	s.batch.Uniforms(s.uniforms, s.own[risk])
	cells := s.cells[risk]
	width := 1 / float64(len(cells))
	for i, row := range s.picked {
		s.uniforms[i] = (float64(cells[row].first) + float64(cells[row].count)*s.uniforms[i]) * width
	}
	kernel.Clamp(s.uniforms, s.uniforms, 0, 1-0x1p-53) // the top cell can round up to 1
	piecewise.NormalScores().Map(s.out, s.uniforms)
	return s.out
}
