package marginals

// newPERT returns the distribution of a three-point estimate: a beta from min to
// max that peaks at mode. Its parameters are 1 + shape x c and 1 + shape x (1 - c),
// where c is the share of the range below the mode, so its mean is
// (min + shape x mode + max)/(shape + 2). Shape 4 is the classic PERT, a larger one
// trusts the mode more, and 0 is the uniform.
func newPERT(a *arguments) law {
	weight := a.optional("shape", 4, 0, 1e6)
	return a.threePoints(func(peak float64) law {
		return continuous{beta{alpha: 1 + weight*peak, beta: 1 + weight*(1-peak)}}
	})
}

// threePoints reads min, mode and max, and stretches over them a law on 0 to 1 with its peak at the mode.
func (a *arguments) threePoints(unit func(peak float64) law) law {
	lo, mode, hi := a.number("min"), a.number("mode"), a.number("max")
	switch {
	case a.failed():
	case hi < lo:
		a.fail("max", "max is %s; it must not be below min, %s", show(hi), show(lo))
	case mode < lo || mode > hi:
		a.fail("mode", "mode is %s; it must be from min to max, %s to %s", show(mode), show(lo), show(hi))
	case lo == hi:
		return constant{value: lo}
	default:
		return stretched(unit((mode-lo)/(hi-lo)), lo, hi)
	}
	return nil
}

// stretched moves a law from 0 to 1 onto the range from lo to hi. The width is
// rounded, and may carry the top past hi.
func stretched(unit law, lo, hi float64) law {
	return clamp(transform(unit, hi-lo, lo), lo, hi)
}
