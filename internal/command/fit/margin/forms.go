package margin

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/command/fit/solve"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// form lays out a family for a search. Its coordinates have no unit, and are chosen so that the
// ridges of a truncated likelihood are straight: along them a family turns into a Pareto.
type form struct {
	start      []float64
	box        solve.Box
	parameters func(coordinates []float64) []Parameter
	density    func(coordinates []float64) density
	terms      []Parameter // the keys that are not estimated
}

// density is a distribution before any truncation.
type density struct {
	log, logSurvival func(point) float64
}

// frame is the place and size of a sample.
type frame struct {
	Sample
	centre, spread float64 // of the logarithms, for a positive family
	mean           float64 // of the values
}

func frameOf(s Sample, points []point, inLogs bool) frame {
	var values, logs, weights []float64
	for _, p := range points {
		values, logs, weights = append(values, p.x), append(logs, p.log), append(weights, p.weight)
	}
	f := frame{Sample: s, mean: stat.Mean(values, weights)}
	if inLogs {
		values = logs
	}
	f.centre, f.spread = stat.PopMeanStdDev(values, weights)
	return f
}

// truncation returns the terms that keep a family within the sample's range.
func (f frame) truncation() (terms []Parameter) {
	if f.Threshold > 0 {
		terms = append(terms, Parameter{Name: "truncate.min", Value: f.Threshold})
	}
	if f.ceiling > 0 {
		terms = append(terms, Parameter{Name: "truncate.max", Value: f.ceiling})
	}
	return terms
}

// formOf makes a form from a map of the coordinates to the named parameters, and the density at those.
func (f frame) formOf(names []string, start, low, high []float64, values func(c []float64) []float64, at func(p []float64) density) form {
	return form{
		start: start, box: solve.Box{Low: low, High: high}, terms: f.truncation(),
		density: func(c []float64) density { return at(values(c)) },
		parameters: func(c []float64) (parameters []Parameter) {
			for i, value := range values(c) {
				parameters = append(parameters, Parameter{Name: names[i], Value: value})
			}
			return parameters
		},
	}
}

func normalDensity(mean, sd float64, inLogs bool) density {
	logScale := math.Log(sd * math.Sqrt(2*math.Pi))
	score := func(p point) (z, logSlope float64) {
		if inLogs {
			return (p.log - mean) / sd, -p.log
		}
		return (p.x - mean) / sd, 0
	}
	return density{
		func(p point) float64 { z, logSlope := score(p); return logSlope - z*z/2 - logScale },
		func(p point) float64 { z, _ := score(p); return special.NormalLogCDF(-z) },
	}
}

// gaussianForm searches over mean/variance and log sd, in units of the spread.
func (f frame) gaussianForm(names []string, widest float64, inLogs bool) form {
	return f.formOf(names, []float64{0, 0}, []float64{-1e6, -5}, []float64{1e6, math.Log(widest / f.spread)},
		func(c []float64) []float64 {
			sd := math.Exp(c[1])
			return []float64{f.centre + f.spread*c[0]*sd*sd, f.spread * sd}
		},
		func(p []float64) density { return normalDensity(p[0], p[1], inLogs) })
}

func lognormalForm(f frame) form {
	return f.gaussianForm([]string{"mu", "sigma"}, min(11.9, 10*f.spread), true)
}

func normalForm(f frame) form { return f.gaussianForm([]string{"mean", "sd"}, 100*f.spread, false) }

func gammaForm(f frame) form {
	unit := min(f.spread, 1)
	return f.formOf([]string{"shape", "scale"}, []float64{-2 * math.Log(f.spread), 0}, []float64{-7, -30 / unit}, []float64{25, 30 / unit},
		func(c []float64) []float64 {
			shape := math.Exp(c[0])
			return []float64{shape, f.mean * math.Exp(c[1]*unit) / (1 + shape)}
		},
		func(p []float64) density {
			shape, scale := p[0], p[1]
			// Measured from the mean, so that nothing cancels at a large shape.
			logPeak, logMean := math.Log(special.GammaKernel(shape, shape)), math.Log(shape*scale)
			return density{
				func(p point) float64 { return logPeak + shape*(p.log-logMean+1) - p.x/scale - p.log },
				func(p point) float64 { return logOfAbove(special.GammaTails(p.x/scale, shape)) },
			}
		})
}

func logOfAbove(below, above float64) float64 {
	if below < above {
		return math.Log1p(-below)
	}
	return math.Log(above)
}

// weibullForm searches over the log of the hazard rate at the centre, in log x, and the log shape.
func weibullForm(f frame) form {
	return f.formOf([]string{"shape", "scale"}, []float64{0, 0}, []float64{-30, math.Log(max(0.03, 0.021*f.spread))}, []float64{5, math.Log(min(100, 990*f.spread))},
		func(c []float64) []float64 {
			shape := math.Exp(c[1]) / f.spread
			return []float64{shape, math.Exp(f.centre + (c[1]-c[0])/shape)}
		},
		func(p []float64) density {
			shape, logShape, logScale := p[0], math.Log(p[0]), math.Log(p[1])
			return density{
				func(p point) float64 {
					power := shape * (p.log - logScale)
					return logShape + power - math.Exp(power) - p.log
				},
				func(p point) float64 { return -math.Exp(shape * (p.log - logScale)) },
			}
		})
}

func burrDensity(alpha, shape, scale float64) density {
	logFactor, logScale := math.Log(alpha*shape), math.Log(scale)
	return density{
		func(p point) float64 {
			power := shape * (p.log - logScale)
			return logFactor + power - (alpha+1)*numeric.Log1pExp(power) - p.log
		},
		func(p point) float64 { return -alpha * numeric.Log1pExp(shape*(p.log-logScale)) },
	}
}

