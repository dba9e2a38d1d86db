package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// tConditionColumns is the scratch space that a tCondition needs.
const tConditionColumns = 8

// tCondition samples one condition of a t copula directly. It draws the target's T
// inside the range, then its Z and V given T, and moves the noises to match.
//
// Given T, the radius r = S √(df + T²) has a density in proportion to
// r^df exp(−r²/2 + b r), where b = skew × c and c = T/√(df + T²); and Z + skew = c r.
type tCondition struct {
	margin         *tMargin
	latent, mixing []term                  // the directions of Z and of V's score
	asinhT         func() *piecewise.Table // maps a free score to asinh(T)
	logGamma       func() *piecewise.Table // maps a free score to the log of a gamma(df + 1) variable
	rounds         random.Stream
}

func newTCondition(c restriction, m *latentModel) *tCondition {
	margin, truncate := m.mixing.marginOf(c.target), c.truncateScore()
	asinhT := func(z float64) float64 { return margin.at(truncate(z)) }
	if c.isPoint() {
		fixed := margin.at(c.lo)
		asinhT = func(float64) float64 { return fixed }
	}
	return &tCondition{
		margin:   margin,
		latent:   sparse(m.streams.direction(c.target, c.period)),
		mixing:   sparse(m.mixing.streams.direction(m.mixing.mixingTarget(c.target), c.period)),
		asinhT:   tabulateOverScores(asinhT),
		logGamma: tabulateOverScores(func(z float64) float64 { return special.LogGammaAt(z, margin.DF+1) - math.Log(margin.DF+1) }),
		rounds:   random.StreamOf("given", "radius").InPeriod(c.period),
	}
}

func (a *tCondition) apply(latent, mixing *normals, scratch kernel.Columns) {
	z, v, cosine, logLength, radius := scratch.At(0), scratch.At(1), scratch.At(2), scratch.At(3), scratch.At(4)
	latent.project(z, a.latent)
	mixing.project(v, a.mixing)
	a.asinhT().Map(cosine, z)
	for i, asinhT := range cosine {
		logLength[i], cosine[i] = a.margin.polar(asinhT)
	}
	a.drawRadii(radius, cosine, v, latent.batch, scratch)
	newZ, newV := cosine, logLength
	for i, r := range radius {
		newZ[i] = cosine[i]*r - a.margin.Skew
		newV[i] = a.margin.mixingScore(math.Log(r) - logLength[i])
	}
	latent.setComponent(a.latent, z, newZ)
	mixing.setComponent(a.mixing, v, newV)
}

// drawRadii proposes from the gamma(df + 1) law whose mean is m = modeOf(df + 1, b),
// and accepts with probability exp(−(r − m)²/2). That keeps 7 in 10 without skew,
// and about √(df + 1)/b with much of it, however rare the condition is. Each round
// has streams of its own, but the first proposal follows the draw's free V.
func (a *tCondition) drawRadii(radius, cosine, free []float64, batch *random.Batch, scratch kernel.Columns) {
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
