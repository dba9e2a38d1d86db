package numeric

import "math"

// Log1pExp is log(1 + eˣ), without overflow.
func Log1pExp(x float64) float64 {
	return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x)))
}

// Log1mExp is log(1 − eˣ) for x ≤ 0. Each branch is the one that does not cancel.
func Log1mExp(x float64) float64 {
	if x > -math.Ln2 {
		return math.Log(-math.Expm1(x))
	}
	return math.Log1p(-math.Exp(x))
}

// LogExpm1 is log(eˣ − 1) for x ≥ 0, without overflow. It inverts Log1pExp.
func LogExpm1(x float64) float64 {
	return x + Log1mExp(-x)
}

// LogAddExp is log(eᵃ + eᵇ).
func LogAddExp(a, b float64) float64 {
	if a == b {
		return a + math.Ln2 // also when both are infinite
	}
	return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
}
