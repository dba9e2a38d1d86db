package marginals

// constant has one value.
type constant struct {
	lightTails
	value float64
}

func newConstant(a *arguments) law {
	return constant{value: a.number("value")}
}

func (c constant) at(float64) float64 {
	return c.value
}

func (c constant) tails(x float64) (below, above float64) {
	if x < c.value {
		return 0, 1
	}
	return 1, 0
}

func (c constant) part(lo, hi float64) moments {
	return atom(c.value, 1, lo, hi)
}

func (c constant) support() (lo, hi float64) {
	return c.value, c.value
}

func (c constant) knots() []float64 {
	return []float64{c.value}
}
