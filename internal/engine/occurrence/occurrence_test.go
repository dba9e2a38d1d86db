package occurrence

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/input/catalogue"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/marginals"
)

func lossNamed(family string, numbers map[string]float64) *marginals.Loss {
	return lossOf(marginals.Spec{Family: family, Numbers: numbers})
}

func claimsOf(count *marginals.Loss) *claimMaker {
	return newClaimMaker(1, "a", count, lossNamed("exponential", map[string]float64{"mean": 2}), marginals.NewTables())
}

// twoRisks has an event that both risks share, one that is certain, and one whose rate is too low for a fit.
var twoRisks = &catalogue.Catalogue{
	Name: "c", Risks: []int{0, 1},
	Events: []catalogue.Event{{Rate: 1.5, To: 2}, {Rate: 0.5, From: 2, To: 3}, {Rate: 1e-9, From: 3, To: 4}},
	Parts:  []catalogue.Part{{Loss: 10, SD: 8, Exposure: 100}, {Loss: 3, SD: 1, Exposure: 5, Risk: 1}, {Loss: 7, Risk: 1}, {Loss: 1, SD: 1, Exposure: 9}},
}

func addressesFrom(first int) []uint64 {
	addresses := make([]uint64, kernel.Width)
	for i := range addresses {
		addresses[i] = uint64(first + i)
	}
	return addresses
}

// byYear returns, for each year of a block, every number that it has.
func byYear(y *Years) [][]float64 {
	years := make([][]float64, kernel.Width)
	for draw := range years {
		for risk := range y.Annual.Len() {
			years[draw] = append(years[draw], y.Annual.At(risk)[draw])
		}
		if y.Unlisted != nil {
			years[draw] = append(years[draw], y.Unlisted[draw])
		}
	}
	for i, p := range y.Parts {
		years[p.Draw] = append(years[p.Draw], y.Losses[i])
	}
	return years
}

func TestAYearDependsOnItsAddressAlone(t *testing.T) {
	for name, m := range map[string]maker{
		"few claims":       claimsOf(lossNamed("poisson", map[string]float64{"mean": 3})),
		"scattered counts": claimsOf(lossNamed("negative_binomial", map[string]float64{"mean": 300, "sd": 1500})),
		"events":           newEventTable(twoRisks, marginals.NewTables()).newMaker(1),
	} {
		want := byYear(m.make(addressesFrom(0), 5))
		mixed, rng := addressesFrom(1<<40), rand.New(rand.NewPCG(1, 2))
		for i := range kernel.Width / 2 {
			mixed[2*i] = rng.Uint64N(kernel.Width)
		}
		for i, got := range byYear(m.make(mixed, 5)) {
			if i%2 == 0 && !slices.Equal(got, want[mixed[i]]) {
				t.Fatalf("%s: year %d is %v among others, and %v in order", name, mixed[i], got, want[mixed[i]])
			}
		}
	}
}

func TestKeptYearsHaveTheBitsOfThoseMadeAgain(t *testing.T) {
	m, kept := claimsOf(lossNamed("poisson", map[string]float64{"mean": 70})), &keptYears{make([]keptBlock, 1)}
	kept.keep(0, m.make(addressesFrom(0), 4))
	addresses := addressesFrom(0)
	slices.Reverse(addresses)
	for _, floor := range []float64{4, 9, noFloor} {
		if !slices.EqualFunc(byYear(kept.newMaker().make(addresses, floor)), byYear(m.make(addresses, floor)), slices.Equal) {
			t.Errorf("above %v, the kept years differ", floor)
		}
	}
}

