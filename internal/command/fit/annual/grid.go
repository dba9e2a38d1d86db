package annual

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/riskagg/aggregate/marginals"
)

// grid finds one quantile of a compound with one small Fourier transform. It is good to 2% for up to
// some hundreds of claims, and far quicker than the whole distribution that a job gets.
type grid struct {
	fft       *fourier.FFT
	tilt      []float64
	masses    []float64
	transform []complex128
}

const (
	steps = 512
	// The transform is twice as long, and tilted down by exp(-damping) over its length, so that little wraps round.
	damping = 16
	// exactSteps is how many steps get a claim's exact mean. Small claims may lie wholly within the first.
	exactSteps = 4
)

func newGrid() *grid {
	g := &grid{fft: fourier.NewFFT(2 * steps), masses: make([]float64, 2*steps), transform: make([]complex128, steps+1)}
	for j := range steps {
		g.tilt = append(g.tilt, math.Exp(-damping*float64(j)/(2*steps)))
	}
	return g
}

// quantile returns that at Level of the sum of a Poisson or negative binomial number of claims; NaN if it is out of reach.
func (g *grid) quantile(count, claim *marginals.Loss) float64 {
	if count.Above(0) <= 1-Level {
		return 0
	}
	// The first guess is one large claim on top of the usual rest.
	large := claim.VaR(1 - (1-Level)/count.Mean())
	chance, mean, _ := claim.Between(math.Inf(-1), large)
	top := 1.5 * (large + count.Mean()*chance*mean)
	for range 20 {
		switch x := g.within(top, count, claim); {
		case math.IsNaN(x):
			top *= 2
		case x < top/4:
			top = 1.5 * x
		default:
			return x
		}
	}
	return math.NaN()
}

// within returns the quantile if it is below top, and otherwise NaN. Each claim is shared between
// its two neighbours on the grid so that its mean is kept.
func (g *grid) within(top float64, count, claim *marginals.Loss) float64 {
	step, before, left := top/steps, 1.0, 1.0
	clear(g.masses)
	for j := range steps {
		from, to := float64(j)*step, float64(j+1)*step
		right := claim.Above(to)
		above := (left + right) / 2 // the mean over the step of the chance of a larger claim
		if j < exactSteps {
			chance, mean, _ := claim.Between(from, to)
			above = right + chance*(mean-from)/step
		} else if j < steps/8 {
			above = (left + 4*claim.Above((from+to)/2) + right) / 6
		}
		g.masses[j], before, left = (before-above)*g.tilt[j], above, right
	}
	mean, spread := complex(count.Mean(), 0), complex(spreadOf(count), 0)
	for k, z := range g.fft.Coefficients(g.transform, g.masses) {
		if spread == 0 {
			g.transform[k] = cmplx.Exp(mean * (z - 1))
		} else {
			g.transform[k] = cmplx.Exp(-mean / spread * cmplx.Log(1+spread*(1-z)))
		}
	}
	below := 0.0
	for j, tilted := range g.fft.Sequence(g.masses, g.transform)[:steps] {
		mass := tilted / (2 * steps) / g.tilt[j]
		if below+mass >= Level {
			return max(float64(j)-0.5+(Level-below)/mass, 0.25) * step
		}
		below += mass
	}
	return math.NaN()
}