// logisticShape is the log shape of a log-logistic whose logarithm has the sd 1: log(pi/sqrt(3)).
const logisticShape = 0.6

// shapeRange is that of the log shape in units of the spread, within what a job allows.
func (f frame) shapeRange() (low, high float64) {
	return math.Log(max(0.05, 0.051*f.spread)), math.Log(min(100, 990*f.spread))
}

func loglogisticForm(f frame) form {
	low, high := f.shapeRange()
	return f.formOf([]string{"shape", "scale"}, []float64{logisticShape, 0}, []float64{low, -15}, []float64{high, 15},
		func(c []float64) []float64 {
			return []float64{math.Exp(c[0]) / f.spread, math.Exp(f.centre + f.spread*c[1])}
		},
		func(p []float64) density { return burrDensity(1, p[0], p[1]) })
}

// burrForm measures the scale so that it stays put as alpha grows and the family turns into the Weibull.
func burrForm(f frame) form {
	low, high := f.shapeRange()
	return f.formOf([]string{"alpha", "shape", "scale"}, []float64{0, logisticShape, -0.4}, []float64{-4, low, -15}, []float64{6, high, 15},
		func(c []float64) []float64 {
			alpha, shape := math.Exp(c[0]), math.Exp(c[1])/f.spread
			return []float64{alpha, shape, math.Exp(f.centre + f.spread*c[2] + math.Log1p(alpha)/shape)}
		},
		func(p []float64) density { return burrDensity(p[0], p[1], p[2]) })
}

// paretoForm starts at the threshold or, without one, at the smallest value.
func paretoForm(f frame) form {
	least := f.Threshold
	if least == 0 {
		least = f.Exact[0]
	}
	logLeast := math.Log(least)
	form := f.formOf([]string{"alpha"}, []float64{-math.Log(f.centre - logLeast)}, []float64{-4.5}, []float64{25},
		func(c []float64) []float64 { return []float64{math.Exp(c[0])} },
		func(p []float64) density {
			alpha, logAlpha := p[0], math.Log(p[0])
			return density{
				func(p point) float64 { return logAlpha - alpha*(p.log-logLeast) - p.log },
				func(p point) float64 { return -alpha * max(p.log-logLeast, 0) },
			}
		})
	if f.Threshold > 0 {
		form.terms = append([]Parameter{{Name: "min", Value: least}}, form.terms...)
		return form
	}
	alpha := form.parameters
	form.parameters = func(c []float64) []Parameter { return append(alpha(c), Parameter{Name: "min", Value: least}) }
	return form
}

// gpdForm is for the excess over the threshold, which the job gets as a shift.
func gpdForm(f frame) form {
	typical := max(f.Exact[len(f.Exact)/2]-f.Threshold, (f.mean-f.Threshold)/1000)
	form := f.formOf([]string{"xi", "scale"}, []float64{0.3, 0}, []float64{-0.99, -20}, []float64{20, 20},
		func(c []float64) []float64 { return []float64{c[0], typical * math.Exp(c[1])} },
		func(p []float64) density {
			xi, scale, logScale := p[0], p[1], math.Log(p[1])
			hazard := func(p point) float64 {
				if math.Abs(xi) < 1e-30 {
					return (p.x - f.Threshold) / scale
				}
				return math.Log1p(max(xi*(p.x-f.Threshold)/scale, -1)) / xi
			}
			return density{
				func(p point) float64 { return -logScale - (1+xi)*hazard(p) },
				func(p point) float64 { return -hazard(p) },
			}
		})
	form.terms = nil
	if f.ceiling > 0 { // truncate acts before shift
		form.terms = append(form.terms, Parameter{Name: "truncate.max", Value: f.ceiling - f.Threshold})
	}
	if f.Threshold > 0 {
		form.terms = append(form.terms, Parameter{Name: "shift", Value: f.Threshold})
	}
	return form
}

// lomaxForm searches over log alpha and the log of the scale of the excess, in which it is the generalised Pareto.
func lomaxForm(f frame) form {
	typical := f.Exact[len(f.Exact)/2]
	return f.formOf([]string{"alpha", "scale"}, []float64{0.5, 0}, []float64{-4, -20}, []float64{7, 20},
		func(c []float64) []float64 { return []float64{math.Exp(c[0]), typical * math.Exp(c[0]+c[1])} },
		func(p []float64) density { return burrDensity(p[0], 1, p[1]) })
}

func studentForm(f frame) form {
	median, unit := f.Exact[len(f.Exact)/2], f.Exact[len(f.Exact)*3/4]-f.Exact[len(f.Exact)/4]
	if unit == 0 {
		unit = f.spread
	}
	return f.formOf([]string{"df", "scale", "location"}, []float64{1.5, -0.4, 0}, []float64{math.Log(leastDF), -5, -100}, []float64{math.Log(mostDF), 10, 100},
		func(c []float64) []float64 {
			return []float64{math.Exp(c[0]), unit * math.Exp(c[1]), median + unit*c[2]}
		},
		func(p []float64) density {
			df, scale, location := p[0], p[1], p[2]
			logPeak := special.StudentLogDensity(0, df) - math.Log(scale)
			return density{
				func(p point) float64 { t := (p.x - location) / scale; return logPeak - (df+1)/2*math.Log1p(t*t/df) },
				func(p point) float64 { return math.Log(special.StudentCDF((location-p.x)/scale, df)) },
			}
		})
}
