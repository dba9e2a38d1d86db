package near

import (
	"math"
	"testing"
)

type failures int

func (*failures) Helper()                 {}
func (f *failures) Errorf(string, ...any) { *f++ }

func TestNaNIsNearNothingAndInfinityOnlyItself(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		got, want, tolerance float64
		holds                bool
	}{
		{1, 1, 0, true}, {1.5, 1, 0.5, true}, {-1.5, -1, 0.5, true}, {1.6, 1, 0.5, false}, {0.4, 1, 0.5, false},
		{nan, 1, 1, false}, {1, nan, 1, false}, {nan, nan, 1, false}, {1, 2, nan, false},
		{inf, inf, 1, true}, {inf, -inf, 1, false}, {1, inf, 1, false}, {inf, 1, 1, false}, {1, 2, inf, false},
	} {
		var failed failures
		Check(&failed, "x", c.got, c.want, c.tolerance)
		if Within(c.got, c.want, c.tolerance) != c.holds || Relative(c.got, c.want, c.tolerance) != c.holds || (failed == 0) != c.holds {
			t.Errorf("%v against %v ± %v: want %v", c.got, c.want, c.tolerance, c.holds)
		}
	}
	if !Relative(101, 100, 0.01) || Within(101, 100, 0.01) {
		t.Error("only Relative scales its tolerance")
	}
}
