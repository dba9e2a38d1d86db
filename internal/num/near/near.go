// Package near compares numbers in tests.
//
// The usual check, "fail if |got − want| > tolerance", passes when either number is NaN, since every comparison
// with NaN is false. Here a NaN is near nothing, and an infinity is near only itself.
package near

import "math"

// Within reports whether got is at most tolerance away from want. A tolerance that is infinite or NaN, as one
// worked out from a broken standard error may be, admits only equal numbers.
func Within(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance && !math.IsInf(tolerance, 0)
}

// Relative reports whether got is at most share × |want| away from want.
func Relative(got, want, share float64) bool {
	return Within(got, want, share*math.Abs(want))
}

// Test is the part of *testing.T that Check uses.
type Test interface {
	Helper()
	Errorf(format string, args ...any)
}

// Check fails the test unless got is within tolerance of want. The message begins with what.
func Check(t Test, what string, got, want, tolerance float64) {
	t.Helper()
	if !Within(got, want, tolerance) {
		t.Errorf("%s is %v, want %v ± %.3g", what, got, want, tolerance)
	}
}
