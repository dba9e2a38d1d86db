package joint

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/num/special"
)

func TestArchimedeanDensitiesEqualMpmaths(t *testing.T) {
	content, err := os.ReadFile("testdata/densities.csv")
	if err != nil || len(content) == 0 {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(content)) {
		fields := strings.Split(strings.TrimSpace(line), ",")
		numbers := make([]float64, len(fields)-1)
		for i := range numbers {
			if numbers[i], err = strconv.ParseFloat(fields[i+1], 64); err != nil {
				t.Fatal(err)
			}
		}
		theta, want := numbers[0], numbers[1]
		for survival, sign := range map[bool]float64{false: 1, true: -1} {
			var scores [][]float64
			for _, u := range numbers[2:] {
				scores = append(scores, []float64{sign * special.NormalQuantile(u)})
			}
			got := newArchimedeanLikelihood(NewSample(nil, scores), Name{fields[0], survival}).at(theta)
			if !near.Within(got, want, 1e-9*max(1, math.Abs(want))) {
				t.Errorf("survival %v: got %v for %s", survival, got, line)
			}
		}
	}
}

// student draws a t copula with df 5 and equal correlations, and passes each value through spoil.
func student(n, d int, rho float64, spoil func(row, column int, x float64) float64) *Sample {
	random := rand.New(rand.NewPCG(8, 9))
	columns := make([][]float64, d)
	for row := range n {
		common, mixing := random.NormFloat64(), math.Sqrt(distuv.ChiSquared{K: 5, Src: random}.Rand()/5)
		for j := range columns {
			columns[j] = append(columns[j], spoil(row, j, (math.Sqrt(rho)*common+math.Sqrt(1-rho)*random.NormFloat64())/mixing))
		}
	}
	var ranks []*rank.Ranks
	var scores [][]float64
	for j, column := range columns {
		ranks = append(ranks, rank.Of(column))
		scores = append(scores, ranks[j].Scores())
	}
	return NewSample(ranks, scores)
}

func clean(_, _ int, x float64) float64 { return x }

func ranked(t *testing.T, s *Sample, method Method, names ...Name) *Ranking {
	t.Helper()
	ranking, err := Rank(t.Context(), s, Request{Names: names, Method: method}, func(int, int) {})
	if err != nil || len(ranking.Fits) == 0 {
		t.Fatal(err, ranking)
	}
	return ranking
}

// plainLikelihood is the elliptical copulas' log-likelihood from gonum's densities.
func plainLikelihood(s *Sample, rho *mat.SymDense, df float64) float64 {
	n, d := s.size()
	var together distmv.LogProber
	var alone interface {
		distuv.LogProber
		distuv.Quantiler
	} = distuv.UnitNormal
	together, _ = distmv.NewNormal(make([]float64, d), rho, nil)
	if df > 0 {
		together, _ = distmv.NewStudentsT(make([]float64, d), rho, df, nil)
		alone = distuv.StudentsT{Sigma: 1, Nu: df}
	}
	sum, x := 0.0, make([]float64, d)
	for row := range n {
		for j := range x {
			x[j] = alone.Quantile(special.NormalCDF(s.Scores[j][row]))
			sum -= alone.LogProb(x[j])
		}
		sum += together.LogProb(x)
	}
	return sum
}

func TestEllipticalFitsAreMaximaOfThePlainLikelihoodEvenWithSmallTies(t *testing.T) {
	s := student(400, 3, 0.6, func(_, _ int, x float64) float64 { return math.Round(10*x) / 10 }) // too small to be censored
	for _, family := range []string{Gaussian, T} {
		fit := ranked(t, s, MPL, Name{Family: family}).Fits[0]
		if want := plainLikelihood(s, fit.Rho, fit.DF); !near.Within(fit.LogLikelihood, want, 1e-5) {
			t.Errorf("%s: log-likelihood %v, want %v", family, fit.LogLikelihood, want)
		}
		for _, nudge := range []float64{-1e-3, 1e-3} {
			best := plainLikelihood(s, fit.Rho, fit.DF*(1+10*nudge))
			for _, pair := range [][2]int{{0, 1}, {0, 2}, {1, 2}} {
				rho := mat.NewSymDense(3, nil)
				rho.CopySym(fit.Rho)
				rho.SetSym(pair[0], pair[1], rho.At(pair[0], pair[1])+nudge)
				best = max(best, plainLikelihood(s, rho, fit.DF))
			}
			if !(best <= fit.LogLikelihood+1e-5) {
				t.Errorf("%s: a neighbour has %v, above %v", family, best, fit.LogLikelihood)
			}
		}
	}
}

