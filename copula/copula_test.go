package copula

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
)

type example struct {
	Copula
	risks int
}

func (e example) sampler(given ...Condition) *Sampler {
	return must(NewSampler(e.Copula, members(e.risks), given))
}

// examples has every family at the edges of its parameters. Each goes through all the checks here.
func examples() []example {
	skewed := []Shape{{DF: 2, Skew: -2}, {}, {Skew: 1.5}}
	all := []example{
		{Independent(), 3}, {Comonotonic(), 3}, {Countermonotonic(), 2},
		{NewGaussian(withRho(-0.6)), 2},
		{NewGaussian(hierarchy()), 3},
		{NewGaussian(must(NewMatrix([][]float64{{1, 0.5, -0.5}, {0.5, 1, 0.5}, {-0.5, 0.5, 1}}))), 3}, // singular
		{must(NewT(hierarchy(), TOptions{DF: 4})), 3},
		{must(NewT(hierarchy(), TOptions{DF: 3, MixByDrivers: true, Shapes: skewed})), 3},
		{Survival(must(NewT(hierarchy(), TOptions{DF: 3, Shapes: skewed}))), 3},
		{must(NewT(withRho(0.4), TOptions{DF: 5, Shapes: []Shape{{DF: 3}, {DF: 12}}})), 2},
		{must(NewMarshallOlkin(0.3, 0.7)), 2}, {must(NewMarshallOlkin(1, 0.4)), 2},
		{must(NewMarshallOlkin(1, 1)), 2}, {must(NewMarshallOlkin(0, 0.5)), 2},
		{Survival(must(NewMarshallOlkin(0.5, 1))), 2},
		{Survival(must(New(Clayton, 200))), 3},
		{must(NewEmpirical([][]float64{{0, 0, 0, 4, 5, 9, 7}, {2, 1, 3, 3, 8, 7, 9}, {1, 1, 1, 1, 1, 1, 1}})), 3},
	}
	for _, df := range []float64{0.01, 0.3, 1, 2.5, 1e15} {
		all = append(all, example{must(NewT(withRho(0.5), TOptions{DF: df})), 2})
	}
	for _, f := range []Family{Clayton, Gumbel, Frank, Joe} {
		for _, tau := range []float64{0, 1e-8, 0.05, 0.5, 0.99} {
			all = append(all, example{must(FromTau(f, tau)), 3})
		}
		all = append(all, example{must(FromTau(f, 0.4)), 2}, example{must(New(f, mostTheta)), 2})
	}
	for _, c := range []struct {
		f     Family
		theta float64
	}{{Clayton, -1}, {Clayton, -0.5}, {Clayton, -1e-8}, {Frank, -3}, {Frank, -400}, {FGM, -1}, {FGM, 0.9}, {Frechet, 0.3}} {
		all = append(all, example{must(New(c.f, c.theta)), 2})
	}
	return all
}

func eachExample(t *testing.T, check func(*testing.T, example)) {
	for _, e := range examples() {
		t.Run(fmt.Sprint(e.Copula, " of ", e.risks), func(t *testing.T) { check(t, e) })
	}
}

func TestSamplesMatchTheirFormulas(t *testing.T) {
	eachExample(t, func(t *testing.T, e example) {
		s := e.sampler()
		columns := draw(s, 256)
		for _, column := range columns {
			if slices.ContainsFunc(column, func(z float64) bool { return !near.Within(z, 0, 9) }) {
				t.Fatal("a score is not finite, or beyond any uniform")
			}
			for _, u := range []float64{0.002, 0.1, 0.5, 0.9, 0.998} {
				checkBelow(t, [][]float64{column}, []float64{u}, u)
			}
		}
		pair, x, y := s.Pair(0, 1), columns[0], columns[1]
		for _, u := range [][]float64{{0.03, 0.03}, {0.2, 0.7}, {0.6, 0.4}, {0.95, 0.95}} {
			checkBelow(t, columns, u, pair.CDF(u[0], u[1]))
		}
		if p, ok := e.CDF(0.3, 0.5, 0.4); ok && e.risks == 3 {
			checkBelow(t, columns, []float64{0.3, 0.5, 0.4}, p)
		}
		checkMean(t, "tau", len(x)/2, func(i int) float64 {
			return math.Copysign(1, (x[2*i]-x[2*i+1])*(y[2*i]-y[2*i+1]))
		}, pair.Tau())
		checkMean(t, "spearman", len(x), func(i int) float64 {
			return 12 * (special.NormalCDF(x[i]) - 0.5) * (special.NormalCDF(y[i]) - 0.5)
		}, pair.Spearman())
	})
}

