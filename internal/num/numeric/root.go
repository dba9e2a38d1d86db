package numeric

import "math"

// Root returns where a rising f crosses zero between lo and hi, to the last digits
// of x, or the nearer end if it does not cross. f may be infinite but not NaN.
// It uses false position with the Illinois correction, and bisects when that stalls.
func Root(f func(float64) float64, lo, hi float64) float64 {
	below, above := f(lo), f(hi)
	if below >= 0 {
		return lo
	}
	if above <= 0 {
		return hi
	}
	width, moved := hi-lo, 0
	for step := 1; hi-lo > 4e-16*max(math.Abs(lo), math.Abs(hi), 1e-280); step++ {
		x := lo + (hi-lo)*(below/(below-above))
		if step%4 == 0 {
			if hi-lo > width/2 {
				x = lo + (hi-lo)/2
			}
			width = hi - lo
		}
		if !(lo < x && x < hi) {
			x = lo + (hi-lo)/2
		}
		switch y := f(x); {
		case y == 0:
			return x
		case y < 0:
			if moved < 0 {
				above /= 2
			}
			lo, below, moved = x, y, -1
		default:
			if moved > 0 {
				below /= 2
			}
			hi, above, moved = x, y, 1
		}
	}
	return lo + (hi-lo)/2
}

// Solve is Root without a bracket: it looks outwards from a guess, doubling its
// reach. It is infinite if f does not cross zero.
func Solve(f func(float64) float64, guess float64) float64 {
	direction := 1.0
	if f(guess) > 0 {
		direction = -1
	}
	near := guess
	for reach := 1.0; !math.IsInf(guess+direction*reach, 0); reach *= 2 {
		far := guess + direction*reach
		if direction*f(far) >= 0 {
			return Root(f, min(near, far), max(near, far))
		}
		near = far
	}
	return math.Inf(int(direction))
}
