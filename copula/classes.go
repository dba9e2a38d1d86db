package copula

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// Given the factors, a risk is below its cutoff when the uniform behind its own noise
// is below a conditional rate. Loans of one rating and sector share that rate, so
// each needs only its uniforms.

const (
	leastInClass  = 16  // smaller classes do not repay their rate, and are left to the sieve
	mostClasses   = 256 // their rates take 1 MB a block; more would leave the core's caches
	largestCutoff = 8.5 // no uniform lies beyond the score ±8.3, so farther rates act as 0 or 1
)

// class is the risks with the same loadings, cutoff, df and skew.
type class struct {
	latent
	margin  *tMargin // nil under a Gaussian copula
	cutoff  float64  // on the scale of the normal or t variable
	flipped bool
	members []int
}

// classes are the classes that are worth a shared rate, largest first.
type classes struct {
	all []*class
	of  []int32 // each risk's index in all, plus 1; 0 if it is in no class
}

func (m *latentModel) classify(r *memberList) *classes {
	var all []*class
	byKey := map[string]*class{}
	var key []byte
	for risk := range r.members {
		c, ok := m.classOf(r, risk)
		if !ok {
			continue
		}
		key = c.appendKey(key[:0])
		known := byKey[string(key)]
		if known == nil {
			known = new(c)
			byKey[string(key)], all = known, append(all, known)
		}
		known.members = append(known.members, risk)
	}
	all = slices.DeleteFunc(all, func(c *class) bool { return len(c.members) < leastInClass })
	slices.SortStableFunc(all, func(a, b *class) int { return cmp.Compare(len(b.members), len(a.members)) })
	result := &classes{all: slices.Clone(all[:min(len(all), mostClasses)]), of: make([]int32, len(r.members))}
	for k, c := range result.all {
		for _, risk := range c.members {
			result.of[risk] = int32(k + 1)
		}
		if c.margin != nil {
			c.cutoff = math.Sinh(c.margin.at(c.cutoff))
		}
	}
	return result
}

// classOf returns the class that a risk would belong to. It reports false if the
// risk's default cannot be decided from its uniform alone.
func (m *latentModel) classOf(r *memberList, risk int) (class, bool) {
	member, l := r.members[risk], m.streams.risks[risk]
	if _, conditioned := m.streams.conditioned[r.leaders[risk]]; conditioned || member.Cutoff == nil || l.own == 0 {
		return class{}, false
	}
	c := class{latent: l, cutoff: *member.Cutoff, flipped: member.Flipped}
	if c.flipped {
		c.cutoff = -c.cutoff
	}
	if m.mixing != nil {
		if c.margin = m.mixing.marginOf(target{index: risk}); m.mixing.byDrivers || c.margin.heavy() {
			return class{}, false
		}
	}
	return c, math.Abs(c.cutoff) < largestCutoff
}

func (c *class) appendKey(key []byte) []byte {
	add := func(x float64) { key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x)) }
	add(c.cutoff)
	if c.margin != nil {
		add(c.margin.DF)
		add(c.margin.Skew)
	}
	for _, l := range c.loadings {
		add(float64(l.index))
		add(l.weight)
	}
	if c.flipped {
		key = append(key, 1)
	}
	return key
}

// rates holds a block's conditional rates, each computed when first needed.
type rates struct {
	*classes
	columns kernel.Columns
	ready   []bool
}

func (c *classes) newRates() *rates {
	return &rates{classes: c, columns: kernel.NewColumns(len(c.all)), ready: make([]bool, len(c.all))}
}

// rateOf returns the conditional rate of a risk's class, which is nil if it is in none.
func (s *latentSource) rateOf(risk int) (rate []float64, flipped bool) {
	k := int(s.rates.of[risk]) - 1
	if k < 0 {
		return nil, false
	}
	c, rate := s.rates.all[k], s.rates.columns.At(k)
	if !s.rates.ready[k] {
		s.computeRate(rate, c)
		s.rates.ready[k] = true
	}
	return rate, c.flipped
}

// below is Block.Below for a risk in a class, and nil for any other.
func (s *latentSource) below(risk int) (values, limits []float64) {
	rate, flipped := s.rateOf(risk)
	if rate == nil {
		return nil, nil
	}
	uniforms := s.normals.out
	if s.normals.batch.Uniforms(uniforms, s.streams.own[risk]); flipped {
		return rate, uniforms
	}
	return uniforms, rate
}

// computeRate sets rate to Φ((cutoff √(W/df) − skew − Σ loading × factor)/own).
func (s *latentSource) computeRate(rate []float64, c *class) {
	limit, loadings := s.scratch.At(0), c.loadings
	switch {
	case c.margin != nil:
		kernel.Affine(limit, s.mixer.divisor(c.margin), c.cutoff/c.own, -c.margin.Skew/c.own)
	case len(loadings) > 0:
		kernel.Affine(limit, s.normals.factors.At(loadings[0].index), -loadings[0].weight/c.own, c.cutoff/c.own)
		loadings = loadings[1:]
	default:
		clear(limit)
		kernel.Affine(limit, limit, 0, c.cutoff/c.own)
	}
	addTerms(limit, s.normals.factors, loadings, -1/c.own)
	kernel.Clamp(limit, limit, -largestCutoff, largestCutoff)
	piecewise.NormalProbabilities().Map(rate, limit)
}
