package proposal

import (
	"math"
	"sync"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// The two streams that the mixture has to itself.
var (
	componentStream = random.StreamOf("tail", "component")
	depthStream     = random.StreamOf("tail", "depth")
)

// Block holds the moved streams and the weights of a block of draws. It is a
// [random.Substitute], through which a copula reads them. Each goroutine needs its own.
type Block struct {
	*Sampler
	batch   *random.Batch // gives the numbers before they are moved
	scores  kernel.Columns
	values  kernel.Columns // of the indexes
	chosen  [kernel.Width]int32
	weights []float64
	scratch kernel.Columns

	chosenFloats []float64 // chosen again, as the vector kernels need it
}

// NewBlock returns a block for a job's seed. Call Load or Pick before reading it.
func (s *Sampler) NewBlock(seed uint64) *Block {
	b := &Block{
		Sampler: s, batch: random.NewBatch(seed), scores: kernel.NewColumns(len(s.streams)), values: kernel.NewColumns(len(s.indexes)),
		weights: kernel.NewColumns(1).At(0), scratch: kernel.NewColumns(4), chosenFloats: kernel.NewColumns(1).At(0),
	}
	kernel.Affine(b.weights, b.weights, 0, 1)
	return b
}

// Load moves to the kernel.Width draws from first, a multiple of that.
func (b *Block) Load(first uint64) {
	b.batch.Seek(first)
	b.draw()
}

// Pick moves to between one and kernel.Width draws, in any order. Every value has the same bits as after Load.
func (b *Block) Pick(draws []uint64) {
	b.batch.Pick(draws)
	b.draw()
}

// Weights returns the draws' weights. They are multiples of 2^-40, so that their sums are exact.
func (b *Block) Weights() []float64 {
	return b.weights
}

// Scores returns a moved stream's normal scores, and nil for any other stream.
func (b *Block) Scores(stream random.Stream) []float64 {
	if column := b.column(stream); column >= 0 {
		return b.scores.At(column)
	}
	return nil
}

// normalCDF is within 1e-13 of the function, which is a small part of the rarest rung's chance.
var normalCDF = sync.OnceValue(func() *piecewise.Table { return piecewise.Full(special.NormalCDF, -7, 7, 1) })

// Uniforms fills dst with a moved stream's numbers as uniforms. It reports false for any other stream.
func (b *Block) Uniforms(dst []float64, stream random.Stream) bool {
	scores := b.Scores(stream)
	if scores == nil {
		return false
	}
	dst = dst[:kernel.Width]
	normalCDF().Map(dst, scores)
	kernel.Clamp(dst, dst, 0x1p-53, 1-0x1p-53)
	return true
}

func (b *Block) draw() {
	if len(b.indexes) == 0 {
		return
	}
	for column, stream := range b.streams {
		b.batch.Scores(b.scores.At(column), stream)
	}
	b.condition(b.drawConditions())
	b.weigh()
}

// scoreBeyond maps log(−log p) to the score that has a chance p above it. It is smooth in that, down to the rarest p.
var scoreBeyond = sync.OnceValue(func() *piecewise.Table {
	return piecewise.Even(func(x float64) float64 { return -special.NormalQuantile(math.Exp(-math.Exp(x))) }, -0.4, 4.2, 1)
})

// drawConditions chooses each draw's component, and returns the value that its index is to have:
// the score with a chance of U × P(condition) above it, for a uniform U.
func (b *Block) drawConditions() []float64 {
	choices, logs, chosen := b.scratch.At(0), b.scratch.At(1), b.chosenFloats
	b.batch.Uniforms(choices, componentStream)
	b.batch.Uniforms(logs, depthStream)
	kernel.Log(logs, logs)
	for i, u := range choices {
		c := b.choose(u)
		b.chosen[i], chosen[i], logs[i] = int32(c.index), float64(c.index), -(logs[i] + c.logChance)
	}
	kernel.Log(logs, logs)
	wanted := choices
	scoreBeyond().Map(wanted, logs)
	return wanted
}

// condition moves each draw along its index to the wanted value. What lies across an
// index is independent of it and stays, so the draw has the conditional law exactly.
func (b *Block) condition(wanted []float64) {
	for i := range b.indexes {
		if b.indexes[i].popular {
			b.conditionAll(int32(i), wanted)
		}
	}
	// Listing the other draws first spares a branch that cannot be predicted.
	var others [kernel.Width]uint16
	count := 0
	for i, index := range &b.chosen {
		others[count%kernel.Width], count = uint16(i), count+int(b.oneByOne[index+1])
	}
	all, stride := b.scores.Flat()
	for _, i := range others[:count] {
		index := b.chosen[i]
		terms, scores, shift := b.indexes[index].terms, all[i:], wanted[i]
		for _, t := range terms {
			shift -= float64(t.loading * scores[t.column*stride])
		}
		for _, t := range terms {
			scores[t.column*stride] += float64(t.loading * shift)
		}
	}
}

// conditionAll is condition for the draws of one index, on the vector kernels. The other draws are moved by 0.
func (b *Block) conditionAll(index int32, wanted []float64) {
	terms, shifts, negated := b.indexes[index].terms, b.scratch.At(2), b.scratch.At(3)
	copy(shifts, wanted)
	for _, t := range terms {
		kernel.AddScaled(shifts, shifts, b.scores.At(t.column), -t.loading)
	}
	// The index's own draws are those whose chosen index is neither below it nor above it.
	kernel.KeepAbove(shifts, shifts, b.chosenFloats, float64(index)-0.5)
	kernel.Affine(negated, b.chosenFloats, -1, 0)
	kernel.KeepAbove(shifts, shifts, negated, -float64(index)-0.5)
	for _, t := range terms {
		kernel.AddScaled(b.scores.At(t.column), b.scores.At(t.column), shifts, t.loading)
	}
}

func (b *Block) weigh() {
	b.common.Apply(b.values, b.scores)
	for i := range b.indexes {
		values := b.values.At(i)
		for _, t := range b.indexes[i].rare {
			kernel.AddScaled(values, values, b.scores.At(t.column), t.loading)
		}
		toRungs(values)
	}
	density := b.weights
	kernel.Affine(density, density, 0, b.plain)
	b.addDensities((*[kernel.Width]float64)(density))
	for i, d := range density {
		// Floats near 4096 are 2^-40 apart, so adding it and taking it off rounds to that.
		b.weights[i] = max(float64(1/d+4096)-4096, 0x1p-40)
	}
}

// toRungs replaces scores with numbers whose whole parts are their rungs.
func toRungs(scores []float64) {
	kernel.Affine(scores, scores, rungsPerSD, 1)
	kernel.Clamp(scores, scores, 0, highestRung)
}

// addDensities adds to each sum every index's density at its rung. Taking two indexes at a time halves the loads and stores of the sums.
func (b *Block) addDensities(sums *[kernel.Width]float64) {
	var none ladder
	for i := 0; i < len(b.indexes); i += 2 {
		next := min(i+1, len(b.indexes)-1)
		first, second := &b.indexes[i].densities, &b.indexes[next].densities
		if next == i {
			second = &none
		}
		atFirst, atSecond := (*[kernel.Width]float64)(b.values.At(i)), (*[kernel.Width]float64)(b.values.At(next))
		for k := range sums {
			sums[k] = sums[k] + first[int(atFirst[k])] + second[int(atSecond[k])]
		}
	}
}
