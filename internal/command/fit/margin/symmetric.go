package margin

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/command/fit/solve"
)

// The degrees of freedom searched. Beyond mostDF no sample can tell Student's t from the normal.
const (
	leastDF = 0.25
	mostDF  = 1000
)

func normal(x []float64) (estimate, error) {
	n := float64(len(x))
	mean, sd := stat.PopMeanStdDev(x, nil)
	if !(sd > 0) {
		return estimate{}, errNoPeak
	}
	return estimate{
		Parameters:    []Parameter{{"mean", mean, sd / math.Sqrt(n)}, {"sd", sd, sd / math.Sqrt(2*n)}},
		LogLikelihood: -n * (math.Log(sd) + (1+math.Log(2*math.Pi))/2),
	}, nil
}

// student searches over df, with the location and scale that are best for each.
func student(x []float64) (estimate, error) {
	n := float64(len(x))
	// Where a share df/(df + 1) of the values are equal, the scale collapses onto them.
	tied := float64(longestRun(x))
	least := max(leastDF, 1.25*tied/(n-tied))
	median, unit := x[len(x)/2], x[len(x)*3/4]-x[len(x)/4]
	if unit == 0 {
		return estimate{}, errors.New("half of the values are equal, so the fit does not converge")
	}
	t := studentFit{values: make([]float64, len(x)), scale: 1}
	for i, v := range x {
		t.values[i] = (v - median) / unit
	}
	peak := solve.Maximum(func(logDF float64) float64 { return t.fit(math.Exp(logDF)) }, math.Log(5),
		solve.Range{Low: math.Log(least), High: math.Log(mostDF), Step: 0.5, Tolerance: 1e-6})
	df := math.Exp(peak.At)
	if peak.AtLow || math.IsNaN(t.fit(df)) {
		return estimate{}, errNoPeak
	}
	scale := t.scale * unit
	// Fisher's information (Lange, Little and Taylor, 1989), with the scale in units of itself.
	byScale, across := 2*df/(df+3), -2/((df+1)*(df+3))
	byDF := (mathext.Zeta(2, df/2)-mathext.Zeta(2, (df+1)/2))/4 - (df+5)/(2*df*(df+1)*(df+3))
	determinant := n * (byScale*byDF - across*across)
	e := estimate{
		Parameters: []Parameter{
			{"df", df, math.Sqrt(byScale / determinant)},
			{"scale", scale, scale * math.Sqrt(byDF/determinant)},
			{"location", median + t.location*unit, scale * math.Sqrt((df+3)/(df+1)/n)},
		},
		LogLikelihood: n * (peak.Value - math.Log(unit)),
	}
	if peak.AtHigh {
		e.Parameters[0].Error = math.NaN()
		e.Caveat = fmt.Sprintf("the tails are no heavier than a normal's, so df does not converge and stops at %d", mostDF)
	}
	return e, nil
}

type studentFit struct {
	values          []float64
	location, scale float64
}

// fit moves the location and scale to their best for df and returns the mean log density, or NaN if they do
// not settle. It is EM, dividing by the sum of the weights, which is faster (Kent, Tyler and Vardi, 1994).
func (t *studentFit) fit(df float64) float64 {
	for range 5000 {
		var weights, first, second float64
		spread := df * t.scale * t.scale
		for _, v := range t.values {
			gap := v - t.location
			weight := 1 / (spread + gap*gap)
			weights, first, second = weights+weight, first+weight*gap, second+weight*gap*gap
		}
		shift, previous := first/weights, t.scale
		t.location, t.scale = t.location+shift, math.Sqrt(second/weights-shift*shift)
		if math.Abs(shift)+math.Abs(t.scale-previous) < 1e-9*t.scale {
			return t.meanLogDensity(df)
		}
	}
	t.location, t.scale = 0, 1
	return math.NaN()
}

func (t *studentFit) meanLogDensity(df float64) float64 {
	sum := 0.0
	for _, v := range t.values {
		z := (v - t.location) / t.scale
		sum += math.Log1p(z * z / df)
	}
	return -mathext.Lbeta(df/2, 0.5) - math.Log(df)/2 - math.Log(t.scale) - (df+1)/2*sum/float64(len(t.values))
}

// longestRun counts the most frequent value of a sorted list.
func longestRun(sorted []float64) int {
	longest, start := 0, 0
	for i, v := range sorted {
		if v != sorted[start] {
			start = i
		}
		longest = max(longest, i-start+1)
	}
	return longest
}
