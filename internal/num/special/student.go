package special

import "math"

// Student's t rests on the beta distribution: T^2 / (df + T^2) is beta(1/2, df/2),
// with the logit log(T^2 / df). Working with the logit, no square overflows.

// studentOutside returns a tail of |T| at |t|.
func studentOutside(t, df float64) logTail {
	if t == 0 || math.IsInf(t, 0) {
		return logTail{math.Inf(-1), t != 0}
	}
	return newBeta(0.5, df/2).atLogit(studentLogit(t, df)).tail
}

func studentLogit(t, df float64) float64 {
	return 2*logOf(math.Abs(t)) - math.Log(df)
}

// StudentCDF returns P(T <= t) for Student's t with df degrees of freedom.
// The upper tail is StudentCDF(-t, df).
func StudentCDF(t, df float64) float64 {
	inside, outside := studentOutside(t, df).probabilities()
	if t < 0 {
		return outside / 2
	}
	return 0.5 + inside/2
}

// StudentLogDensity returns the logarithm of the density of Student's t.
func StudentLogDensity(t, df float64) float64 {
	half := df / 2
	logPeak := half*math.Log1p(1/df) - 0.5 - logSqrtTwoPi + stirlingError(half+0.5) - stirlingError(half)
	if math.Abs(t) > 1e100 {
		return logPeak - (half+0.5)*studentLogit(t, df)
	}
	return logPeak - (half+0.5)*math.Log1p(t*t/df)
}

// StudentScore returns the normal score with the same tails as t.
func StudentScore(t, df float64) float64 {
	tail := studentOutside(t, df)
	if outside := tail.side(true); outside < -math.Ln2 {
		return math.Copysign(NormalQuantileOfLog(outside-math.Ln2), t)
	}
	return math.Copysign(math.Sqrt2*math.Erfinv(math.Exp(tail.side(false))), t)
}

// StudentAt returns the quantile of Student's t at a normal score.
func StudentAt(score, df float64) float64 {
	z := math.Abs(score)
	if z == 0 || math.IsInf(z, 0) || math.IsNaN(z) {
		return score
	}
	target := logTail{NormalLogCDF(-z) + math.Ln2, true}
	if z < 0.67 {
		target = logTail{logOf(math.Erf(z / math.Sqrt2)), false}
	}
	d := newBeta(0.5, df/2)
	var logit float64
	if z*z < 4*df && df > 1 {
		// Nearly normal: log(1 + t^2/df) is about z^2 / (df - 1/2).
		logit = invert(target, 2*logOf(z)-math.Log(df-0.5)+z*z/(2*df), d.atLogit)
	} else {
		logit = d.logitAt(0, target)
	}
	return math.Copysign(math.Exp((logit+math.Log(df))/2), score)
}
