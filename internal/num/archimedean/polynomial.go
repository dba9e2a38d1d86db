package archimedean

import "math"

// polynomial holds the coefficients of y, y^2, ... y^d.
type polynomial []float64

// differentiate builds the polynomial in the d-th derivative from the first derivative's, first x y. Each
// further derivative makes the coefficient of y^k out of the same one and the one before, by the factors
// that step gives. None is negative, so nothing cancels, unlike in the closed forms with Stirling numbers.
func differentiate(d int, first float64, step func(order, k float64) (same, before float64)) polynomial {
	a := make([]float64, d+1)
	a[1] = first
	for order := 1; order < d; order++ {
		for k := order + 1; k >= 1; k-- {
			same, before := step(float64(order), float64(k))
			a[k] = same*a[k] + before*a[k-1]
		}
	}
	return a[1:]
}

// logAt evaluates by Horner's rule in y or in 1/y, whichever is below 1.
func (p polynomial) logAt(logY float64) float64 {
	small, sum := math.Exp(-math.Abs(logY)), 0.0
	if logY > 0 {
		for _, a := range p {
			sum = sum*small + a
		}
		return float64(len(p))*logY + math.Log(sum)
	}
	for k := len(p) - 1; k >= 0; k-- {
		sum = sum*small + p[k]
	}
	return logY + math.Log(sum)
}
