package marginals

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestMistakesNameTheirParameters(t *testing.T) {
	unit := spec("exponential", numbers{"mean": 1})
	for _, c := range []struct {
		spec       Spec
		parameters string
		says       string
	}{
		{spec("lognorm", nil), "family", `did you mean "lognormal"`},
		{spec("lognormal", numbers{"mu": 1, "sigmma": 1}), "sigmma", `did you mean "sigma"`},
		{spec("lognormal", numbers{"mu": 1, "sd": 1}), "", "(mu, sigma) or (mean, sd) or (mean, cv) or (median, sigma) or (quantiles), but has (mu, sd)"},
		{spec("lognormal", numbers{"mu": math.NaN(), "sigma": -1, "zero_probability": 2}), "zero_probability mu sigma", "sigma is -1; it must be above 0"},
		{spec("pareto", numbers{"alpha": 2, "scale": 1}), "scale", "lomax"},
		{spec("uniform", numbers{"min": 2, "max": 2}), "max", "above min"},
		{spec("negative_binomial", numbers{"mean": 9, "sd": 2}), "sd", "at least 3"},
		{spec("default", numbers{"exposure": 1, "lgd": 45, "pd": 0.1}), "lgd", "from 0 to 1"},
		{spec("poisson", numbers{"mean": 3, "truncate.min": 1.2, "truncate.max": 1.8}), "truncate", "no probability"},
		{spec("pert", numbers{"min": 1, "mode": 5, "max": 4}), "mode", "from min to max"},
		{spec("beta", numbers{"mean": 0.5, "sd": 0.5}), "sd", "below 0.5"},
		{spec("binomial", numbers{"n": 2.5, "p": 0.5}), "n", "whole"},
		{uncertain(spec("pareto", numbers{"alpha": 3, "min": 1})), "mean", "limit"},
		{Spec{Family: "exponential", Mean: &unit}, "mean", "only a poisson"},
		{spec("discrete", numbers{"values": 1}), "values", "a list"},
		{Spec{Family: "discrete", Lists: lists{"values": {1, 2}, "probabilities": {0.5, 0.4}}}, "probabilities", "add up to 0.9"},
		{Spec{Family: "curve", Lists: lists{"return_periods": {100, 10}, "losses": {5, 6}}}, "losses", "must not fall"},
		{Spec{Family: "default_time", Lists: lists{"until": {2, 1}, "hazard": {0.1, 0.1}}}, "hazard", "must rise"},
		{Spec{Family: "mixture", Components: []Spec{unit, poisson(-1)}, Lists: lists{"probabilities": {1}}}, "components.1.mean probabilities", "must match"},
		{compoundOf(unit, spec("normal", numbers{"mean": 1, "sd": 1})), "frequency severity", "whole numbers"},
		{compoundOf(poisson(1), spec("pareto", numbers{"alpha": 0.01, "min": 1})), "", "overflow"},
	} {
		_, err := New(c.spec)
		var joined interface{ Unwrap() []error }
		if !errors.As(err, &joined) {
			t.Errorf("%+v gives %v", c.spec, err)
			continue
		}
		var parameters []string
		for _, each := range joined.Unwrap() {
			if e := (*Error)(nil); errors.As(each, &e) {
				parameters = append(parameters, e.Parameter)
			}
		}
		if got := strings.Join(parameters, " "); got != c.parameters || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %q: %v\nwant %q: %s", got, err, c.parameters, c.says)
		}
	}
}

func TestLossRefusesWhatItCannotDraw(t *testing.T) {
	wild, err := New(spec("pareto", numbers{"alpha": 0.02, "min": 1}))
	if err != nil {
		t.Fatal(err)
	}
	tame := lossOf(t, poisson(1), 1).Marginal()
	for m, weight := range map[Marginal]float64{wild: 1, tame: math.NaN(), {}: 1} {
		if _, err := NewLoss(m, weight); err == nil {
			t.Errorf("%v x %v was taken", m, weight)
		}
	}
}

