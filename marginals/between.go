package marginals

// Between returns the probability that the loss is above lo and at most hi, and its
// mean and variance given that it is. Either end may be infinite. All three are 0
// if it cannot happen.
func (l *Loss) Between(lo, hi float64) (probability, mean, variance float64) {
	if l.weight < 0 {
		lo, hi = justBelow(-hi), justBelow(-lo)
	}
	if !(lo < hi) {
		return 0, 0, 0
	}
	part := l.size.part(lo, hi)
	if !(part.mass > 0) {
		return 0, 0, 0
	}
	return part.mass, l.signed(part.mean), part.variance
}
