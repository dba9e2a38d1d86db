package margin

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/marginals"
)

type hiddenReference struct {
	Sample            Sample
	Truth, Parameters []float64
	LogLikelihood     float64
}

func hiddenReferences(t *testing.T) map[string]hiddenReference {
	content, err := os.ReadFile("testdata/hidden.json")
	if err != nil {
		t.Fatal(err)
	}
	var all map[string]hiddenReference
	if err := json.Unmarshal(content, &all); err != nil || len(all) != len(Families()) {
		t.Fatal(len(all), err)
	}
	return all
}

func best(t *testing.T, s Sample, request Request) *Fit {
	t.Helper()
	r := Rank(s, request)
	if len(r.Fits) == 0 || r.NoSplice != nil {
		t.Fatalf("%+v: %v %v", request, r.LeftOut, r.NoSplice)
	}
	return r.Fits[0]
}

func lossOf(t *testing.T, spec marginals.Spec) *marginals.Loss {
	t.Helper()
	loss, err := LossOf(spec)
	if err != nil {
		t.Fatal(err)
	}
	return loss
}

type numbers = map[string]float64

// limited draws losses, and censors every other one at a limit.
func limited(n int, seed uint64, loss *marginals.Loss, threshold, limit float64) Sample {
	s := Sample{Threshold: threshold}
	for i, x := range draw(n, seed, loss.At) {
		if i%2 == 0 && x >= limit {
			s.Censored = append(s.Censored, limit)
		} else {
			s.Exact = append(s.Exact, x)
		}
	}
	return s
}

func TestTruncatedAndCensoredFitsEqualSciPys(t *testing.T) {
	for family, want := range hiddenReferences(t) {
		got := best(t, want.Sample, Request{Family: family})
		for i, p := range got.Parameters {
			near.Check(t, family+" "+p.Name, p.Value, want.Parameters[i], 1e-3*p.Error)
		}
		near.Check(t, family+" log-likelihood", got.LogLikelihood, want.LogLikelihood, 1e-6)
	}
}

func TestTruncatedAndCensoredModelsAreRecoveredWithinTheirStandardErrors(t *testing.T) {
	const runs = 50
	for family, r := range hiddenReferences(t) {
		fit := best(t, r.Sample, Request{Family: family})
		for i, p := range fit.Parameters {
			fit.Spec.Numbers[p.Name] = r.Truth[i]
		}
		truth, misses := lossOf(t, fit.Spec), make([][]float64, len(r.Truth))
		for seed := range uint64(runs) {
			for i, p := range best(t, limited(2000, seed, truth, r.Sample.Threshold, truth.VaR(0.8)), Request{Family: family}).Parameters {
				misses[i] = append(misses[i], (p.Value-r.Truth[i])/p.Error)
			}
		}
		for i, standardised := range misses {
			mean, sd := stat.MeanStdDev(standardised, nil)
			near.Check(t, family+" "+fit.Parameters[i].Name+": the mean miss", mean, 0, 4/math.Sqrt(runs))
			near.Check(t, family+" "+fit.Parameters[i].Name+": the sd of the misses", sd, 1, 4/math.Sqrt(2*runs))
		}
	}
}

func TestACondensedSampleHasTheEstimatesOfTheWhole(t *testing.T) {
	for name, r := range references(t) {
		values := draw(5000, 3, fitted(t, r.Values, name).Loss.At)
		slices.Sort(values)
		f := familyCalled(name)
		want, _ := f.complete(values)
		got, err := newLikelihood(f, Sample{Exact: values}).maximise()
		if err != nil {
			t.Fatal(name, err)
		}
		for i, p := range want.Parameters {
			near.Check(t, name+" "+p.Name, got.Parameters[i].Value, p.Value, 0.01*p.Error)
		}
		near.Check(t, name+" log-likelihood", got.LogLikelihood, want.LogLikelihood, 0.01)
	}
}

func TestALikelihoodThatRisesForEverIsNoRival(t *testing.T) {
	// The logarithms of these are more spread out than a Pareto's, which no truncated lognormal can be.
	s := Sample{Threshold: 1, Exact: draw(500, 1, func(z float64) float64 { return math.Exp(z * z) })}
	if fit := best(t, s, Request{Family: "lognormal"}); fit.Caveat != edgeCaveat {
		t.Errorf("got %+v", fit.estimate)
	}
	if slices.ContainsFunc(Rank(s, Request{Family: Auto}).Fits, func(f *Fit) bool { return f.Family == "lognormal" }) {
		t.Error("the lognormal is ranked")
	}
}