func TestMarginalTellsWhatItIs(t *testing.T) {
	losses := []float64{500, 40}
	storm := Spec{Family: "curve", Lists: lists{"return_periods": {250, 10}, "losses": losses}, Numbers: numbers{"limit": 450}, Inflation: 1.1}
	l := lossOf(t, storm, -2)
	losses[1] = 0 // the marginal has its own copy
	if got, want := l.String(), "curve(return_periods [250, 10], losses [500, 40], limit 450) inflated by 1.1 x -2"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	checkAt(t, "VaR", 0.1, l.VaR(0.1), -88, 1e-12, 0)
	mixed := lossOf(t, Spec{Family: "mixture", Components: []Spec{poisson(1), storm}, Lists: lists{"probabilities": {0.5, 0.5}}}, 1).Marginal()
	if period, ok := mixed.LastReturnPeriod(); !ok || period != 250 || mixed.IsTime() {
		t.Errorf("the last return period is %v", period)
	}
	if !lossOf(t, spec("default_time", numbers{"hazard": 0.1}), 1).Marginal().IsTime() {
		t.Error("a default time is no time")
	}
}

// randomSpec draws parameters and terms from awkward values, valid or not.
func randomSpec(random *rand.Rand, depth int) Spec {
	pick := func() float64 {
		awkward := []float64{0, -1, 1e-9, 0.01, 0.1, 0.5, 0.5, 1, 1, 1, 2, 2, 3, 7.3, 40, 1e3, 1e9}
		return awkward[random.IntN(len(awkward))]
	}
	families := Families()
	f := families[random.IntN(len(families))]
	s := Spec{Family: f.Name, Numbers: numbers{}, Lists: lists{}}
	names := f.Forms[random.IntN(len(f.Forms))]
	for _, term := range termNames {
		if random.IntN(5) == 0 {
			names = append(names, term)
		}
	}
	for _, name := range names {
		switch kind := KindOf(name); {
		case kind == Nested && depth == 0:
			return randomSpec(random, 0)
		case name == "components":
			s.Components = []Spec{randomSpec(random, depth-1), randomSpec(random, depth-1)}
		case kind == Nested:
			c := compoundOf(poisson(min(pick(), 3)), randomSpec(random, depth-1))
			s.Frequency, s.Severity = c.Frequency, c.Severity
		case name == "probabilities":
			s.Lists[name] = []float64{0.75, 0.25}
		case name == "quantiles":
			s.Lists[name], s.Lists["levels"] = slices.Sorted(slices.Values([]float64{pick(), pick()})), []float64{0.1, 0.95}
		case kind == List:
			s.Lists[name] = slices.Sorted(slices.Values([]float64{pick(), pick(), pick()}))
		default:
			s.Numbers[name] = pick()
		}
	}
	return s
}

func TestRandomMarginalsAreRefusedOrSound(t *testing.T) {
	scores := []float64{-8.5, -4.2, -2.1, -0.7, 0.03, 0.9, 1.7, 2.9, 4.1, 8.5}
	mapped := make([]float64, len(scores))
	for seed := range uint64(700) {
		s := randomSpec(rand.New(rand.NewPCG(seed, 0)), 2)
		m, err := New(s)
		if err != nil {
			continue
		}
		l, err := NewLoss(m, 1-2*float64(seed%2))
		if err != nil {
			continue
		}
		t.Run(l.String(), func(t *testing.T) {
			offset := offsetOf(s)
			checkLevels(t, l, offset)
			delete(s.Numbers, termDeductible)
			delete(s.Numbers, termLimit)
			floor := offset + tableFloor(lossOrElse(s, l))
			NewTables().Mapper(l).Map(mapped, scores)
			lo, hi := l.Range()
			for i, z := range scores {
				checkAt(t, "the table", z, mapped[i], l.At(z), 2e-9, floor)
				if !(mapped[i] >= lo && mapped[i] <= hi) || math.IsInf(mapped[i], 0) {
					t.Errorf("at %v, %v is outside %v to %v", z, mapped[i], lo, hi)
				}
			}
			lower, upper := l.TailIndex()
			mean, sd := l.Mean(), l.SD()
			if index := min(lower, upper); index > 1 != (math.Abs(mean) < infinity) || index > 2 != (sd < infinity) {
				t.Errorf("the mean is %v and the sd %v, with the tail index %v", mean, sd, index)
			}
		})
	}
}

func lossOrElse(s Spec, otherwise *Loss) *Loss {
	if m, err := New(s); err == nil {
		if l, err := NewLoss(m, 1); err == nil {
			return l
		}
	}
	return otherwise
}
