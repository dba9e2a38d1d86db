package occurrence

// choice picks among weighted outcomes by a uniform number, in their order, so that a higher
// number never gives an earlier one. A guide table (Chen and Asau, 1974) starts the search
// next to the answer.
type choice struct {
	upTo  []float64 // the probability of each outcome and those before it
	guide []int32   // for each of so many equal steps from 0 to 1, the outcome at its start
}

// newChoice takes weights in any unit, the last of them above 0, and keeps their slice.
func newChoice(weights []float64) *choice {
	var sum float64
	for i, weight := range weights {
		sum += weight
		weights[i] = sum
	}
	for i := range weights {
		weights[i] /= sum
	}
	weights[len(weights)-1] = 2 // so that 1 itself finds it
	steps := 2
	for steps < 2*len(weights) {
		steps *= 2 // a power of two, so that u × steps is exact
	}
	c := &choice{upTo: weights, guide: make([]int32, steps+1)}
	var outcome int32
	for step := range c.guide {
		for c.upTo[outcome] <= float64(step)/float64(steps) {
			outcome++
		}
		c.guide[step] = outcome
	}
	return c
}

// pick sets each of outcomes from every stride-th of some numbers from 0 to 1.
func (c *choice) pick(outcomes []int32, uniforms []float64, stride int) {
	steps := float64(len(c.guide) - 1)
	for i := range outcomes {
		outcomes[i] = c.guide[int(uniforms[i*stride]*steps)]
	}
	// The answer is mostly the guide's outcome or the next. Taking that one step without a branch spares a wrong guess.
	for i, outcome := range outcomes {
		u, step := uniforms[i*stride], int32(0)
		if c.upTo[outcome] <= u {
			step = 1
		}
		for outcome += step; c.upTo[outcome] <= u; {
			outcome++
		}
		outcomes[i] = outcome
	}
}
