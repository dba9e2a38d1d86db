package proposal

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

const (
	// mostStreams bounds the streams that the pilot looks at, and so its memory.
	mostStreams = 2048
	// mostLoneRisks bounds the indexes for single risks. Each costs about as much as a risk.
	mostLoneRisks = 1024
	// probeBlocks is how many blocks of scores show in which direction a risk's score rises.
	probeBlocks = 8
)

// Noise describes the randomness of the model that a mixture is sought for.
type Noise struct {
	Seed    uint64
	Periods int
	// NewBlock returns a block of the copula, and the batch that it reads its streams from.
	NewBlock func() (*copula.Block, *random.Batch)
	// Risks lists the risks whose own noise an index may take in, the most important first.
	Risks []int
}

// LoneRisk is a risk that may reach a target by itself, and so needs an index of its own.
type LoneRisk struct {
	Risk  int
	Low   bool    // it does so at a low score
	Depth float64 // roughly how far from 0 that score is
	// Part is roughly how much of the tail it makes up. It is 0 for a risk that may well need no index.
	Part float64
}

// recorder is a random.Substitute that replaces nothing, and notes which streams are read.
type recorder struct{ read []random.Stream }

func (r *recorder) Scores(stream random.Stream) []float64 {
	r.read = append(r.read, stream)
	return nil
}

func (r *recorder) Uniforms(_ []float64, stream random.Stream) bool {
	r.read = append(r.read, stream)
	return false
}

// take returns the streams that were read since the last call.
func (r *recorder) take() (read []random.Stream) {
	read, r.read = r.read, nil
	return read
}

// OwnStreams returns, for each of so many risks, the streams that its score reads in the first period beyond those that all share.
func OwnStreams(n Noise, risks int) [][]random.Stream {
	block, batch := n.NewBlock()
	r := new(recorder)
	batch.SetSubstitute(r)
	block.Load(0)
	r.take()
	own := make([][]random.Stream, risks)
	for risk := range own {
		block.Scores(risk)
		own[risk] = r.take()
	}
	return own
}

// space lists the streams that indexes are made from. Each is a dimension, known by its place in the list.
type space struct {
	streams []random.Stream
	place   map[random.Stream]int
	shared  []int // those that a block reads before any risk's score is asked for
}

// add returns the places of some streams, without repeats. It leaves out those for which there is no room.
func (s *space) add(streams []random.Stream) (places []int) {
	for _, stream := range streams {
		if _, known := s.place[stream]; !known && len(s.streams) < mostStreams {
			s.place[stream] = len(s.streams)
			s.streams = append(s.streams, stream)
		}
		if place, known := s.place[stream]; known {
			places = append(places, place)
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}

func (s *space) all() []int {
	places := make([]int, len(s.streams))
	for i := range places {
		places[i] = i
	}
	return places
}

// loneScore is a lone risk's score in one period.
type loneScore struct {
	LoneRisk
	period int
	mode   *mode
}

// explore finds the model's streams by watching a block read them, and returns a mode for each lone risk in each period.
func explore(n Noise, lone []LoneRisk) (*space, []*mode) {
	s, r := &space{place: map[random.Stream]int{}}, new(recorder)
	block, batch := n.NewBlock()
	batch.SetSubstitute(r)
	n.eachPeriod(block, 0, func(int) {})
	s.shared = s.add(r.take())

	lone = lone[:min(len(lone), max(mostLoneRisks/n.Periods, 1))]
	var scores []loneScore
	n.eachPeriod(block, 0, func(period int) {
		for _, risk := range lone {
			r.take()
			block.Scores(risk.Risk)
			if own := s.add(r.take()); len(scores) < mostLoneRisks {
				scores = append(scores, loneScore{risk, period, newMode(slices.Concat(s.shared, own))})
			}
		}
	})
	n.eachPeriod(block, 0, func(int) {
		for _, risk := range n.Risks[:min(len(n.Risks), mostStreams/n.Periods)] {
			block.Scores(risk)
		}
		s.add(r.take())
	})
	batch.SetSubstitute(nil)
	return s, s.probe(n, block, scores)
}

func (n Noise) eachPeriod(block *copula.Block, first uint64, visit func(period int)) {
	block.Load(first)
	for period := range n.Periods {
		if period > 0 {
			block.NextPeriod()
		}
		visit(period)
	}
}

// probe points each lone score's mode at the mean of the streams over the draws in which that score is high.
func (s *space) probe(n Noise, block *copula.Block, scores []loneScore) (modes []*mode) {
	if len(scores) == 0 {
		return nil
	}
	batch, columns, emphasis := random.NewBatch(n.Seed), kernel.NewColumns(len(s.streams)), make([]float64, kernel.Width)
	for b := range uint64(probeBlocks) {
		first := firstPilotDraw + b*kernel.Width
		batch.Seek(first)
		for place, stream := range s.streams {
			batch.Scores(columns.At(place), stream)
		}
		n.eachPeriod(block, first, func(period int) {
			for _, score := range scores {
				if score.period != period {
					continue
				}
				sign := 1.0
				if score.Low {
					sign = -1
				}
				kernel.Affine(emphasis, block.Scores(score.Risk), sign, 0)
				kernel.Clamp(emphasis, emphasis, 0, math.Inf(1))
				kernel.Mul(emphasis, emphasis, emphasis)
				for k, place := range score.mode.places {
					score.mode.mean[k] += kernel.Dot(emphasis, columns.At(place))
				}
			}
		})
	}
	// The square of a normal score's positive part has a mean of 1/2 and a mean square
	// of 3/2, so the emphasised draws are worth a sixth as many plain ones.
	const draws = probeBlocks * kernel.Width
	for _, score := range scores {
		kernel.Affine(score.mode.mean, score.mode.mean, 2.0/draws, 0)
		if score.mode.dropNoise(draws / 6); score.mode.length() > 0 {
			if score.Part > 0 {
				score.mode.expected, score.mode.shortest = score.Part/float64(n.Periods), score.Depth-1
			}
			score.mode.setLength(score.Depth)
			modes = append(modes, score.mode)
		}
	}
	return modes
}
