package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// anchorColumns is the scratch space that an anchor needs.
const anchorColumns = 8

// anchor samples one condition of a t copula directly. It draws the target's T
// inside the window, then its Z and V given T, and moves the noises to match.
//
// Given T, the radius r = S √(df + T²) has a density in proportion to
// r^df exp(−r²/2 + b r), where b = skew × c and c = T/√(df + T²); and Z + skew = c r.
type anchor struct {
	margin         *tMargin
	latent, mixing []term                  // the directions of Z and of V's score
	reach          func() *piecewise.Table // from a free score to asinh(T)
	logGamma       func() *piecewise.Table // likewise to the log of a gamma(df + 1) variable
	rounds         random.Stream
}

func newAnchor(c restriction, m *latentModel) *anchor {
	margin, squeeze := m.mixing.marginOf(c.target), c.squeezeScore()
	reach := func(z float64) float64 { return margin.at(squeeze(z)) }
	if c.isPoint() {
		fixed := margin.at(c.lo)
		reach = func(float64) float64 { return fixed }
	}
	return &anchor{
		margin:   margin,
		latent:   sparse(m.wiring.direction(c.target)),
		mixing:   sparse(m.mixing.wiring.direction(m.mixing.mixingOf(c.target))),
		reach:    overScores(reach),
		logGamma: overScores(func(z float64) float64 { return special.LogGammaAt(z, margin.DF+1) - math.Log(margin.DF+1) }),
		rounds:   random.StreamOf("given", "radius"),
	}
}

func (a *anchor) apply(latent, mixing *normals, scratch kernel.Columns) {
	z, v, cosine, logLength, radius := scratch.At(0), scratch.At(1), scratch.At(2), scratch.At(3), scratch.At(4)
	latent.along(z, a.latent)
	mixing.along(v, a.mixing)
	a.reach().Map(cosine, z)
	for i, reach := range cosine {
		logLength[i], cosine[i] = a.margin.polar(reach)
	}
	a.drawRadii(radius, cosine, v, latent.batch, scratch)
	newZ, newV := cosine, logLength
	for i, r := range radius {
		newZ[i] = cosine[i]*r - a.margin.Skew
		newV[i] = a.margin.mixingScore(math.Log(r) - logLength[i])
	}
	latent.move(a.latent, z, newZ)
	mixing.move(a.mixing, v, newV)
}

// drawRadii proposes from the gamma(df + 1) law whose mean is m = modeOf(df + 1, b),
// and accepts with probability exp(−(r − m)²/2). That keeps 7 in 10 without skew,
// and about √(df + 1)/b with much of it, however rare the condition is. Each round
// has streams of its own, but the first proposal follows the draw's free V.
func (a *anchor) drawRadii(radius, cosine, free []float64, batch *random.Batch, scratch kernel.Columns) {
	scores, ratios, uniforms := scratch.At(5), scratch.At(6), scratch.At(7)
	copy(scores, free)
	clear(radius)
	for stream, waiting := a.rounds, len(radius); waiting > 0; stream += 2 {
		a.logGamma().Map(ratios, scores)
		kernel.Exp(ratios, ratios)
		batch.Uniforms(uniforms, stream)
		kernel.Log(uniforms, uniforms)
		for i, ratio := range ratios {
			if radius[i] != 0 {
				continue
			}
			mode := modeOf(a.margin.DF+1, a.margin.Skew*cosine[i])
			if miss := mode * (ratio - 1); uniforms[i] < -miss*miss/2 {
				radius[i] = mode * ratio
				waiting--
			}
		}
		batch.Scores(scores, stream+1)
	}
}
