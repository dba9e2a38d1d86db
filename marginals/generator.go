package marginals

import "math"

// generator is a count's probability generating function G, as the map from
// 1 - s to 1 - G(s). Remote tails live in how far these are from 0, which s and
// G themselves would round away.
type generator func(complex128) complex128

// generatorOf returns nil unless the law takes only whole numbers from 0 up.
func generatorOf(l law) generator {
	switch l := l.(type) {
	case counts:
		if l.spread == 0 {
			return func(d complex128) complex128 { return -expm1(scale(d, -l.mean)) }
		}
		return func(d complex128) complex128 { return -expm1(scale(log1p(scale(d, l.spread)), -l.mean/l.spread)) }
	case *discrete:
		if l.generator != nil {
			return l.generator
		}
	case zeroed:
		if inner := generatorOf(l.inner); inner != nil {
			return func(d complex128) complex128 { return scale(inner(d), 1-l.zero) }
		}
		return nil
	}
	values, masses := atomsOf(l)
	// beyond[i] is the probability of values[i] or more.
	beyond := make([]float64, len(values)+1)
	for i := len(values) - 1; i >= 0; i-- {
		if values[i] < 0 || values[i] != math.Floor(values[i]) {
			return nil
		}
		beyond[i] = beyond[i+1] + masses[i]
	}
	if beyond[0] < 1-1e-11 {
		return nil
	}
	return func(d complex128) complex128 {
		var sum, short complex128 // short is 1 - s^k
		previous := 0.0
		for i, k := range values {
			switch k - previous {
			case 0:
			case 1:
				short += d - short*d
			default:
				short = -expm1(scale(log1p(-d), k))
			}
			if power := 1 - short; math.Abs(real(power))+math.Abs(imag(power)) < 1e-15 {
				return sum + complex(beyond[i], 0)
			}
			sum, previous = sum+scale(short, masses[i]), k
		}
		return sum
	}
}

func scale(z complex128, factor float64) complex128 {
	return complex(real(z)*factor, imag(z)*factor)
}

// expm1 is exp(z) - 1, accurate near 0.
func expm1(z complex128) complex128 {
	if real(z) < -40 {
		return -1
	}
	grown := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grown-2*sin*sin*(grown+1), 2*sin*cos*(grown+1))
}

// log1p is log(1 + z), accurate near 0.
func log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	size := math.Log1p(x*(2+x)+y*y) / 2
	if x < -0.5 {
		size = math.Log(math.Hypot(1+x, y))
	}
	return complex(size, math.Atan2(y, 1+x))
}
