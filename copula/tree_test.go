package copula

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
)

func named(names ...string) (all []Member) {
	for _, name := range names {
		all = append(all, Member{Name: name})
	}
	return all
}

// twoGroups is a tree in which x holds the risks a and b, and y holds c and d.
func twoGroups(top, inner Copula, outer, inside []Condition) (*Sampler, error) {
	groups := map[string]*Sampler{"x": must(NewSampler(inner, named("a", "b"), nil)), "y": must(NewSampler(inner, named("c", "d"), nil))}
	return NewTree(must(NewSampler(top, named("x", "y"), outer)), groups, []string{"a", "b", "c", "d"}, inside)
}

const testYears = 100 * Width

// bySumOfScores ranks a group as if its risks were standard normal.
func bySumOfScores(g Group) Ranking {
	totals, years, b := make([]float64, testYears), make([]uint64, testYears), g.Years.NewBlock(7)
	for first := 0; first < testYears; first += Width {
		b.Load(uint64(first))
		for _, risk := range g.Risks {
			for i, z := range b.Scores(risk) {
				totals[first+i], years[first+i] = totals[first+i]+z, uint64(first+i)
			}
		}
	}
	slices.SortFunc(years, func(a, b uint64) int { return cmp.Compare(totals[a], totals[b]) })
	return Ranking{testYears, func() func([]float64) []uint64 {
		return func(scores []float64) (picked []uint64) {
			for _, z := range scores {
				picked = append(picked, years[min(int(special.NormalCDF(z)*testYears), testYears-1)])
			}
			return picked
		}
	}}
}

// meanProduct is the mean of two risks' scores multiplied, over testYears draws.
func meanProduct(s *Sampler, i, j int) (mean float64) {
	b := s.NewBlock(7)
	for first := 0; first < testYears; first += Width {
		b.Load(uint64(first))
		one := slices.Clone(b.Scores(i))
		for k, z := range b.Scores(j) {
			mean += one[k] * z / testYears
		}
	}
	return mean
}

// productError bounds the error of meanProduct: a product's variance is at most 2, and ranking doubles that.
var productError = allowedErrors * math.Sqrt(4.0/testYears)

func TestRisksOfTwoGroupsAreJoinedOnlyThroughTheirTotals(t *testing.T) {
	s := must(twoGroups(NewGaussian(withRho(0.6)), NewGaussian(withRho(0.2)), nil, nil)).Ranked(bySumOfScores)
	near.Check(t, "within a group", meanProduct(s, 0, 1), 0.2, productError)
	// Each risk has the correlation √((1 + 0.2)/2) with its group's total.
	near.Check(t, "across groups", meanProduct(s, 0, 3), 0.6*0.6, productError)

	squared, ok := s.Quadratic([]float64{1, 2, 3, 4})
	x, y := 1+4+2*0.2*2.0, 9+16+2*0.2*12.0
	if near.Check(t, "the nested formula", squared, x+y+2*0.6*math.Sqrt(x*y), 1e-12); !ok {
		t.Error("a Gaussian tree has no quadratic form")
	}
}

func TestIndependentGroupsShareNoNoiseAndAreNotRanked(t *testing.T) {
	empirical := must(NewEmpirical([][]float64{{1, 2, 3, 4}, {1, 2, 3, 4}}))
	for _, inner := range []Copula{must(New(Gumbel, 3)), must(New(Joe, 3)), Comonotonic(), must(NewT(withRho(0.9), TOptions{DF: 1})), empirical} {
		s := must(twoGroups(Independent(), inner, nil, nil)).Ranked(func(g Group) Ranking {
			t.Errorf("%s is ranked, though nothing depends on it", g.Name)
			return Ranking{}
		})
		near.Check(t, inner.String(), meanProduct(s, 0, 2), 0, productError)
		// A shared mixing variable leaves scores uncorrelated, but not their sizes.
		b, both := s.NewBlock(1), 0.0
		for first := 0; first < testYears; first += Width {
			b.Load(uint64(first))
			a := slices.Clone(b.Scores(0))
			for i, c := range b.Scores(2) {
				if min(math.Abs(a[i]), math.Abs(c)) > special.NormalQuantile(0.95) {
					both += 1.0 / testYears
				}
			}
		}
		near.Check(t, inner.String()+", both extreme", both, 0.01, allowedErrors*math.Sqrt(0.01/testYears))
	}
}

func TestAConditionInsideAGroupReachesTheOthers(t *testing.T) {
	s := must(twoGroups(NewGaussian(withRho(0.6)), NewGaussian(withRho(0.2)), nil, []Condition{{Name: "a", Above: 0.5}})).Ranked(bySumOfScores)
	if p, _ := s.Given(); p != 0.5 {
		t.Errorf("the probability is %v, want 0.5", p)
	}
	if lo, hi := s.Span(0); lo != 0 || !math.IsInf(hi, 1) {
		t.Errorf("a spans %v to %v", lo, hi)
	}
	b, mean := s.NewBlock(7), 0.0
	for first := 0; first < testYears; first += Width {
		b.Load(uint64(first))
		if least := slices.Min(b.Scores(0)); least < 0 {
			t.Fatalf("a has the score %v", least)
		}
		for _, z := range b.Scores(3) {
			mean += z / testYears
		}
	}
	near.Check(t, "the mean of d", mean, 0.36*math.Sqrt(2/math.Pi), productError)
}

func TestATreeRefusesConditionsThatItCannotSample(t *testing.T) {
	above := func(name string) Condition { return Condition{Name: name, Above: 0.9} }
	for want, given := range map[string][2][]Condition{
		"narrow range":     {nil, {{Name: "a", At: 0.9}}},
		"other conditions": {nil, {above("a"), above("c")}},
		"on that group's":  {{above("y")}, {above("a")}},
		"too rare":         {nil, {{Name: "a", Above: 1 - 1e-6}}},
		"no risk":          {nil, {above("z")}},
	} {
		if _, err := twoGroups(Comonotonic(), Independent(), given[0], given[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
