package copula

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

// testdata/reference.py made the values, with mpmath.
func TestMeasuresMatchHighPrecisionValues(t *testing.T) {
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile("testdata/reference.csv"))))).ReadAll())
	for _, row := range rows[1:] {
		number := func(column int) float64 { return must(strconv.ParseFloat(row[column], 64)) }
		what, family, a, x, want := strings.Join(row[:6], " "), Family(row[1]), number(2), number(4), number(6)
		switch row[0] {
		case "cdf":
			near.Check(t, what, must(New(family, a)).Pair(0, 1).CDF(x, number(5)), want, 1e-11*want)
		case "tau":
			near.Check(t, what, must(New(family, a)).Pair(0, 1).Tau(), want, 1e-11)
			near.Check(t, what+", inverted", must(ThetaOfTau(family, want)), a, 1e-8*math.Abs(a))
		case "spearman":
			near.Check(t, what, must(New(family, a)).Pair(0, 1).Spearman(), want, 1e-8)
			near.Check(t, what+", inverted", must(FromSpearman(family, want)).(*parametric).theta, a, 1e-6*math.Abs(a))
		case "score":
			margin := marginOf(Shape{a, number(3)})
			if margin.heavy() {
				x = math.Asinh(x)
			}
			near.Check(t, what, margin.scoreTable().At(x), want, 1e-9*(1+math.Abs(want)+math.Abs(margin.Skew)))
		default:
			t.Errorf("unknown measure in %v", row)
		}
	}
}

func TestJointExceedancesMatchQuadrature(t *testing.T) {
	rho := withRho(math.Sqrt(0.5))
	for _, c := range []struct {
		Copula
		want float64
	}{
		{NewGaussian(rho), 0.00273479779},
		{must(NewT(rho, TOptions{DF: 3})), 0.0047072429},
		{must(NewT(withRho(0), TOptions{DF: 2.5})), 0.00151706562},
		{must(NewT(withRho(0.4), TOptions{DF: 5, Shapes: []Shape{{DF: 3}, {DF: 12}}})), 0.00162910976},
		{must(FromTau(Gumbel, 0.5)), 0.00588721112},
	} {
		both, _ := Survival(c.Copula).CDF(0.01, 0.01)
		near.Check(t, c.String(), both, c.want, 2e-10)
	}
}

// The grids that serve skew and mixing by drivers must give the closed forms when
// the skew is next to nothing.
func TestGeneralTMeasuresMeetTheClosedForms(t *testing.T) {
	for _, df := range []float64{1, 4, 100} {
		plain := must(NewT(withRho(0.6), TOptions{DF: df})).Pair(0, 1)
		general := must(NewT(withRho(0.6), TOptions{DF: df, Shapes: []Shape{{Skew: 1e-12}, {}}})).Pair(0, 1)
		near.Check(t, "tau", general.Tau(), plain.Tau(), 1e-4)
		near.Check(t, "spearman", general.Spearman(), plain.Spearman(), 1e-3)
		near.Check(t, "upper tail", general.Tails().Upper, plain.Tails().Upper, 1e-8)
		near.Check(t, "opposing tail", general.Tails().LowHigh, plain.Tails().LowHigh, 1e-8)
	}
}
