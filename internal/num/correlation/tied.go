package correlation

import (
	"math"
	"slices"
)

// Ranked is a distribution as far as its ranks go.
type Ranked interface {
	VaR(level float64) float64
	Below(x float64) float64 // P(X < x)
	Above(x float64) float64 // P(X > x)
}

// Bands cuts the levels from 0 to 1 into bands that each hold one atom, or a
// short stretch of a continuous part.
type Bands struct {
	edges []float64
	// Tied is the sum of the cubes of the atoms' probabilities: the share of the ranks' variance that ties take away.
	Tied float64
}

// bandCount leaves an error of about 0.002 in Spearman's rho, and 0.01 in Kendall's tau.
const bandCount = 40

// BandsOf returns the bands of a distribution.
func BandsOf(d Ranked) Bands {
	b, previous := Bands{edges: []float64{0, 1}}, math.NaN()
	for i := range bandCount + 1 {
		x := d.VaR(min(max(float64(i)/bandCount, 1e-6), 1-1e-6))
		if x == previous {
			continue
		}
		from, to := d.Below(x), 1-d.Above(x)
		width := to - from
		b.edges, b.Tied, previous = append(b.edges, from, to), b.Tied+float64(width*width*width), x
	}
	slices.Sort(b.edges)
	b.edges = slices.CompactFunc(b.edges, func(p, q float64) bool { return math.Abs(p-q) < 1e-9 })
	return b
}

// Matter reports whether the ties are large enough to move a rank correlation by about 0.01.
func (b Bands) Matter() bool { return b.Tied > 0.02 }

// WithTies returns Kendall's tau-b and Spearman's rho, with mean ranks, of two variables
// under a copula. Where one has atoms they are not the copula's own: two events of
// 5% under a Gaussian copula with Spearman's rho 0.5 have 0.22. They are NaN for a constant.
func WithTies(copula func(u, v float64) float64, a, b Bands) (tau, spearman float64) {
	joint := make([][]float64, len(a.edges))
	for i, u := range a.edges {
		for _, v := range b.edges {
			joint[i] = append(joint[i], copula(u, v))
		}
	}
	var concordance, covariance float64
	for i := 1; i < len(a.edges); i++ {
		for j := 1; j < len(b.edges); j++ {
			mass := joint[i][j] - joint[i-1][j] - joint[i][j-1] + joint[i-1][j-1]
			// Another draw agrees with this cell if it is lower in both, and disagrees if it is lower in the first and higher in the second.
			concordance += 2 * mass * (joint[i-1][j-1] - (a.edges[i-1] - joint[i-1][j]))
			covariance += mass * (a.edges[i-1] + a.edges[i] - 1) * (b.edges[j-1] + b.edges[j] - 1) / 4
		}
	}
	return concordance / math.Sqrt(a.untied(2)*b.untied(2)), 12 * covariance / math.Sqrt(a.untied(3)*b.untied(3))
}

// untied is the chance that so many draws do not all fall in one band.
func (b Bands) untied(draws float64) float64 {
	chance := 1.0
	for i, edge := range b.edges[1:] {
		chance -= math.Pow(edge-b.edges[i], draws)
	}
	return chance
}
