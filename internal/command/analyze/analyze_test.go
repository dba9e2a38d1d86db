package analyze

import (
	"encoding/json"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/present/progress"
)

// analysed draws n rows, whose columns are named a, b, c and so on.
func analysed(t *testing.T, n int, o Options, row func(normal func() float64) []float64) *Analysis {
	t.Helper()
	random, data := rand.New(rand.NewPCG(6, 7)), &dataset.Data{Source: "made-up"}
	for range n {
		for j, value := range row(random.NormFloat64) {
			if j == len(data.Columns) {
				data.Columns = append(data.Columns, dataset.Column{Name: string(rune('a' + j))})
			}
			data.Columns[j].Values = append(data.Columns[j].Values, value)
		}
	}
	a, err := Run(t.Context(), data, o, progress.New(io.Discard))
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func checkFigure[F ~float64](t *testing.T, what string, got F, want, tolerance float64) {
	t.Helper()
	if !near.Within(float64(got), want, tolerance) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestNormalsHaveTheirClosedFormsAndNothingStandsOut(t *testing.T) {
	const n = 40_000
	a := analysed(t, n, Options{Level: 0.95, CCA: [2][]string{{"a"}, {"b", "c"}}}, func(normal func() float64) []float64 {
		common := normal()
		return []float64{common + normal(), common + normal(), common + normal()}
	})
	// With rho 1/2, both pass 95% with probability 0.01219 (SciPy), and the matrix has determinant 1/2 and inverse diagonal 3/2.
	pair, slack := a.Pairs[0], 3/math.Sqrt(n)
	checkFigure(t, "Pearson", pair.Pearson, 0.5, slack)
	checkFigure(t, "joint", pair.JointExceedance, 0.01219, slack*math.Sqrt(0.01219))
	checkFigure(t, "standardised", pair.StandardisedExceedance, float64(pair.JointExceedance)/0.05-0.05, 1e-12)
	for what, tail := range map[string]Figure{"upper": pair.UpperTail, "lower": pair.LowerTail, "gaussian": pair.GaussianTail} {
		checkFigure(t, what, tail, 0.01219/0.05, slack*math.Sqrt(0.01219)/0.05)
	}
	checkFigure(t, "total correlation", a.TotalCorrelation, math.Ln2/2, slack)
	checkFigure(t, "dual total correlation", a.DualTotalCorrelation, (3*math.Log(1.5)-math.Ln2)/2, slack)
	checkFigure(t, "first share", a.PCA[0].Share, 2.0/3, slack)
	checkFigure(t, "first loading", a.PCA[0].Loadings["b"], math.Sqrt(1.0/3), slack)
	checkFigure(t, "canonical correlation", a.CCA[0].Correlation, math.Sqrt(1.0/3), slack)
	if len(a.Findings) > 0 {
		t.Errorf("found %q", a.Findings)
	}
}

func TestTailDependenceAndASquareStandOut(t *testing.T) {
	a := analysed(t, 5000, Options{Level: 0.95}, func(normal func() float64) []float64 {
		mixing, x := math.Hypot(normal(), normal()), normal()
		return []float64{normal() / mixing, normal() / mixing, x, x * x}
	})
	found := strings.Join(a.Findings, "\n")
	for _, want := range []string{`"a" and "b" are high together`, `"a" and "b" are at opposite extremes`, `"c" and "d" depend on each other`} {
		if !strings.Contains(found, want) || strings.Contains(found, `"b" and "c"`) {
			t.Errorf("want %s in\n%s", want, found)
		}
	}
}

func TestOppositeColumnsHaveOnlyAnOpposingTail(t *testing.T) {
	pair := analysed(t, 1000, Options{Level: 0.9}, func(normal func() float64) []float64 {
		x := normal()
		return []float64{x, math.Exp(-x)}
	}).Pairs[0]
	checkFigure(t, "opposing", pair.OpposingTail, 1, 1e-12)
	checkFigure(t, "upper and lower", pair.UpperTail+pair.LowerTail, 0, 0)
	checkFigure(t, "standardised", pair.StandardisedExceedance, -0.1, 1e-12)
}

func TestWhatCannotBeMeasuredIsNull(t *testing.T) {
	a := analysed(t, 100, Options{Level: 0.9}, func(normal func() float64) []float64 {
		x := normal()
		return []float64{math.Sqrt(x), math.Sqrt(-x), math.NaN(), 4}
	})
	content, err := json.Marshal(a)
	if err != nil || len(a.Pairs) != 1 || !strings.Contains(string(content), `"n":0,"pearson":null`) || a.Columns[2].Missing != 100 {
		t.Errorf("%v: %s", err, content)
	}
	var page strings.Builder
	if err := a.Write(&page); err != nil || strings.Contains(page.String(), "NaN") {
		t.Errorf("%v: %s", err, &page)
	}
}