func TestTailCoefficientsAreTheLimitsOfTheDistributionFunction(t *testing.T) {
	const q = 1e-6
	for _, c := range []struct {
		Copula
		tolerance float64 // how far q is from the limit
	}{
		{Comonotonic(), 1e-6}, {Countermonotonic(), 1e-6}, {NewGaussian(withRho(0.2)), 2e-4},
		{must(New(Clayton, 2)), 1e-5}, {Survival(must(New(Clayton, 2))), 1e-5}, {must(New(Clayton, -1)), 1e-6},
		{must(New(Gumbel, 1.5)), 1e-3}, {must(New(Joe, 3)), 1e-5}, {must(New(Frank, 5)), 1e-5},
		{must(New(FGM, 1)), 1e-5}, {must(New(Frechet, 0.3)), 1e-6}, {must(NewMarshallOlkin(0.3, 0.4)), 0.02},
	} {
		p := c.Pair(0, 1)
		tails := p.Tails()
		near.Check(t, c.String()+", lower", p.CDF(q, q)/q, tails.Lower, c.tolerance)
		near.Check(t, c.String()+", upper", p.Flip(true, true).CDF(q, q)/q, tails.Upper, c.tolerance)
		near.Check(t, c.String()+", low and high", p.Flip(false, true).CDF(q, q)/q, tails.LowHigh, c.tolerance)
		near.Check(t, c.String()+", high and low", p.Flip(true, false).CDF(q, q)/q, tails.HighLow, c.tolerance)
	}
}

func TestPickGivesTheBitsOfLoad(t *testing.T) {
	eachExample(t, func(t *testing.T, e example) {
		checkPick(t, e.sampler())
		checkPick(t, e.sampler(Condition{Name: "r1", Above: 0.6}))
	})
	checkPick(t, example{must(NewT(hierarchy(), TOptions{DF: 4})), 3}.sampler(
		Condition{Name: "us", Driver: true, Below: 0.01}, Condition{Name: "r1", Above: 0.9}))
}

func checkPick(t *testing.T, s *Sampler) {
	t.Helper()
	loaded, b := draw(s, 3), s.NewBlock(7)
	picked := []uint64{700, 3, 256, 255, 3, 511}
	b.Pick(picked)
	for i := len(loaded) - 1; i >= 0; i-- { // in another order, too
		for lane, z := range columnOf(b, i) {
			if want := loaded[i][picked[min(lane, len(picked)-1)]]; z != want {
				t.Fatalf("column %d, lane %d: picked %v, loaded %v", i, lane, z, want)
			}
		}
	}
}

func TestBlocksAllocateNothing(t *testing.T) {
	eachExample(t, func(t *testing.T, e example) {
		b := e.sampler().NewBlock(1)
		if n := testing.AllocsPerRun(2, func() {
			b.Load(0)
			b.Scores(1)
		}); n > 0 {
			t.Errorf("%v allocations a block", n)
		}
	})
}

func TestFlippedMembersChangeSign(t *testing.T) {
	c, flipped := must(New(Clayton, 2)), members(2)
	flipped[1].Flipped = true
	s := must(NewSampler(c, flipped, nil))
	plain, turned := draw(example{c, 2}.sampler(), 1), draw(s, 1)
	for i := range Width {
		if turned[0][i] != plain[0][i] || turned[1][i] != -plain[1][i] {
			t.Fatalf("draw %d: %v, %v from %v, %v", i, turned[0][i], turned[1][i], plain[0][i], plain[1][i])
		}
	}
	near.Check(t, "tau", s.Pair(0, 1).Tau(), -0.5, 0)
	near.Check(t, "the corner", s.Pair(0, 1).Tails().LowHigh, math.Sqrt(0.5), 1e-15)
	near.Check(t, "the corner, exchanged", s.Pair(1, 0).Tails().HighLow, math.Sqrt(0.5), 1e-15)
}

func TestAnObligorsRisksShareTheirScore(t *testing.T) {
	onEconomy := must(NewGraph([]Node{on("e")}, nil, []Node{on("r0", "e", 0.5), on("r1", "e", 0.3), on("r2", "e", 0.5)}))
	for _, c := range []Copula{
		Independent(), must(New(Gumbel, 2)), NewGaussian(must(NewExchangeable(3, 0.3))),
		must(NewT(onEconomy, TOptions{DF: 4, MixByDrivers: true})),
	} {
		all := members(3)
		all[0].Obligor, all[2].Obligor = "acme", "acme"
		s := must(NewSampler(c, all, []Condition{{Name: "r2", Below: 0.2}}))
		columns := draw(s, 1)
		if !slices.Equal(columns[0], columns[2]) || slices.Equal(columns[0], columns[1]) || !(slices.Max(columns[0]) <= -0.84) {
			t.Errorf("%s: only the obligor's risks should agree, and both meet its condition", c)
		}
		near.Check(t, "tau", s.Pair(0, 2).Tau(), 1, 0)
	}
}
