package dataset

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// gapCodes are numbers that data vendors and old systems write for a missing value.
var gapCodes = []float64{-99.99, -999, -999.9, -999.99, -9999, -99999}

// doubtCodes warns of a column whose least value is such a code.
func (d *Data) doubtCodes(log Log) {
	for _, c := range d.Columns {
		values := c.Present()
		if len(values) == 0 {
			continue
		}
		if least := slices.Min(values); slices.Contains(gapCodes, least) {
			log.Warn(problem.At(d.Source, d.Lines[slices.Index(c.Values, least)],
				"column %q has %v, which is read as a value; if it stands for a missing one, empty those cells", c.Name, least).Error())
		}
	}
}

// doubtLevels warns of prices or rates that were given without a transform.
func (d *Data) doubtLevels(log Log) {
	// Independent rows have a correlation with the next of about 0 ± 1/sqrt(n), so with 30 this is over four times that.
	const fewest, persistent = 30, 0.8
	var names []string
	for _, c := range d.Columns {
		values := c.Present()
		if len(values) < fewest || isSorted(values) { // a list of claims by size
			continue
		}
		if stat.Correlation(values[1:], values[:len(values)-1], nil) > persistent {
			names = append(names, strconv.Quote(c.Name))
		}
	}
	if len(names) > 0 {
		log.Warn(fmt.Sprintf("%s: each value is close to the one before in %s, but rows are taken to be independent; "+
			"for prices or rates, give --transform log-return or diff", d.Source, text.List(names, 5)))
	}
}

func isSorted(values []float64) bool {
	reversed := slices.Clone(values)
	slices.Reverse(reversed)
	return slices.IsSorted(values) || slices.IsSorted(reversed)
}