func TestClaimsHaveTheMomentsOfTheirCompound(t *testing.T) {
	const blocks, mean, size, floor = 200, 4.5, 2.0, 3.0
	m, years := claimsOf(lossNamed("poisson", map[string]float64{"mean": mean})), float64(blocks*kernel.Width)
	var sum, squares, listed, calm float64
	for block := range blocks {
		y := m.make(addressesFrom(block*kernel.Width), floor)
		for draw, annual := range y.Annual.At(0) {
			sum, squares = sum+annual, squares+(annual-mean*size)*(annual-mean*size)
			if y.Unlisted[draw] <= 1 {
				calm++
			}
		}
		listed += float64(len(y.Losses))
	}
	// The k-th cumulant of the year's sum is mean × k! × size^k.
	variance, fourth := 2*mean*size*size, 24*mean*math.Pow(size, 4)
	near.Check(t, "the mean", sum/years, mean*size, 4*math.Sqrt(variance/years))
	near.Check(t, "the variance", squares/years, variance, 4*math.Sqrt((fourth+2*variance*variance)/years))
	rate := mean * math.Exp(-floor/size)
	near.Check(t, "the listed claims a year", listed/years, rate, 4*math.Sqrt(rate/years))
	none := math.Exp(-(mean*math.Exp(-1/size) - rate))
	near.Check(t, "the chance of no unlisted claim above 1", calm/years, none, 4*math.Sqrt(none*(1-none)/years))
}

func TestTheRisksOfAnEventHaveOneQuantile(t *testing.T) {
	y := newEventTable(twoRisks, marginals.NewTables()).newMaker(1).make(addressesFrom(0), 0)
	percentile := func(loss float64, p catalogue.Part) float64 {
		alpha, beta := p.Shapes()
		below, _ := special.BetaTails(loss/p.Exposure, alpha, beta)
		return below
	}
	shared := 0.0
	for i, p := range y.Parts {
		if !p.Last {
			shared++
			near.Check(t, "the second risk's percentile", percentile(y.Losses[i+1], twoRisks.Parts[1]), percentile(y.Losses[i], twoRisks.Parts[0]), 1e-4)
		}
	}
	near.Check(t, "the number of shared events", shared, 1.5*kernel.Width, 4*math.Sqrt(1.5*kernel.Width))
}

func TestFittedBetasAreWithinTheirTolerance(t *testing.T) {
	c := &catalogue.Catalogue{}
	shapes := []float64{0.003, 0.05, 0.3, 1, 4, 60, 5000, 1e7}
	for _, alpha := range shapes {
		for _, beta := range shapes {
			mean := alpha / (alpha + beta)
			c.Events = append(c.Events, catalogue.Event{Rate: 1, From: int32(len(c.Parts)), To: int32(len(c.Parts) + 1)})
			c.Parts = append(c.Parts, catalogue.Part{Loss: mean, SD: math.Sqrt(mean * (1 - mean) / (alpha + beta + 1)), Exposure: 1})
		}
	}
	b, fitted := newBetas(c), 0
	for k, part := range c.Parts {
		var u uncertain
		var scores, losses []float64
		for score := -4.6; score < 4.6; score += 0.07 {
			u.add(len(losses), int32(k), special.NormalCDF(score))
			scores, losses = append(scores, score), append(losses, 1)
		}
		u.finish(b, losses)
		alpha, beta := part.Shapes()
		for i, score := range scores {
			want := special.BetaAt(score, alpha, beta)
			near.Check(t, fmt.Sprintf("beta(%.3g, %.3g) at %.2f", alpha, beta, score), losses[i], want, fitTolerance*want+1e-300)
		}
		if middle := b.fits[k].Load()[0]; alpha > 0.2 && beta > 2 && !math.IsNaN(float64(middle[0])) {
			fitted++
		}
	}
	if fitted != 6*4 {
		t.Errorf("only %d of the 24 usual shapes have a fit", fitted)
	}
}

func TestAChoiceFollowsItsWeightsInOrder(t *testing.T) {
	uniforms := []float64{0, 0.2499, 0.25, 0.25 + 1e-10, 0.25 + 3e-9, 0.99, 1}
	got := make([]int32, len(uniforms))
	newChoice([]float64{1, 0, 4e-9, 4e-9, 3 - 8e-9}).pick(got, uniforms, 1)
	if want := []int32{0, 0, 2, 2, 4, 4, 4}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkClaims(b *testing.B) {
	for _, mean := range []float64{8, 2000} {
		b.Run(fmt.Sprint(mean, " a year"), func(b *testing.B) {
			m, addresses := claimsOf(lossNamed("poisson", map[string]float64{"mean": mean})), addressesFrom(0)
			for b.Loop() {
				m.make(addresses, 12)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/kernel.Width/mean, "ns/claim")
		})
	}
}
