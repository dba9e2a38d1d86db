package copula

import "math/bits"

// mostSurvivalLevels bounds the 2ⁿ terms of a survival copula's distribution function.
const mostSurvivalLevels = 16

// survival is sampled by NewSampler, which flips every member of the copula inside.
type survival struct{ Copula }

// Survival turns a copula by 180 degrees, which changes the sign of every score.
// The upper and lower tails change places; tau and Spearman's rho stay.
func Survival(c Copula) Copula {
	switch c := c.(type) {
	case independent, comonotonic, countermonotonic:
		return c
	case *elliptical:
		// Only skew tells these from their mirror images. Keeping the signs keeps the noise.
		if c.mixing == nil {
			return c
		}
		return &elliptical{c.structure, c.mixing.mirrored()}
	case survival:
		return c.Copula
	}
	return survival{c}
}

func (s survival) String() string { return "survival " + s.Copula.String() }

func (s survival) Pair(i, j int) Pair { return s.Copula.Pair(i, j).Flip(true, true) }

// CDF is the chance that all lie above 1 − u in the copula inside, by inclusion and exclusion.
func (s survival) CDF(u ...float64) (float64, bool) {
	if len(u) > mostSurvivalLevels {
		return 0, false
	}
	sum, corner := 0.0, make([]float64, len(u))
	for subset := range uint(1) << len(u) {
		for i, x := range u {
			corner[i] = 1 - float64(subset>>i&1)*clampToUnit(x)
		}
		p, ok := s.Copula.CDF(corner...)
		if !ok {
			return 0, false
		}
		sum += p * float64(1-2*(bits.OnesCount(subset)%2))
	}
	return clampToUnit(sum), true
}
