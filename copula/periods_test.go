package copula

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
)

// drawPeriods is draw for each of several periods.
func drawPeriods(s *Sampler, blocks, periods int) [][][]float64 {
	all, b := make([][][]float64, periods), s.NewBlock(7)
	for k := range blocks {
		b.Load(uint64(k * Width))
		for period := range all {
			if period > 0 {
				b.NextPeriod()
			}
			if k == 0 {
				all[period] = make([][]float64, len(s.list.members)+len(s.Drivers()))
			}
			for i := range all[period] {
				all[period][i] = append(all[period][i], columnOf(b, i)...)
			}
		}
	}
	return all
}

func persisting(n Node, persistence float64) Node {
	n.Persistence = persistence
	return n
}

// cycles has one risk, on the child c of two correlated drivers. Columns 1 to 3 are a, b and c.
func cycles(a, b, c float64) Structure {
	return must(NewGraph(
		[]Node{persisting(on("a"), a), persisting(on("b"), b), persisting(on("c", "a", 0.6), c)},
		[][]float64{{1, 0.5}, {0.5, 1}}, []Node{on("r0", "c", 0.5)}))
}

func checkProduct(t *testing.T, what string, x, y []float64, want float64) {
	t.Helper()
	checkMean(t, what, len(x), func(i int) float64 { return x[i] * y[i] }, want)
}

func TestEveryPeriodHasTheOnePeriodLawAndDriversPersist(t *testing.T) {
	periods := drawPeriods(must(NewSampler(NewGaussian(cycles(0.8, 0.3, -0.5)), members(1), nil)), 100, 3)
	for _, now := range periods {
		for _, column := range now {
			checkProduct(t, "a variance", column, column, 1)
		}
		checkProduct(t, "a with b", now[1], now[2], 0.5)
	}
	checkProduct(t, "a, two periods apart", periods[0][1], periods[2][1], 0.64)
	checkProduct(t, "b, a period apart", periods[1][2], periods[2][2], 0.3)
	checkProduct(t, "the risk, a period apart", periods[1][0], periods[2][0], 0.25*(0.36*0.8-0.64*0.5))
}

func TestTheFirstPeriodHasTheDrawsOfOnePeriod(t *testing.T) {
	for _, byDrivers := range []bool{false, true} {
		options := TOptions{DF: 4, MixByDrivers: byDrivers}
		one := draw(must(NewSampler(must(NewT(cycles(0, 0, 0), options)), members(1), nil)), 2)
		first := drawPeriods(must(NewSampler(must(NewT(cycles(0.8, 0.3, 0.1), options)), members(1), nil)), 2, 3)[0]
		if !slices.EqualFunc(one, first, slices.Equal) {
			t.Errorf("with mixing by drivers %v, the first period differs", byDrivers)
		}
	}
}

func TestAPathForADriverMovesThePeriodsBetweenAndAround(t *testing.T) {
	const phi = 0.7
	given := []Condition{{Name: "a", Driver: true, Period: 2, At: special.NormalCDF(2)}, {Name: "a", Driver: true, Period: 4, At: special.NormalCDF(-1)}}
	periods := drawPeriods(must(NewSampler(NewGaussian(cycles(phi, 0.2, 0)), members(1), given)), 50, 5)
	for period, want := range []float64{2 * phi, 2, phi * (2 - 1) / (1 + phi*phi), -1, -phi} {
		a, c := periods[period][1], periods[period][3]
		checkMean(t, fmt.Sprint("a in period ", period+1), len(a), func(i int) float64 { return a[i] }, want)
		checkMean(t, fmt.Sprint("c in period ", period+1), len(c), func(i int) float64 { return c[i] }, 0.6*want)
	}
}

func TestAConditionHoldsInItsOwnPeriodOnly(t *testing.T) {
	copulas := []Copula{
		NewGaussian(withRho(0.5)), must(NewT(withRho(0.5), TOptions{DF: 3})), must(New("gumbel", 2)), must(New("fgm", 0.5)),
	}
	given := []Condition{{Name: "r0", Period: 2, Below: 0.1}, {Name: "r1", Period: 4, Above: 0.8}}
	for _, c := range copulas {
		s := must(NewSampler(c, members(2), given))
		probability, _ := s.Given()
		near.Check(t, c.String(), probability, 0.02, 0.02*0.015)
		periods := drawPeriods(s, 20, 5)
		both, _ := c.CDF(0.1, 0.5)
		checkBelow(t, periods[1], []float64{0.1}, 1)
		checkBelow(t, periods[1], []float64{0.1, 0.5}, both/0.1)
		checkBelow(t, periods[3][1:], []float64{0.8}, 0)
		for _, period := range []int{0, 2, 4} {
			checkBelow(t, periods[period], []float64{0.1, 0.5}, both)
		}
	}
}

func TestALaterConditionUnderTIsWhatPickingOutItsDrawsGives(t *testing.T) {
	c := must(NewT(cycles(0.8, 0.8, 0.8), TOptions{DF: 4}))
	free := drawPeriods(must(NewSampler(c, members(1), nil)), 400, 2)
	var picked []float64
	for i, score := range free[1][1] {
		if score < special.NormalQuantile(0.2) {
			picked = append(picked, free[0][1][i])
		}
	}
	direct := drawPeriods(must(NewSampler(c, members(1), []Condition{{Name: "a", Driver: true, Period: 2, Below: 0.2}})), 100, 2)[0][1]
	checkMean(t, "the period before", len(picked), func(i int) float64 { return picked[i] - direct[i] }, 0)
}

func TestSystematicPart(t *testing.T) {
	s := must(NewSampler(NewGaussian(cycles(0.8, 0.3, 0.8)), members(1), nil))
	share, persistence, _ := hooks.Of(s).Systematic(0)
	near.Check(t, "share", share, 0.25, 1e-15)
	near.Check(t, "persistence", persistence, 0.8, 0)
	b, part := s.NewBlock(1), 0.0
	b.Load(0)
	for _, l := range hooks.Of(s).Loadings(0) {
		part += l.Weight * hooks.Of(b).Factors(0).At(l.Factor)[300]
	}
	near.Check(t, "the part", part, 0.5*b.Driver(2)[300], 0)
	if _, mixed, _ := hooks.Of(must(NewSampler(NewGaussian(cycles(0.8, 0.3, 0)), members(1), nil))).Systematic(0); !math.IsNaN(mixed) {
		t.Errorf("two persistences came to %v", mixed)
	}
}

func TestPersistencesThatCannotKeepACorrelationAreRefused(t *testing.T) {
	_, err := NewGraph([]Node{persisting(on("a"), 0.99), on("b")}, [][]float64{{1, 0.5}, {0.5, 1}}, nil)
	if err == nil || !strings.Contains(err.Error(), "persistences differ") {
		t.Errorf("got %v", err)
	}
}
