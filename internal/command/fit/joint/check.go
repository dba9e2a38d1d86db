package joint

import (
	"math"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/num/rank"
)

// mostPairs bounds the pairs that are checked, which are then evenly spread over all.
const mostPairs = 200

// pairs is a fitted copula's distribution function for columns a and b.
type pairs func(a, b int, u, v float64) float64

func pairsOf(f *Fit) (pairs, error) {
	c, err := f.copula()
	if err != nil {
		return nil, err
	}
	if f.Survival {
		c = copula.Survival(c)
	}
	return func(a, b int, u, v float64) float64 { return c.Pair(a, b).CDF(u, v) }, nil
}

func (f *Fit) copula() (copula.Copula, error) {
	if !f.Elliptical() {
		return copula.New(copula.Family(f.Family), f.Theta)
	}
	matrix, err := copula.NewMatrix(Rows(f.Rho))
	if err != nil {
		return nil, err
	}
	if f.Family == Gaussian {
		return copula.NewGaussian(matrix), nil
	}
	return copula.NewT(matrix, copula.TOptions{DF: f.DF})
}

// observed is what a fit is held against. Every comparison is made at the share of rows that
// really lies beyond a quantile, so ties do not distort it.
type observed struct {
	*Sample
	pairs [][2]int
	above [][]rank.Tail // by column: the rows above each of five quantiles
}

func observe(s *Sample) *observed {
	o := &observed{Sample: s, pairs: somePairs(len(s.Ranks)), above: make([][]rank.Tail, len(s.Ranks))}
	for b, ranks := range s.Ranks {
		for _, level := range []float64{0.1, 0.25, 0.5, 0.75, 0.9} {
			o.above[b] = append(o.above[b], ranks.Upper(level))
		}
	}
	return o
}

// somePairs lists the pairs of d columns, or up to mostPairs of them.
func somePairs(d int) (pairs [][2]int) {
	stride, count := (d*(d-1)/2+mostPairs-1)/mostPairs, 0
	for b := range d {
		for a := range b {
			if count++; count%stride == 0 {
				pairs = append(pairs, [2]int{a, b})
			}
		}
	}
	return pairs
}

// bothAbove is the probability of two upper tails together.
func (p pairs) bothAbove(a, b int, first, second rank.Tail) float64 {
	return max(0, first.Share+second.Share-1+p(a, b, 1-first.Share, 1-second.Share))
}

// distance measures the goodness of fit in the manner of Cramér and von Mises: it is the root mean square
// gap between the observed and fitted distribution functions of the pairs, on a grid of 5 x 5 quantiles.
func (o *observed) distance(fitted pairs) float64 {
	n, _ := o.size()
	var sum, count float64
	for _, pair := range o.pairs {
		for _, first := range o.above[pair[0]] {
			for _, second := range o.above[pair[1]] {
				gap := float64(first.Shared(second))/float64(n) - fitted.bothAbove(pair[0], pair[1], first, second)
				sum, count = sum+gap*gap, count+1
			}
		}
	}
	return math.Sqrt(sum / count)
}

// Tail counts the rows in which two columns are both extreme.
type Tail struct {
	A, B         int
	Level        float64
	Upper, Lower Frequency
}

// Frequency is a number of rows: as observed, and as expected under the fit and under independence.
type Frequency struct{ Observed, Fitted, Independent float64 }

// Plus adds two frequencies.
func (f Frequency) Plus(g Frequency) Frequency {
	return Frequency{f.Observed + g.Observed, f.Fitted + g.Fitted, f.Independent + g.Independent}
}

// tailLevel is the highest usual level that leaves about 20 rows in a tail.
func tailLevel(n int) float64 {
	switch {
	case n >= 2000:
		return 0.99
	case n >= 400:
		return 0.95
	default:
		return 0.9
	}
}

func (o *observed) tails(fitted pairs) []Tail {
	rows, _ := o.size()
	n, level := float64(rows), tailLevel(rows)
	var tails []Tail
	for _, pair := range o.pairs {
		a, b := pair[0], pair[1]
		count := func(first, second rank.Tail, probability float64) Frequency {
			return Frequency{float64(first.Shared(second)), n * probability, n * first.Share * second.Share}
		}
		highA, highB, lowA, lowB := o.Ranks[a].Upper(level), o.Ranks[b].Upper(level), o.Ranks[a].Lower(level), o.Ranks[b].Lower(level)
		tails = append(tails, Tail{a, b, level,
			count(highA, highB, fitted.bothAbove(a, b, highA, highB)),
			count(lowA, lowB, fitted(a, b, lowA.Share, lowB.Share)),
		})
	}
	return tails
}
