package margin

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/command/fit/solve"
	"github.com/riskagg/aggregate/internal/num/special"
)

// logShapes is searched for a shape's logarithm. A peak cannot be placed much finer than the root of the rounding error.
var logShapes = solve.Range{Low: -10, High: 25, Step: 0.1, Tolerance: 1e-8}

var errNoPeak = errors.New("the likelihood has no maximum, so the fit does not converge")

func logsOf(x []float64) []float64 {
	logs := make([]float64, len(x))
	for i, v := range x {
		logs[i] = math.Log(v)
	}
	return logs
}

// lognormal is a normal fit to the logarithms.
func lognormal(x []float64) (estimate, error) {
	logs := logsOf(x)
	e, err := normal(logs)
	if err != nil {
		return e, err
	}
	e.Parameters[0].Name, e.Parameters[1].Name = "mu", "sigma"
	e.LogLikelihood -= float64(len(x)) * e.Parameters[0].Value
	return e, nil
}

// gamma has scale mean/shape, and its shape depends only on log(mean) - mean(log x), which has no unit.
func gamma(x []float64) (estimate, error) {
	n, mean, spread := float64(len(x)), stat.Mean(x, nil), 0.0
	for _, v := range x {
		spread += (v/mean - 1 - math.Log(v/mean)) / n
	}
	profile := func(logShape float64) float64 {
		k := math.Exp(logShape)
		return math.Log(special.GammaKernel(k, k)) - k*spread
	}
	peak := solve.Maximum(profile, math.Log(0.5/spread), logShapes)
	if peak.AtLow || peak.AtHigh {
		return estimate{}, errNoPeak
	}
	shape, relative := math.Exp(peak.At), solve.StandardError(profile, peak, 1e-3)/math.Sqrt(n)
	return estimate{
		Parameters: []Parameter{
			{"shape", shape, shape * relative},
			{"scale", mean / shape, mean / shape * math.Sqrt(relative*relative+1/(n*shape))},
		},
		LogLikelihood: n * (peak.Value + spread - math.Log(mean)),
	}, nil
}

// pareto starts at the smallest value; alpha is then 1/mean(log(x/min)).
func pareto(x []float64) (estimate, error) {
	n, least := float64(len(x)), x[0]
	excess := stat.Mean(logsOf(x), nil) - math.Log(least)
	if excess <= 0 {
		return estimate{}, errNoPeak
	}
	return estimate{
		Parameters:    []Parameter{{"alpha", 1 / excess, 1 / excess / math.Sqrt(n)}, {"min", least, least * excess / n}},
		LogLikelihood: -n * (math.Log(excess) + math.Log(least) + excess + 1),
	}, nil
}

// weibull has scale mean(x^shape)^(1/shape), which leaves a search over the shape.
func weibull(x []float64) (estimate, error) {
	n, logs := float64(len(x)), logsOf(x)
	top := logs[len(logs)-1] // powers of x/largest cannot overflow
	mean, sd := stat.MeanStdDev(logs, nil)
	logMeanPower := func(shape float64) float64 {
		sum := 0.0
		for _, v := range logs {
			sum += math.Exp(shape * (v - top))
		}
		return math.Log(sum / n)
	}
	peak := solve.Maximum(func(logShape float64) float64 {
		shape := math.Exp(logShape)
		return logShape - logMeanPower(shape) + shape*(mean-top)
	}, math.Log(math.Pi/math.Sqrt(6)/sd), logShapes)
	if peak.AtLow || peak.AtHigh {
		return estimate{}, errNoPeak
	}
	shape := math.Exp(peak.At)
	scale := math.Exp(top + logMeanPower(shape)/shape)
	// Fisher's information gives relative variances of 6/pi^2 and (1 + 6 (1 - Euler's constant)^2/pi^2)/shape^2, over n.
	return estimate{
		Parameters:    []Parameter{{"shape", shape, shape * math.Sqrt(0.6079/n)}, {"scale", scale, scale / shape * math.Sqrt(1.1087/n)}},
		LogLikelihood: n * (peak.Value - mean - 1),
	}, nil
}

// gpd searches over ratio = xi/scale alone, for xi is then mean(log(1 + ratio x)) (Grimshaw, 1993).
func gpd(x []float64) (estimate, error) {
	n, top := float64(len(x)), x[len(x)-1]
	// The search is over reach = log(1 + ratio x largest), which has no unit and no bounds.
	at := func(reach float64) (xi, scale float64) {
		if reach == 0 {
			return 0, stat.Mean(x, nil)
		}
		ratio := math.Expm1(reach) / top
		for _, v := range x {
			xi += math.Log1p(ratio * v)
		}
		return xi / n, xi / n / ratio
	}
	peak := solve.Maximum(func(reach float64) float64 {
		xi, scale := at(reach)
		if xi < -1 { // from here on the likelihood grows without bound
			return math.Inf(-1)
		}
		return -math.Log(scale/top) - xi
	}, math.Log1p(0.2*top/x[len(x)/2]), solve.Range{Low: -30, High: 300, Step: 0.5, Tolerance: 1e-7})
	xi, scale := at(peak.At)
	if peak.AtLow || peak.AtHigh || xi < -0.999 {
		return estimate{}, errNoPeak
	}
	// Fisher's information exists only above xi = -1/2 (Smith, 1985).
	regular := 1 + xi
	if xi <= -0.5 {
		regular = math.NaN()
	}
	return estimate{
		Parameters:    []Parameter{{"xi", xi, regular / math.Sqrt(n)}, {"scale", scale, scale * math.Sqrt(2*regular/n)}},
		LogLikelihood: -n * (math.Log(scale) + xi + 1),
	}, nil
}

// lomax is the generalised Pareto with xi > 0, as alpha = 1/xi and a scale that is alpha times as large.
func lomax(x []float64) (estimate, error) {
	e, err := gpd(x)
	if err != nil || e.Parameters[0].Value < 1e-6 {
		return estimate{}, errors.New("the tail is no heavier than an exponential's, so alpha does not converge")
	}
	n, alpha := float64(len(x)), 1/e.Parameters[0].Value
	scale := alpha * e.Parameters[1].Value
	e.Parameters = []Parameter{
		{"alpha", alpha, alpha * (alpha + 1) / math.Sqrt(n)},
		{"scale", scale, scale * (alpha + 1) * math.Sqrt((alpha+2)/(alpha*n))},
	}
	return e, nil
}
