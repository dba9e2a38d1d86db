package engine

import (
	"cmp"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/proposal"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/weighted"
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/job"
)

// fewestObligors is the smallest book whose loans' shares of ES go by their chances of
// default. Those shares add up only nearly, and in a smaller book the rest would show.
const fewestObligors = 100

// loanPlan lists the loans whose shares of ES go by their chances of default: see weighted.Loans.
type loanPlan struct {
	book weighted.Book
	has  []bool // by node; nil if there are none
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
		chances := hooks.Of(block).ChanceBelow(o.Risk)
		if chances == nil {
			continue
		}
		// Obligors with the same chances in a whole block have the same PD and loadings, and so form a class.
		key := checksumOf(0, chances)
		if _, known := classOf[key]; !known {
			classOf[key], plan.book = len(plan.book), append(plan.book, nil)
		}
		plan.book[classOf[key]], count = append(plan.book[classOf[key]], o), count+1
		for _, loan := range o.Loans {
			has[loan.Part] = true
		}
	}
	if count < fewestObligors {
		return new(loanPlan)
	}
	for _, class := range plan.book {
		slices.SortStableFunc(class, func(a, b weighted.Obligor) int { return cmp.Compare(b.TotalLoss, a.TotalLoss) })
	}
	plan.has = has
	return plan
}

// simpleObligors returns those whose risks all lose a fixed amount below one cutoff, and whose noise the weights do not depend on.
func (m *model) simpleObligors() (obligors []weighted.Obligor) {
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
			obligors, unfit = append(obligors, weighted.Obligor{Risk: risk}), append(unfit, moved[own[0]])
		}
		o, loss, node := &obligors[place], risks[risk].Loss, m.tree.RiskNodes[risk]
		cutoff, below, otherwise, twoValued := loss.Step()
		firstCutoff, _, _, _ := risks[o.Risk].Loss.Step()
		isLoan := twoValued && below > 0 && otherwise == 0 && centres[node] == 0 && laws[risk].Exact == source.Distribution(loss)
		unfit[place] = unfit[place] || !isLoan || cutoff != firstCutoff
		o.Loans, o.TotalLoss = append(o.Loans, weighted.Loan{Part: node, Loss: below}), o.TotalLoss+below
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
	sums      *weighted.Loans
	totals    [kernel.Width]float64
}

func (p *loanPlan) newReader(s *simulator) *loanReader {
	return &loanReader{plan: p, simulator: s, sums: weighted.NewLoans(p.book)}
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
	if r.plan.has != nil {
		r.sums.Add(tails, r.totals[:rows], r.simulator.stack.Hooks)
	}
}
