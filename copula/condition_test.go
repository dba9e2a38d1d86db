package copula

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

func checkInside(t *testing.T, scores []float64, c Condition) {
	t.Helper()
	if w := c.scoreRange(); !(w.lo <= slices.Min(scores) && slices.Max(scores) <= w.hi) {
		t.Errorf("scores from %v to %v break %+v", slices.Min(scores), slices.Max(scores), c)
	}
}

func TestOneRangeGivesTheConditionalLaw(t *testing.T) {
	eachExample(t, func(t *testing.T, e example) {
		for lead, c := range []Condition{{Name: "r0", Above: 0.8}, {Name: "r1", Above: 0.05, Below: 0.4}} {
			s := e.sampler(c)
			columns, pair, top := draw(s, 40), s.Pair(lead, 1-lead), special.NormalCDF(c.scoreRange().hi)
			checkInside(t, columns[lead], c)
			checkBelow(t, columns[lead:], []float64{(c.Above + top) / 2}, 0.5)
			for _, v := range []float64{0.3, 0.9} {
				checkBelow(t, columns[1-lead:], []float64{v}, (pair.CDF(top, v)-pair.CDF(c.Above, v))/(top-c.Above))
			}
			p, _ := s.Given()
			near.Check(t, "the probability", p, top-c.Above, allowedErrors*p/math.Sqrt(pilotAccepted))
		}
	})
}

func TestOneConditionIsDirectHoweverRare(t *testing.T) {
	eachExample(t, func(t *testing.T, e example) {
		if _, frailty := e.sampler().NewBlock(0).source.(*archimedeanSource); frailty && e.risks > 2 {
			if _, err := NewSampler(e.Copula, members(e.risks), []Condition{{Name: "r0", At: 0.5}}); err == nil {
				t.Error("at_level cannot be met by rejection, and should be refused")
			}
			return
		}
		for _, c := range []Condition{{Name: "r0", Below: 1e-200}, {Name: "r0", Above: 1 - 1e-15}, {Name: "r0", At: 0.3}} {
			s := e.sampler(c)
			columns := draw(s, 4)
			checkInside(t, columns[0], c)
			near.Check(t, "acceptance", s.Acceptance(), 1, 0)
			if slices.ContainsFunc(columns[1], func(z float64) bool { return !near.Within(z, 0, 50) }) {
				t.Errorf("%+v gives a score that is not finite", c)
			}
			if c.At != 0 {
				const h = 1e-3
				pair := s.Pair(0, 1)
				checkBelow(t, columns[1:], []float64{0.45}, (pair.CDF(c.At+h, 0.45)-pair.CDF(c.At-h, 0.45))/(2*h))
			} else if c.Below != 0 {
				checkBelow(t, columns, []float64{c.Below / 4}, 0.25)
			}
		}
	})
}

// Far enough out, the chance of following into the tail is the tail coefficient.
func TestRareConditionsShowTheTailCoefficients(t *testing.T) {
	const q = 1e-15
	for _, c := range []Copula{
		must(NewT(withRho(0.5), TOptions{DF: 3})),
		must(NewT(withRho(0.4), TOptions{DF: 2, Shapes: []Shape{{Skew: -1}, {DF: 4, Skew: 0.5}}})),
		must(New(Clayton, 2)), Survival(must(New(Gumbel, 2))), Survival(must(New(Joe, 3))),
	} {
		columns, tails := draw(example{c, 2}.sampler(Condition{Name: "r0", Below: q}), 100), c.Pair(0, 1).Tails()
		checkBelow(t, columns[1:], []float64{q}, tails.Lower)
		for i := range columns[1] {
			columns[1][i] *= -1
		}
		checkBelow(t, columns[1:], []float64{q}, tails.LowHigh)
	}
}

