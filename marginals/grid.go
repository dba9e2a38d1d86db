package marginals

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// onGrid returns the sum's survival function from 0 to just past top, with
// claims moved to a grid of n steps.
//
// Each claim is shared between its two neighbours on the grid so that its mean
// is kept: rounding would bias a sum of thousands. The chance that such a claim
// is above point j is then the mean of its survival function over step j, and
// the same chance for the sum stands for the middle of that step.
func (l *ladder) onGrid(top float64, n int) []exceedance {
	step := top / float64(n)
	points := append(make([]exceedance, 0, n+2), exceedance{0, l.positive})
	var atoms []float64
	if l.lattice.fits(step) {
		atoms = l.sumTails(l.lattice.claimTails(step, n))
	}
	tails := atoms
	if atoms == nil || !l.lattice.pure {
		tails = l.sumTails(l.meanTails(step, n))
	}
	for j, above := range tails {
		if atoms != nil && j > 0 {
			if mass := atoms[j-1] - atoms[j]; l.lattice.holds(j, step) && (l.lattice.pure || mass > gridNoise*l.positive) {
				// The rest of the drop is continuous, and half of it lies on either side.
				x, rest := l.lattice.point(j, step), (tails[j-1]-above-mass)/2
				points = append(points, exceedance{x, tails[j-1] - rest}, exceedance{x, above + rest})
			}
		}
		if atoms == nil || !l.lattice.pure {
			points = append(points, exceedance{(float64(j) + 0.5) * step, above})
		}
	}
	return points
}

// meanTails returns the mean of P(X > x) over each of n + 1 steps from 0.
func (l *ladder) meanTails(step float64, n int) []float64 {
	means, claim, knots := make([]float64, n+1), l.claim, l.knots
	_, left := claim.tails(0)
	negligible := 1e-30 * left
	for j := 0; j <= n && left > negligible; j++ {
		from, to := float64(j)*step, float64(j+1)*step
		_, middle := claim.tails((from + to) / 2)
		_, right := claim.tails(to)
		// Simpson's rule serves unless the step holds a knot or a sharp bend.
		kinked := false
		for ; len(knots) > 0 && knots[0] <= to; knots = knots[1:] {
			kinked = true
		}
		means[j] = (left + 4*middle + right) / 6
		if bend := math.Abs(left - 2*middle + right); kinked || bend > 0.05*(left-right) && bend > 1e-9*left {
			m := claim.part(from, to)
			means[j] = right + m.mass*(m.mean-from)/step
		}
		left = right
	}
	return means
}

// damping is the exponent by which the sequence is tilted down over the length
// of the transform, which is twice the part used. What wraps round is then
// exp(-24) = 4e-11 of the tail it lands on, while rounding grows by exp(12).
const damping = 24

// sumTails turns a claim's tail probabilities on a grid into the sum's. If Q and
// T are their generating functions, (1 - z) T(z) = 1 - G(1 - (1 - z) Q(z)). Working
// with tails, not masses, keeps rounding in proportion to a small tail.
func (l *ladder) sumTails(claimTails []float64) []float64 {
	length := 2 * (len(claimTails) - 1)
	rate := damping / float64(length)
	sequence := make([]float64, length)
	for j, tail := range claimTails {
		if tail > 0 {
			sequence[j] = tail * math.Exp(-rate*float64(j))
		}
	}
	fft := fourier.NewFFT(length)
	transform := fft.Coefficients(nil, sequence)
	for k, q := range transform {
		oneLessZ := -expm1(complex(-rate, -2*math.Pi*float64(k)/float64(length)))
		transform[k] = l.generator(oneLessZ*q) / oneLessZ
	}
	tails := fft.Sequence(sequence, transform)[:len(claimTails)]
	for j := range tails {
		tails[j] *= math.Exp(rate*float64(j)) / float64(length)
	}
	return tails
}