func TestASpliceRecoversItsPartsAndIsFoundNearItsPlace(t *testing.T) {
	truth := lossOf(t, marginals.Spec{Family: "mixture", Lists: map[string][]float64{"probabilities": {0.85, 0.15}}, Components: []marginals.Spec{
		{Family: "lognormal", Numbers: numbers{"mu": 2, "sigma": 0.5, "truncate.min": 3, "truncate.max": 15}},
		{Family: "gpd", Numbers: numbers{"xi": 0.5, "scale": 20, "shift": 15}},
	}})
	for _, limit := range []float64{math.Inf(1), 100, 10} { // none, in the tail, and in the body
		s := limited(8000, 1, truth, 3, limit)
		fit := best(t, s, Request{Family: "lognormal", Splice: 15})
		for i, want := range []float64{0.5, 20, 0.15, 2, 0.5} {
			near.Check(t, fit.Parameters[i].Name, fit.Parameters[i].Value, want, 4*fit.Parameters[i].Error)
		}
		if fit.Distance > 0.02 {
			t.Errorf("limit %v: the distance is %v", limit, fit.Distance)
		}
		// The tests of a true Pareto tail fail now and then, which moves the splice up, so the median is judged.
		var places []float64
		for seed := range uint64(5) {
			places = append(places, best(t, limited(8000, seed, truth, 3, limit), Request{Family: "lognormal", FindSplice: true}).Splice.At)
		}
		if slices.Sort(places); places[0] < 13 || places[2] > 25 {
			t.Errorf("limit %v: the splices are at %v", limit, places)
		}
	}
}

func TestATrueParetoTailFailsTheTestAboutOneTimeInTwenty(t *testing.T) {
	const runs = 300
	truth, failures := lossOf(t, marginals.Spec{Family: "gpd", Numbers: numbers{"xi": 0.5, "scale": 1, "shift": 1}}), 0.0
	for seed := range uint64(runs) {
		values := draw(100, seed, truth.At)
		slices.Sort(values)
		tail, err := tailOf(Sample{Exact: values}, 1)
		if err != nil || tail.Distance > (Threshold{Fit: tail}).Allowed() {
			failures++
		}
	}
	near.Check(t, "the share that fails", failures/runs, 0.05, 3*math.Sqrt(0.05*0.95/runs))
}

func TestCountsOfPartPeriodsGiveTheLawOfAWholeOne(t *testing.T) {
	random, counts, exposures := rand.New(rand.NewPCG(1, 1)), make([]float64, 600), make([]float64, 600)
	for i := range counts {
		exposures[i] = []float64{1, 0.25}[i%2]
		counts[i] = lossOf(t, marginals.Spec{Family: NegativeBinomial, Numbers: numbers{"mean": 6 * exposures[i], "size": 3 * exposures[i]}}).At(random.NormFloat64())
	}
	fits, _ := FitCounts(counts, exposures, Auto)
	if fits[0].Family != NegativeBinomial {
		t.Fatal(fits[0].Family)
	}
	for i, want := range []float64{6, math.Sqrt(18)} {
		near.Check(t, fits[0].Parameters[i].Name, fits[0].Parameters[i].Value, want, 4*fits[0].Parameters[i].Error)
	}
}

func TestWholeNumbersAreCountsUnlessTheyAreRoundedAmounts(t *testing.T) {
	for want, at := range map[string]func(float64) float64{
		Poisson:     lossOf(t, marginals.Spec{Family: Poisson, Numbers: numbers{"mean": 2}}).At,
		"lognormal": func(z float64) float64 { return math.Round(math.Exp(5 + z)) },
	} {
		if got := fitted(t, draw(1000, 2, at), Auto).Family; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestARareLossIsNoFlag(t *testing.T) {
	if r := Rank(Sample{Exact: append(make([]float64, 980), draw(20, 1, math.Exp)...)}, Request{Family: Auto}); r.Coarse || r.Fits[0].Family == Empirical || r.Fits[0].Zeros != 980 {
		t.Errorf("got %s with %d zeros", r.Fits[0].Family, r.Fits[0].Zeros)
	}
}

func TestHintsFindAThresholdAndACapAndSeldomInventOne(t *testing.T) {
	amounts := func(seed uint64) []float64 {
		return draw(500, seed, func(z float64) float64 { return math.Exp(9 + 2*z) })
	}
	invented := 0
	for seed := range uint64(20) {
		rank := func(values []float64) *Ranking { return Rank(Sample{Exact: values}, Request{Family: Auto}) }
		if at, ok := rank(slices.DeleteFunc(amounts(seed), func(x float64) bool { return x < 5000 })).SharpStart(); !ok || at != 5000 {
			t.Errorf("seed %d: the threshold is %v, %v", seed, at, ok)
		}
		capped := amounts(seed)
		for i, x := range capped {
			capped[i] = min(x, 1e5)
		}
		if top, _, ok := rank(capped).Pile(); !ok || top != 1e5 {
			t.Errorf("seed %d: the cap is %v, %v", seed, top, ok)
		}
		whole := rank(amounts(seed))
		_, sharp := whole.SharpStart()
		if _, _, pile := whole.Pile(); sharp || pile {
			invented++
		}
	}
	if invented > 1 {
		t.Errorf("%d of 20 complete samples get a hint", invented)
	}
}
