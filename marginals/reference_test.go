package marginals

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

// references are the files in testdata, each written by the script of its name.
// A figure that does not exist is left out.
type references struct {
	Scores, Levels []float64
	Cases          []struct {
		Spec            Spec
		Mean, SD        *float64
		At, VaR, ES     []float64
		GainVaR, GainES []float64 // with the weight -1
	}
}

func readReferences(t testing.TB, name string) references {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name + ".json")
	if err != nil {
		t.Fatal(err)
	}
	var r references
	if err := json.Unmarshal(data, &r); err != nil || len(r.Cases) == 0 {
		t.Fatalf("%d cases, error %v", len(r.Cases), err)
	}
	return r
}

type numbers = map[string]float64

type lists = map[string][]float64

func spec(family string, n numbers) Spec {
	return Spec{Family: family, Numbers: n}
}

func compoundOf(frequency, severity Spec) Spec {
	return Spec{Family: "compound", Frequency: &frequency, Severity: &severity}
}

func poisson(mean float64) Spec {
	return spec("poisson", numbers{"mean": mean})
}

func lossOf(t testing.TB, s Spec, weight float64) *Loss {
	t.Helper()
	m, err := New(s)
	if err != nil {
		t.Fatal(err)
	}
	l, err := NewLoss(m, weight)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// checkAt fails unless got is within tolerance x max(|want|, floor) of want.
func checkAt(t *testing.T, what string, at, got, want, tolerance, floor float64) {
	t.Helper()
	if !near.Within(got, want, tolerance*max(math.Abs(want), floor)) {
		t.Errorf("%s at %v is %v, want %v (off by %.2g)", what, at, got, want, got/want-1)
	}
}

// tableFloor is the floor that Map promises.
func tableFloor(l *Loss) float64 {
	return max((l.VaR(0.99)-l.VaR(0.01))/1000, 1e-280)
}

func TestFiguresAndTablesMatchMpmath(t *testing.T) {
	r, tables := readReferences(t, "exact"), NewTables()
	for _, c := range r.Cases {
		loss, gain := lossOf(t, c.Spec, 1), lossOf(t, c.Spec, -1)
		t.Run(loss.String(), func(t *testing.T) {
			// A value next to a shift or a truncation has only the digits that this leaves.
			floor := 1e-280
			if len(c.Spec.Components) > 0 || c.Spec.Numbers[termMin] == 0 && c.Spec.Family == "normal" {
				floor = tableFloor(loss) / 1000
			}
			for i, z := range r.Scores {
				if loss.Falls() {
					z = -z
				}
				mapped := []float64{0}
				tables.Mapper(loss).Map(mapped, []float64{z})
				checkAt(t, "the value", z, loss.At(z), c.At[i], 1e-9, floor)
				checkAt(t, "the table", z, mapped[0], c.At[i], 1e-9, tableFloor(loss))
			}
			for i, p := range r.Levels {
				checkAt(t, "VaR", p, loss.VaR(p), c.VaR[i], 1e-9, floor)
				checkAt(t, "VaR of the gain", p, gain.VaR(p), c.GainVaR[i], 1e-9, floor)
				if c.Mean != nil {
					checkAt(t, "ES", p, loss.ES(p), c.ES[i], 1e-9, floor)
					checkAt(t, "ES of the gain", p, gain.ES(p), c.GainES[i], 1e-9, floor)
				} else if es := loss.ES(p); es != infinity {
					t.Errorf("ES at %v is %v, want +Inf", p, es)
				}
			}
			if mean := loss.Mean(); c.Mean != nil {
				checkAt(t, "the mean", 0, mean, *c.Mean, 1e-9, tableFloor(loss))
			} else if math.Abs(mean) < infinity {
				t.Errorf("the mean is %v, but there is none", mean)
			}
			if sd := loss.SD(); c.SD != nil {
				checkAt(t, "the sd", 0, sd, *c.SD, 1e-9, 0)
			} else if sd != infinity {
				t.Errorf("the sd is %v, want +Inf", sd)
			}
		})
	}
}
