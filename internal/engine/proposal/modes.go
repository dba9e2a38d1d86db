package proposal

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// A tail can come about in several ways: a slump, one huge claim, a small mixing
// variable. Among the streams' scores each way is a cloud of draws, which is close
// to a standard normal one that has been shifted. The shifts are fitted as a mixture
// of normals with unit variances, by expectation-maximisation (Dempster, Laird and
// Rubin, 1977). Each shift then gives the direction of an index.

const (
	modeIterations = 6
	// priorDraws is how many draws a mode's last position counts for. It steadies a mode that few draws belong to.
	priorDraws = 4
	// sameDirection is the cosine above which two modes are merged.
	sameDirection = 0.985
	// leastPart is the part of the tail below which a mode is given up.
	leastPart = 1e-6
)

// mode is one way in which the tail comes about.
type mode struct {
	places []int     // the streams in which it may be shifted, ascending
	mean   []float64 // the shift in each of those
	part   float64   // how much of the tail it makes up; 0 until it has been fitted
	draws  float64   // how many draws of equal weight that fit is as good as
	shares ladder    // of its index
	// deepest is the score below which the index has nearly all the shares that were sought for it. A
	// rare event can need an index much further out than the mode, which is mostly the total's.
	deepest float64

	isSlope bool // its direction comes from a regression, and fitting changes only its length
	// expected is the part that a lone risk's own law promises its mode. If that is not 0, the mode is never given up:
	// with few draws for each mode some have none by chance, and one missing mode can undo the gain of all.
	expected float64
	// shortest is the least length of such a mode. Without draws of its own, it would drift into the body.
	shortest float64
}

func newMode(places []int) *mode {
	places = slices.Compact(slices.Sorted(slices.Values(places)))
	return &mode{places: places, mean: make([]float64, len(places))}
}

func (m *mode) length() float64 {
	return math.Sqrt(kernel.Dot(m.mean, m.mean))
}

// trust is how far the mode's fit is to be believed, from 0 to 1.
func (m *mode) trust() float64 {
	const halfTrusted = 10 // draws
	return m.draws / (m.draws + halfTrusted)
}

func (m *mode) setLength(length float64) {
	kernel.Affine(m.mean, m.mean, length/m.length(), 0)
}

// dropNoise sets to 0 the shifts that a mean over so many draws could show by chance.
// The more streams there are, the larger the largest of those is.
func (m *mode) dropNoise(draws float64) {
	noise := math.Sqrt(math.Log(float64(len(m.mean))+1) / draws)
	for k, shift := range m.mean {
		if math.Abs(shift) < noise {
			m.mean[k] = 0
		}
	}
}

// project sets dst to the draws' products with the mode's shift, times a scale.
func (m *mode) project(dst []float64, scores [][]float64, scale float64) {
	clear(dst)
	for k, place := range m.places {
		if m.mean[k] != 0 {
			kernel.AddScaled(dst, dst, scores[place], m.mean[k]*scale)
		}
	}
}

// moveTo moves the mode to the weighted mean of some draws, and returns the sum of the weights.
func (m *mode) moveTo(scores [][]float64, weights []float64, prior float64) float64 {
	var sum float64
	for _, weight := range weights {
		sum += weight
	}
	squares := kernel.Dot(weights, weights)
	if m.draws = 0; squares == 0 {
		return 0
	}
	draws := sum * sum / squares
	if m.draws = draws; m.isSlope {
		var length float64
		for k, place := range m.places {
			length += m.mean[k] * kernel.Dot(weights, scores[place]) / sum
		}
		m.setLength(max(length/m.length(), 0.5))
		return sum
	}
	before := slices.Clone(m.mean)
	for k, place := range m.places {
		m.mean[k] = (kernel.Dot(weights, scores[place])/sum*draws + m.mean[k]*prior) / (draws + prior)
	}
	if m.dropNoise(draws + prior); m.length() < m.shortest {
		m.mean, m.draws = before, 0
	}
	return sum
}

func (m *mode) cosine(other *mode) float64 {
	var product float64
	for k, place := range m.places {
		if at, shared := slices.BinarySearch(other.places, place); shared {
			product += float64(m.mean[k] * other.mean[at])
		}
	}
	return product / (m.length() * other.length())
}

// fitModes moves the modes to fit weighted draws, and returns those that are still needed.
func fitModes(modes []*mode, scores [][]float64, weights []float64) []*mode {
	belonging := newColumns(len(modes), len(weights))
	highest, sums := make([]float64, len(weights)), make([]float64, len(weights))
	for range modeIterations {
		// A draw belongs to each mode in proportion to part × exp(mean·z − |mean|²/2).
		parallel.For(len(modes), func(j int) {
			m := modes[j]
			m.project(belonging[j], scores, 1)
			kernel.Affine(belonging[j], belonging[j], 1, math.Log(max(m.part, leastPart))-kernel.Dot(m.mean, m.mean)/2)
		})
		for j, column := range belonging {
			if j == 0 {
				copy(highest, column)
			}
			kernel.Max(highest, highest, column)
		}
		clear(sums)
		for _, column := range belonging {
			kernel.AddScaled(column, column, highest, -1)
			kernel.Clamp(column, column, -100, 0)
			kernel.Exp(column, column)
			kernel.Add(sums, sums, column)
		}
		for i, weight := range weights {
			sums[i] = weight / sums[i]
		}
		parallel.For(len(modes), func(j int) {
			kernel.Mul(belonging[j], belonging[j], sums)
			modes[j].part = modes[j].moveTo(scores, belonging[j], priorDraws)
		})
	}
	return distinctModes(modes)
}

// distinctModes gives up the modes that explain nothing, and merges those that have come to the same direction.
func distinctModes(modes []*mode) (kept []*mode) {
	for _, m := range modes {
		if m.expected > 0 {
			m.part = max(m.trust()*m.part+(1-m.trust())*m.expected, leastPart)
		}
		if m.part < leastPart || m.length() == 0 {
			continue
		}
		twin := slices.IndexFunc(kept, func(other *mode) bool { return m.isSlope == other.isSlope && m.cosine(other) > sameDirection })
		switch {
		case twin < 0:
			kept = append(kept, m)
		case m.part > kept[twin].part:
			m.part += kept[twin].part
			kept[twin] = m
		default:
			kept[twin].part += m.part
		}
	}
	return kept
}

func newColumns(count, length int) [][]float64 {
	columns, values := make([][]float64, count), make([]float64, count*length)
	for i := range columns {
		columns[i] = values[i*length : (i+1)*length]
	}
	return columns
}