func TestTheRobustMethodResistsOutliers(t *testing.T) {
	s := student(2000, 2, 0.9, func(row, column int, x float64) float64 {
		if row%50 == 0 {
			return float64((row/50+column)%2*2-1) * (20 + math.Abs(x))
		}
		return x
	})
	plain, robust := ranked(t, s, MPL, Name{Family: Gaussian}).Fits[0].Rho.At(0, 1), ranked(t, s, Robust, Name{Family: Gaussian}).Fits[0].Rho.At(0, 1)
	if !(0.9-robust <= (0.9-plain)/3) {
		t.Errorf("with 2%% of rows in the wrong corners, rho 0.9 is estimated as %v, and robustly as %v", plain, robust)
	}
}

func TestFamiliesWithoutNegativeDependenceAreLeftOutWithAReason(t *testing.T) {
	ranking := ranked(t, student(500, 2, 0.4, func(_, column int, x float64) float64 { return x * float64(1-2*column) }), MPL, Names()...)
	reasons := map[string]string{}
	for _, refusal := range ranking.LeftOut {
		reasons[refusal.String()] = refusal.Reason.Error()
	}
	if len(reasons) != 5 || !strings.Contains(reasons["gumbel"], "positive dependence only") || !strings.Contains(reasons["survival_frank"], "same as frank") {
		t.Errorf("left out: %v", reasons)
	}
	for _, fit := range ranking.Fits {
		if !fit.Elliptical() && !(fit.Theta < 0 && fit.LogLikelihood > 0) {
			t.Errorf("%s has theta %v and log-likelihood %v", fit.Name, fit.Theta, fit.LogLikelihood)
		}
	}
}

func TestTheTrueCopulaFitsItsJointTails(t *testing.T) {
	ranking := ranked(t, student(10_000, 2, 0.5, clean), Tau, Name{Family: T}, Name{Family: "clayton"})
	tail := ranking.Tails[0]
	for _, f := range []Frequency{tail.Upper, tail.Lower} {
		if !near.Within(f.Observed, f.Fitted, 3*math.Sqrt(f.Fitted)) || !near.Within(f.Independent, 1, 1e-9) {
			t.Errorf("got %+v", f)
		}
	}
	if best, other := ranking.Fits[0], ranking.Fits[1]; best.Family != T || !(3*best.Distance <= other.Distance) {
		t.Errorf("%s is at distance %v and %s at %v", best.Name, best.Distance, other.Name, other.Distance)
	}
}

func TestAnInvalidMatrixFromTauIsRepairedAndReported(t *testing.T) {
	if fit := ranked(t, student(14, 12, 0.5, clean), Tau, Name{Family: Gaussian}).Fits[0]; !strings.Contains(fit.Caveat, "smallest eigenvalue -") {
		t.Errorf("caveat %q", fit.Caveat)
	}
}

func TestRankStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Rank(ctx, student(100, 2, 0.5, clean), Request{Names: Names(), Method: MPL}, func(done, _ int) {
		if done == 1 {
			cancel()
		}
	})
	if cancel(); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTheStandardErrorEqualsTheSpreadOfEstimates(t *testing.T) {
	const runs, n = 40, 250
	whole := student(runs*n, 4, 0.5, clean)
	for _, name := range []Name{{Family: T}, {Family: "gumbel"}} {
		var estimates, errs []float64
		for run := range runs {
			var ranks []*rank.Ranks
			var scores [][]float64
			for j, column := range whole.Scores {
				ranks = append(ranks, rank.Of(column[run*n:][:n]))
				scores = append(scores, ranks[j].Scores())
			}
			s, r := NewSample(ranks, scores), Request{Method: MPL}
			fit, err := estimateCopula(t.Context(), s, name, r)
			if err != nil {
				t.Fatal(err)
			}
			estimate, slope := fit.Theta, 1.0
			if name.Family == T {
				estimate, slope = 1/fit.DF, 1/(fit.DF*fit.DF)
			}
			if estimates = append(estimates, estimate); run < 5 {
				standardError, _ := StandardError(t.Context(), s, r, fit, func(int, int) {})
				errs = append(errs, slope*standardError)
			}
		}
		// The sd of 40 estimates is good to 11%, and the mean of 5 jackknives to 7%.
		if got, want := stat.Mean(errs, nil), stat.StdDev(estimates, nil); !near.Within(got/want, 1, 0.35) {
			t.Errorf("%s: standard error %v, spread %v", name, got, want)
		}
	}
}
