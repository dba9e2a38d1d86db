package engine

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/proposal"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/weighted"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/job"
)

// fewestObligors is the smallest book whose loans' shares of ES go by their chances of
// default. Those shares add up only nearly, and in a smaller book the rest would show.
const fewestObligors = 100

// loanPlan lists the loans whose shares of ES go by their chances of default: see weighted.Loans.
type loanPlan struct {
	classes [][]obligor // the obligors of a class have the same chances
	has     []bool      // by node; nil if there are none
	largest float64     // the most that an obligor loses
}

type obligor struct {
	risk     int // any of its loans
	loans    []weighted.Loan
	together float64
}

// planLoans finds the obligors whose own noise decides their default, and nothing else.
func (m *model) planLoans() *loanPlan {
	plan := new(loanPlan)
	// The total must be the plain sum of the loans in one period.
	if len(m.Job.Risks) < fewestObligors || m.tree.AnyCeded || len(m.Job.Treaties) > 0 || len(m.rankedGroups()) > 0 || m.Job.Periods > 1 {
		return plan
	}
	obligors := m.simpleObligors()
	block := m.sampler.NewBlock(m.Job.Seed)
	block.Load(0)
	has, classOf, count := make([]bool, len(m.tree.Nodes)), map[uint64]int{}, 0
	for _, o := range obligors {
		chances := block.ChanceBelow(o.risk)
		if chances == nil {
			continue
		}
		// Obligors with the same chances in a whole block have the same terms.
		key := checksumOf(0, chances)
		if _, known := classOf[key]; !known {
			classOf[key], plan.classes = len(plan.classes), append(plan.classes, nil)
		}
		plan.classes[classOf[key]], plan.largest, count = append(plan.classes[classOf[key]], o), max(plan.largest, o.together), count+1
		for _, loan := range o.loans {
			has[loan.Part] = true
		}
	}
	if count < fewestObligors {
		return new(loanPlan)
	}
	plan.has = has
	return plan
}

// simpleObligors returns those whose risks all lose a fixed amount below one cutoff, and whose noise the weights do not depend on.
func (m *model) simpleObligors() (obligors []obligor) {
	risks, laws, centres := m.Job.Risks, m.sources.Laws(), m.centres()
	if !slices.ContainsFunc(risks, func(r job.Risk) bool { _, _, _, twoValued := r.Loss.Step(); return twoValued }) {
		return nil
	}
	moved, placeOf := m.tail.sampler.Mixture().Moves(), map[random.Stream]int{}
	var unfit []bool
	for risk, own := range proposal.OwnStreams(m.noise(), len(risks)) {
		if len(own) != 1 {
			continue
		}
		place, known := placeOf[own[0]]
		if !known {
			place, placeOf[own[0]] = len(obligors), len(obligors)
			obligors, unfit = append(obligors, obligor{risk: risk}), append(unfit, moved[own[0]])
		}
		o, loss, node := &obligors[place], risks[risk].Loss, m.tree.RiskNodes[risk]
		cutoff, below, otherwise, twoValued := loss.Step()
		firstCutoff, _, _, _ := risks[o.risk].Loss.Step()
		isLoan := twoValued && below > 0 && otherwise == 0 && centres[node] == 0 && laws[risk].Exact == source.Distribution(loss)
		unfit[place] = unfit[place] || !isLoan || cutoff != firstCutoff
		o.loans, o.together = append(o.loans, weighted.Loan{Part: node, Loss: below}), o.together+below
	}
	fit := obligors[:0]
	for place, o := range obligors {
		if !unfit[place] {
			fit = append(fit, o)
		}
	}
	return fit
}

// loanReader adds a plan's loans to the total's tails. Each goroutine needs its own.
type loanReader struct {
	plan      *loanPlan
	simulator *simulator
	sums      weighted.Loans
	totals    [kernel.Width]float64
}

func (p *loanPlan) newReader(s *simulator) *loanReader {
	return &loanReader{plan: p, simulator: s}
}

// has reports whether a part is one of the plan's loans.
func (r *loanReader) has(part int) bool {
	return part < len(r.plan.has) && r.plan.has[part]
}

func (r *loanReader) keepTotals(totals []float64) {
	copy(r.totals[:], totals)
}

// show adds the loans of the block in hand, which has so many draws.
func (r *loanReader) show(tails []*weighted.Tail, rows int) {
	if r.plan.has == nil {
		return
	}
	block := r.simulator.stack.Block
	r.sums.StartBlock(tails, r.totals[:rows], r.plan.largest)
	var risk int
	var defaults []uint16
	var asked bool // An obligor's defaults are found again only if they are needed.
	defaulted := func(place int) bool {
		if !asked {
			defaults, asked = block.DrawsBelow(risk), true
		}
		_, found := slices.BinarySearch(defaults, uint16(place))
		return found
	}
	for _, class := range r.plan.classes {
		r.sums.SetChances(block.ChanceBelow(class[0].risk)[:rows])
		for _, o := range class {
			risk, asked = o.risk, false
			r.sums.AddObligor(o.loans, o.together, defaulted)
		}
	}
}
