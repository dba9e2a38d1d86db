package ties

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/marginals"
)

// totalDigits is how many digits a total made of atoms is rounded to, at least.
// Adding up thousands of losses spoils the last three or four of a float's sixteen.
const totalDigits = 12

// roundedBy is the most that Round moves a total, relative to it.
const roundedBy = 5e-12

// DiscreteTotal reports whether every risk of a job has an atom. The total can then
// take one value in several ways, and so needs Round. So does a total that a treaty can
// cut down to its attachment, and one that adds up the same events in different orders.
func DiscreteTotal(j *job.Job) bool {
	if len(j.Treaties) > 0 || slices.ContainsFunc(j.Risks, func(r job.Risk) bool { return r.Occurrences }) {
		return true
	}
	for _, r := range j.Risks {
		if r.Family != jobfile.LoanFamily && r.Family != jobfile.MigrationFamily && !hasAtom(r.Loss) {
			return false
		}
	}
	return len(j.Risks) > 1 || j.Periods > 1
}

func hasAtom(loss *marginals.Loss) bool {
	if _, _, _, twoValued := loss.Step(); twoValued {
		return true
	}
	for _, level := range [...]float64{0.001, 0.5, 0.999} {
		if x := loss.VaR(level); 1-loss.Above(x)-loss.Below(x) > 1e-6 {
			return true
		}
	}
	return false
}

// Round gives equal totals equal bits. Seven defaults of 0.35 add up to
// slightly different floats according to which groups they fall in, so sorting
// would put one group's draws beyond VaR and skew the allocation.
func Round(totals []float64) {
	const exactPowers = 22 // of ten, in a float
	for i, x := range totals {
		exponent := int(math.Float64bits(x)>>52&0x7ff) - 1023
		switch decimals := totalDigits - 1 - int(math.Floor(float64(exponent)*(math.Ln2/math.Ln10))); {
		case decimals > exactPowers || decimals < -exactPowers:
		case decimals >= 0:
			totals[i] = math.RoundToEven(x*math.Pow10(decimals)) / math.Pow10(decimals)
		default:
			totals[i] = math.RoundToEven(x/math.Pow10(-decimals)) * math.Pow10(-decimals)
		}
	}
}
