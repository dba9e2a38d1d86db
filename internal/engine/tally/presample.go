package tally

import (
	"math"

	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/risk"
)

// PresampleError is what picking from ranked years adds to the error of a risk's figures.
//
// Draws that share a year are not independent. If a share r of all pairs do, a mean over n
// draws has at most the variance of plain sampling with 1/n + r in place of 1/n. The bound
// is reached by a figure that the year alone decides, such as a ranked group's own VaR.
type PresampleError struct {
	Repeats float64 // r; it is 1/Y for one table of Y years
	// Threshold is the 95% error, as an amount, of the total that a condition puts on the risk's group.
	Threshold float64
}

// Larger returns the larger of each part of two errors.
func (e PresampleError) Larger(other PresampleError) PresampleError {
	return PresampleError{max(e.Repeats, other.Repeats), max(e.Threshold, other.Threshold)}
}

// PresampleByNode gives each node the largest error of the risks that it is made from.
func (p *Plan) PresampleByNode(byRisk []PresampleError) []PresampleError {
	var whole PresampleError
	for _, e := range byRisk {
		whole = whole.Larger(e)
	}
	errors := make([]PresampleError, len(p.Tree.Nodes))
	for i := range errors {
		errors[i] = whole // It stays for a node that is neither a sum of parts nor a layer.
	}
	var set func(i int, e PresampleError)
	set = func(i int, e PresampleError) {
		errors[i] = e
		for _, l := range p.Tree.Nodes[i].Layers {
			set(l.PayoutNode, e)
			set(l.NetNode, e)
		}
	}
	// Parts come after their parent, so going backwards meets them first.
	for i := len(errors) - 1; i > tree.Total; i-- {
		switch n := &p.Tree.Nodes[i]; {
		case n.IsRisk():
			set(i, byRisk[n.Risk])
		case len(n.Parts) > 0:
			var e PresampleError
			for _, part := range n.Parts {
				e = e.Larger(errors[part])
			}
			set(i, e)
		}
	}
	return errors
}

// Inflation is the factor on the variance of so many plain draws. Weighted draws count as the plain ones that they are worth.
func (e PresampleError) Inflation(draws float64) float64 {
	return 1 + draws*e.Repeats
}

// BracketLevels returns the levels whose quantiles are as far from VaR as the years alone may put it, or
// false if the draws' own interval may just be stretched. It may not once the draws outnumber the
// years threefold: it then spans so few years that its width is mostly chance, and may be 0.
func (e PresampleError) BracketLevels(j *job.Job, level float64) (low, high float64, needed bool) {
	// The half year corrects the normal approximation for continuity.
	reach := 1.96*math.Sqrt(level*(1-level)*e.Repeats) + 0.5*e.Repeats
	// Under a precision or tail sampling, it is not known ahead what the draws will be worth.
	unknown := j.Precision > 0 || j.Sampling == job.TailSampling
	if j.Precision == 0 && j.Sampling == job.TailSampling {
		// Even if each is worth 2/(1 − level) plain ones, the interval may span so many years that its width is good
		// to a tenth. That spares two of every three tails.
		const enoughYears = 100
		inflation := e.Inflation(float64(j.Draws) * 2 / (1 - level))
		unknown = 2*reach/e.Repeats/math.Sqrt(inflation) < enoughYears
	}
	return level - reach, level + reach, e.Repeats > 0 && unknown || e.Inflation(float64(j.Draws)) > 4
}

// AddBrackets gives the nodes that need them two more tails for each level, after all the
// others. errors is by node, and may be nil.
func (p *Plan) AddBrackets(t *Tally, errors []PresampleError) {
	for i, e := range errors {
		for _, level := range p.Job.Levels {
			low, high, needed := e.BracketLevels(p.Job, level)
			if !needed || t.Nodes[i] == nil {
				continue
			}
			if low <= 0 || high >= 1 { // There are too few years for an interval, so any level will do.
				low, high = level, level
			}
			t.addTails(i, risk.TailConfig{OnlyVaR: true}, []float64{low, high})
		}
	}
}

// Bracket returns the quantiles that AddBrackets asked for, for the k-th of so many levels.
func (stats *Statistics) Bracket(k, levels int) (low, high float64) {
	tails := stats.Tails[len(stats.Tails)-2*(levels-k):]
	return Must(tails[0].VaR()).Value, Must(tails[1].VaR()).Value
}