func TestPinnedDriversGiveTheConditionalNormalLaw(t *testing.T) {
	us, eu := special.NormalQuantile(1e-9), special.NormalQuantile(0.7)
	s := example{NewGaussian(hierarchy()), 3}.sampler(
		Condition{Name: "us", Driver: true, At: 1e-9}, Condition{Name: "eu", Driver: true, At: 0.7})
	columns := draw(s, 100)
	// With a prior precision of 1, each child adds loading²/own².
	precision := 1 + 0.64/0.36 + 0.36/0.64
	mean, world := (0.8/0.36*us+0.6/0.64*eu)/precision, columns[4]
	checkMean(t, "the parent's mean", len(world), func(i int) float64 { return world[i] }, mean)
	checkMean(t, "the parent's variance", len(world), func(i int) float64 { return (world[i] - mean) * (world[i] - mean) }, 1/precision)
	checkMean(t, "a risk's mean", len(world), func(i int) float64 { return columns[0][i] }, 0.5*us+0.3*eu)
	if p, conditioned := s.Given(); p != 0 || !conditioned {
		t.Errorf("Given is %v, %v", p, conditioned)
	}
}

// Several conditions, or one on a driver, against the free draws that happen to meet them.
func TestConditionsAgreeWithFilteredDraws(t *testing.T) {
	shapes := []Shape{{Skew: 1}, {DF: 8}, {}}
	for _, c := range []Copula{
		NewGaussian(hierarchy()), must(NewT(hierarchy(), TOptions{DF: 3, Shapes: shapes})),
		must(NewT(hierarchy(), TOptions{DF: 3, Shapes: shapes, MixByDrivers: true})),
	} {
		free := draw(example{c, 3}.sampler(), 1000)
		given := []Condition{{Name: "us", Driver: true, Below: 0.2}, {Name: "r1", Above: 0.6}}
		s := example{c, 3}.sampler(given...)
		columns := draw(s, 200)
		checkInside(t, columns[3], given[0])
		checkInside(t, columns[1], given[1])
		var kept []int
		for i := range free[0] {
			if free[3][i] < given[0].scoreRange().hi && free[1][i] > given[1].scoreRange().lo {
				kept = append(kept, i)
			}
		}
		p, _ := s.Given()
		near.Check(t, c.String(), p, float64(len(kept))/float64(len(free[0])), allowedErrors*p*math.Sqrt(1/float64(len(kept))+1.0/pilotAccepted))
		for k := range columns {
			for _, power := range []float64{1, 2} {
				// The last direct draws share no address with the first free ones that they are paired with.
				checkMean(t, fmt.Sprint(c, ", column ", k), len(kept), func(i int) float64 {
					return math.Pow(free[k][kept[i]], power) - math.Pow(columns[k][len(columns[k])-1-i], power)
				}, 0)
			}
		}
	}
}

func TestConditionalDefaultRateOfAOneFactorBook(t *testing.T) {
	const loans, pd, loading, slump = 20, 0.01, 0.45, 0.05
	cutoff := special.NormalQuantile(pd)
	book, risks := members(loans), make([]Node, loans)
	for i := range book {
		book[i].Cutoff, risks[i] = &cutoff, on(book[i].Name, "economy", loading)
	}
	c := NewGaussian(must(NewGraph([]Node{on("economy")}, nil, risks)))
	b := must(NewSampler(c, book, []Condition{{Name: "economy", Driver: true, Below: slump}})).NewBlock(3)
	rates := make([]float64, 200*Width)
	for first := 0; first < len(rates); first += Width {
		b.Load(uint64(first))
		for loan := range loans {
			values, limits := b.Below(loan)
			for i := range values {
				if values[i] < limits[i] {
					rates[first+i] += 1.0 / loans
				}
			}
		}
	}
	want := numeric.Integral(func(y float64) float64 {
		return special.NormalDensity(y) * special.NormalCDF((cutoff-loading*y)/math.Sqrt(1-loading*loading))
	}, 1e-10, -10, special.NormalQuantile(slump)) / slump
	checkMean(t, "the default rate", len(rates), func(i int) float64 { return rates[i] }, want)
}
