package proposal

import (
	"math"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// Where hundreds of streams each add a little, their means over the tail's draws are
// mostly noise. But the total is then nearly a straight line in them, so regression finds
// the direction in which it rises from far fewer draws.

const (
	// fewestForSlope is the number of streams from which that is tried.
	fewestForSlope = 16
	// drawsPerStream is how many draws the regression takes for each stream, if the round has them.
	drawsPerStream  = 32
	slopeIterations = 8
	// negligiblePart of the line's variance is left out, since every stream in an index costs time.
	negligiblePart = 0.02
)

// allScores makes every stream's scores again in some blocks of draws, and takes their means off.
func allScores(block *Block, streams []random.Stream, first uint64, draws int) [][]float64 {
	scores := newColumns(len(streams), draws)
	for from := 0; from < draws; from += kernel.Width {
		block.Load(first + uint64(from))
		for place, stream := range streams {
			block.read(scores[place][from:from+kernel.Width], stream)
		}
	}
	for _, column := range scores {
		centre(column)
	}
	return scores
}

func centre(values []float64) {
	var sum float64
	for _, value := range values {
		sum += value
	}
	kernel.Affine(values, values, 1, -sum/float64(len(values)))
}

// slopeMode returns a mode along the least-squares slope of a response on centred scores, or nil if it has none.
func slopeMode(scores [][]float64, response []float64) *mode {
	n := len(scores[0])
	// The few extremes of a heavy tail would decide the line alone.
	residuals, order := make([]float64, n), descending(response[:n])
	kernel.Clamp(residuals, response[:n], response[order[n-1-n/100]], response[order[n/100]])
	centre(residuals)
	slopes := leastSquares(scores, residuals)

	// A slope's square is too large by its variance, on average.
	noise, squares := kernel.Dot(residuals, residuals)/float64(n)/float64(max(n-len(scores), 1)), make([]float64, len(slopes))
	kernel.Mul(squares, slopes, slopes)
	needed := (1 - negligiblePart) * (kernel.Dot(slopes, slopes) - noise*float64(len(slopes)))
	if !(needed > 0) {
		return nil
	}
	var places []int
	for _, place := range descending(squares) {
		if needed <= 0 || squares[place] <= noise {
			break
		}
		places, needed = append(places, int(place)), needed-(squares[place]-noise)
	}
	m := newMode(places)
	for k, place := range m.places {
		m.mean[k] = slopes[place]
	}
	m.isSlope = true
	return m
}

// leastSquares returns the slopes on some columns, and turns the response into the residuals. It uses
// conjugate gradients (Hestenes and Stiefel, 1952), which take few steps as the columns are nearly orthogonal.
func leastSquares(columns [][]float64, residuals []float64) []float64 {
	slopes, gradient, direction := make([]float64, len(columns)), make([]float64, len(columns)), make([]float64, len(columns))
	change, previous := make([]float64, len(residuals)), math.Inf(1)
	for range slopeIterations {
		for k, column := range columns {
			gradient[k] = kernel.Dot(column, residuals)
		}
		size := kernel.Dot(gradient, gradient)
		if !(size > 0) || math.IsInf(size, 1) {
			break
		}
		kernel.AddScaled(direction, gradient, direction, size/previous)
		clear(change)
		for k, column := range columns {
			kernel.AddScaled(change, change, column, direction[k])
		}
		step := size / kernel.Dot(change, change)
		kernel.AddScaled(slopes, slopes, direction, step)
		kernel.AddScaled(residuals, residuals, change, -step)
		previous = size
	}
	return slopes
}

// read fills dst with any stream's scores, whether the mixture moves it or not.
func (b *Block) read(dst []float64, stream random.Stream) {
	if moved := b.Scores(stream); moved != nil {
		copy(dst, moved)
	} else {
		b.batch.Scores(dst, stream)
	}
}
