package special

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

// family gives the three distributions one form.
type family struct {
	at    func(score, a, b float64) float64
	score func(x, a, b float64) float64
}

var families = map[string]family{
	"gamma": {
		func(z, a, _ float64) float64 { return GammaAt(z, a) },
		func(x, a, _ float64) float64 { return Score(GammaTails(x, a)) },
	},
	"beta": {BetaAt, func(x, a, b float64) float64 { return Score(BetaTails(x, a, b)) }},
	"student": {
		func(z, df, _ float64) float64 { return StudentAt(z, df) },
		func(t, df, _ float64) float64 { return StudentScore(t, df) },
	},
}

func TestTailsAndQuantilesMatchMpmath(t *testing.T) {
	file, err := os.Open("testdata/tails.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 200 {
		t.Fatalf("%d rows, error %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		var numbers [4]float64
		for i := range numbers {
			if numbers[i], err = strconv.ParseFloat(row[i+1], 64); err != nil {
				t.Fatal(err)
			}
		}
		f, a, b, x, z := families[row[0]], numbers[0], numbers[1], numbers[2], numbers[3]
		if got := f.score(x, a, b); !near.Within(got, z, 1e-11) {
			t.Errorf("%v: score %v", row, got)
		}
		if got := f.at(z, a, b); !near.Within(got/x, 1, 1e-11) {
			t.Errorf("%v: quantile %v", row, got)
		}
		if got := StudentCDF(x, a); row[0] == "student" && !near.Within(got/NormalCDF(z), 1, 1e-11) {
			t.Errorf("%v: probability %v", row, got)
		}
	}
}

func TestQuantilesInvertTailsEverywhere(t *testing.T) {
	shapes := []float64{1e-4, 0.003, 0.1, 0.5, 0.99, 1, 1.01, 2, 7, 60, 501, 2e4, 1e8}
	for name, f := range families {
		for _, a := range shapes {
			for _, b := range shapes {
				for z := -30.0; z <= 30; z += 0.37 {
					x := f.at(z, a, b)
					if math.Abs(x) < 1e-300 || math.Abs(x) > 1e300 || name == "beta" && x > 1-1e-6 {
						continue
					}
					if got := f.score(x, a, b); !near.Within(got, z, 1e-8) {
						t.Fatalf("%s(%v, %v): score %v gives %v, whose score is %v", name, a, b, z, x, got)
					}
				}
				if name != "beta" {
					break
				}
			}
		}
	}
}

func TestLogGammaAtSurvivesUnderflow(t *testing.T) {
	// So near 0, P is x^a / a! to every digit.
	const shape, score = 0.001, -5
	want := (NormalLogCDF(score) + LogGamma(1+shape)) / shape
	if got := LogGammaAt(score, shape); !near.Within(got/want, 1, 1e-13) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNormalLogTailsInvertBeyondUnderflow(t *testing.T) {
	if got, want := NormalLogCDF(-40), -804.6084420137538; !near.Within(got/want, 1, 1e-15) {
		t.Errorf("log CDF at -40 is %v, want %v", got, want)
	}
	for _, z := range []float64{-1e12, -1e4, -40, -36, -34.6, -3, 0.1, 5, 30} {
		if got := NormalQuantileOfLog(NormalLogCDF(z)); !near.Within(got/z, 1, 1e-13) {
			t.Errorf("%v comes back as %v", z, got)
		}
	}
}

func TestStudentDensityIsCauchysAtOneDegree(t *testing.T) {
	for _, x := range []float64{0, 3, -1e120} {
		if got := math.Exp(StudentLogDensity(x, 1)) * math.Pi * (1 + x*x); !near.Within(got, 1, 1e-12) {
			t.Errorf("at %v the ratio is %v", x, got)
		}
	}
}

func BenchmarkQuantile(b *testing.B) {
	for name, f := range families {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				f.at(float64(i%81-40)/10, 4, 2.5)
			}
		})
	}
}
