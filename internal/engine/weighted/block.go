// Package weighted turns weighted draws into risk measures. It is to tail sampling
// what package risk is to plain draws.
//
// A weight w has an expected value of 1. With n draws:
//
//	mean, sd     Σ w x / Σ w, and likewise for the squares
//	VaR at p     the least draw with a weight of at most n(1 − p) above it
//	ES at p      VaR + Σ w (x − VaR)⁺ / n(1 − p)
//	exceedance   Σ w / n over the draws in which the event happens
//
// The draws are independent, so each figure's variance is a sum of w² over them.
//
// Accumulators take blocks of up to 512 draws. They merge, and give the same bits in
// whatever order the same blocks were added or merged. None is safe for concurrent use.
package weighted

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/exact"
	"github.com/riskagg/aggregate/internal/num/interval"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/risk"
)

const (
	// MostWeight is the largest weight that a draw can have.
	MostWeight = 8
	// unit is what every weight is a multiple of. A block's weights then add up exactly in a float.
	unit = 0x1p-40
)

// Block holds the weights of the draws in hand. One goroutine's accumulators share one.
type Block struct {
	first            uint64
	weights, squares []float64
	units            [kernel.Width]uint64 // the weights as multiples of unit
	sum, sumSquares  float64
	columns          kernel.Columns
}

// The columns of a block: two that stay as they are, and then scratch space.
const (
	zeros = iota
	ones
	squaredWeights
	coarseSquares
	fineSquares
	firstScratch
	blockColumns = firstScratch + 4
)

// NewBlock returns a block without draws.
func NewBlock() *Block {
	b := &Block{columns: kernel.NewColumns(blockColumns)}
	kernel.Affine(b.columns.At(ones), b.columns.At(zeros), 0, 1)
	return b
}

// Start takes the weights of the draws from number first. It keeps the slice.
func (b *Block) Start(first uint64, weights []float64) {
	b.first, b.weights = first, weights
	b.squares = b.column(squaredWeights)
	kernel.Mul(b.squares, weights, weights)
	coarse, fine := b.column(coarseSquares), b.column(fineSquares)
	roundAll(coarse, b.squares, coarseRounder)
	kernel.AddScaled(fine, b.squares, coarse, -1)
	roundAll(fine, fine, fineRounder)
	b.sum, b.sumSquares = kernel.Dot(weights, b.column(ones)), kernel.Dot(weights, weights)
	for i, weight := range weights {
		b.units[i] = uint64(int64(weight / unit))
	}
}

// Which draws are added up by the block, and which singly, depends on how the work was split. So Σw²
// must be exact, as Σw is. Each square is therefore cut into a multiple of 2^-37 and one of 2^-80, and a
// block's sum of either fits in a float. Adding one of these numbers and taking it off rounds to those multiples.
const (
	coarseRounder = 0x1p15
	fineRounder   = 0x1.8p-28
)

func roundAll(dst, values []float64, rounder float64) {
	kernel.Affine(dst, values, 1, rounder)
	kernel.Affine(dst, dst, 1, -rounder)
}

func (b *Block) column(i int) []float64 {
	return b.columns.At(i)[:len(b.weights)]
}

func (b *Block) scratch(i int) []float64 {
	return b.column(firstScratch + i)
}

// weightsAbove sets dst to the weights of the draws whose losses are above a limit, and to 0 for the others.
func (b *Block) weightsAbove(dst, losses []float64, limit float64) {
	kernel.KeepAbove(dst, b.weights, losses, limit)
}

// mass holds Σw and Σw² over some draws.
type mass struct {
	weight, squares exact.Sum
}

// addAll adds a block's weights, of which some may be 0.
func (m *mass) addAll(b *Block, weights []float64) {
	m.weight.Add(kernel.Dot(weights, b.column(ones)))
	m.squares.Add(kernel.Dot(weights, weights))
}

// addAbove adds the draws of a block whose losses are above a limit, with the bits that add would give.
func (m *mass) addAbove(b *Block, losses []float64, limit float64) {
	isAbove := b.scratch(0)
	kernel.KeepAbove(isAbove, b.column(ones), losses, limit)
	m.weight.Add(kernel.Dot(isAbove, b.weights))
	m.squares.Add(kernel.Dot(isAbove, b.column(coarseSquares)))
	m.squares.Add(kernel.Dot(isAbove, b.column(fineSquares)))
}

// add adds one draw. A negative weight takes a draw off.
func (m *mass) add(weight float64) {
	sign, squared := int64(math.Copysign(1, weight)), square(weight)
	coarse := float64(squared+coarseRounder) - coarseRounder
	m.weight.Add(weight)
	m.squares.AddTimes(coarse, sign)
	m.squares.AddTimes(float64(squared-coarse+fineRounder)-fineRounder, sign)
}

func (m *mass) merge(other *mass, negated bool) {
	mergeSum(&m.weight, other.weight, negated)
	mergeSum(&m.squares, other.squares, negated)
}

func (m *mass) code(c *wire.Coder) {
	m.weight.Code(c)
	m.squares.Code(c)
}

func mergeSum(sum *exact.Sum, other exact.Sum, negated bool) {
	if negated {
		other.Negate()
	}
	sum.Merge(other)
}

// withError returns the normal interval for an estimate with this variance.
func withError(value, variance float64) risk.Estimate {
	return risk.Estimate(interval.Normal(value, variance))
}

// efficiency is the ratio of a figure's variance under plain draws to that under weighted ones, or 1 if it has none.
func efficiency(plainVariance, variance float64) float64 {
	if plainVariance > 0 && variance > 0 && !math.IsInf(plainVariance+variance, 0) {
		return plainVariance / variance
	}
	return 1
}

func square(x float64) float64 {
	return float64(x * x)
}
