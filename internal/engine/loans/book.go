// Package loans simulates what a marginal alone cannot say of a loan: an LGD with
// noise of its own, a rating that moves, and a default that happens only once.
//
// A borrower's score decides its fate in each period, and all its loans share that.
// Most draws leave a borrower as it was, so a block keeps only the places where
// something happened, and an LGD is drawn only there. Loans with a fixed LGD over
// one period need none of this, and keep their marginals.
package loans

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/credit"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/marginals"
)

// book holds the loans of one scenario that this package simulates.
type book struct {
	job        *job.Job
	file       *jobfile.Job
	tables     *marginals.Tables
	thresholds [][]float64 // by rating at the start of a period, and then at its end

	destinations []*destinations // likewise

	// These are in the order in which they are used, so that memory is read from end to end.
	borrowers []borrower
	loans     []loan  // as the tree adds the risks up
	places    []int32 // of each risk among the loans, if it is one of them

	// random lists the loans with a random LGD, with those of one beta distribution together.
	random          []randomLGD
	randomBorrowers []int32                   // their borrowers, in the order of loans
	betas           func() []marginals.Mapper // by randomLGD.shape; built on first use
	anyLoaded       bool                      // some LGD loads on the drivers
	caches
}

// borrower is a score with the thresholds that it is held against.
type borrower struct {
	member int     // a risk with this score
	rating int     // at the start, if it can move; otherwise unrated
	pd     float64 // in the first period
}

const unrated = -1

type loan struct {
	borrower int32
	random   int32 // its number among the loans with a random LGD, or fixedLGD
	// amount is the loss at default, or what a random LGD is multiplied by. It is 0 for a migration with a fixed LGD.
	amount   float64
	hasTerms bool // of a random LGD
	// byRating is a migration's loss at each rating, with 0 at default if the LGD is random.
	byRating []float64
}

const fixedLGD = -1

// Stages returns the stages that a job's loans need, if any.
func Stages(j *job.Job, tables *marginals.Tables) []source.Stage {
	b := &book{job: j, file: jobfile.Of(j), tables: tables}
	var whole, withTerms []int
	for risk, written := range b.file.Risks {
		switch spec := written.Marginal; {
		case spec.Family == jobfile.MigrationFamily, spec.Family == jobfile.LoanFamily && spec.Numbers["lgd_sd"] > 0:
			whole = append(whole, risk)
		case spec.Family != jobfile.LoanFamily || j.Periods <= 1:
		case losesWithoutDefault(spec):
			withTerms = append(withTerms, risk)
		default:
			whole = append(whole, risk)
		}
	}
	if whole == nil && withTerms == nil {
		return nil
	}
	build := sync.OnceFunc(func() { b.build(whole) })
	newSource := func(draws *source.Draws, _ source.Source) source.Source {
		build()
		return b.newSource(draws)
	}
	lawOf := func(risk int) source.Law {
		build()
		return b.lawOf(risk)
	}
	newDefaultOnce := func(draws *source.Draws, before source.Source) source.Source {
		return b.newDefaultOnce(withTerms, draws, before)
	}
	return []source.Stage{
		{Columns: whole, New: newSource, Law: lawOf, Standalone: true, Remembers: true},
		{Columns: withTerms, New: newDefaultOnce, Remembers: true},
	}
}

// losesWithoutDefault reports whether a loan's terms may give it a loss, or a gain, in a period that it survives.
func losesWithoutDefault(spec *marginals.Spec) bool {
	return spec.Numbers["limit"] < 0 || slices.ContainsFunc([]string{"shift", "zero_probability", "truncate.min", "truncate.max"}, func(term string) bool {
		_, given := spec.Numbers[term]
		return given
	})
}

func (b *book) build(risks []int) {
	if scale := b.file.Ratings.Scale(); scale != nil {
		for _, row := range scale.Transitions[:len(scale.Names)-1] {
			b.thresholds = append(b.thresholds, credit.Thresholds(row))
			b.destinations = append(b.destinations, newDestinations(credit.Thresholds(row)))
		}
	}
	inTreeOrder := b.inTreeOrder(risks)
	// A rated borrower needs its whole score, and the copula keeps what makes the scores in the order of the risks.
	if !slices.ContainsFunc(risks, func(risk int) bool { return b.borrowerOf(risk).rating != unrated }) {
		risks = inTreeOrder
	}
	borrowers := b.listBorrowers(risks)
	b.places = make([]int32, len(b.file.Risks))
	for _, risk := range inTreeOrder {
		b.places[risk], b.loans = int32(len(b.loans)), append(b.loans, b.newLoan(risk, borrowers[risk]))
	}
	layEndToEnd(b.loans, func(l *loan) *[]float64 { return &l.byRating })
	b.sortByShape()
}

// listBorrowers lists the borrowers of some risks as it meets them, and returns each risk's place among them.
func (b *book) listBorrowers(risks []int) (places []int32) {
	type key struct {
		obligor string
		rating  int
		pd      float64
	}
	known := map[key]int32{}
	places = make([]int32, len(b.file.Risks))
	for _, risk := range risks {
		who, obligor := b.borrowerOf(risk), b.file.Risks[risk].Obligor
		index, shared := known[key{obligor, who.rating, who.pd}]
		if !shared {
			index, b.borrowers = int32(len(b.borrowers)), append(b.borrowers, who)
		}
		if obligor != "" {
			known[key{obligor, who.rating, who.pd}] = index
		}
		places[risk] = index
	}
	return places
}

func (b *book) inTreeOrder(risks []int) (ordered []int) {
	byName := make(map[string]int, len(risks))
	for _, risk := range risks {
		byName[b.job.Risks[risk].Name] = risk
	}
	for _, node := range b.job.Nodes() {
		if risk, isLoan := byName[node.Name]; isLoan {
			ordered = append(ordered, risk)
		}
	}
	return ordered
}

func (b *book) loanOf(risk int) *loan { return &b.loans[b.places[risk]] }

func (b *book) borrowerOf(risk int) borrower {
	spec := b.file.Risks[risk].Marginal
	who := borrower{member: risk, rating: unrated, pd: b.file.DefaultProbability(spec)}
	if spec.Rating != "" && (spec.Family == jobfile.MigrationFamily || b.job.Periods > 1) {
		who.rating = slices.Index(b.file.Ratings.Names, spec.Rating)
	}
	return who
}

func (b *book) newLoan(risk int, borrower int32) loan {
	written, l := b.file.Risks[risk], loan{borrower: borrower, random: fixedLGD}
	spec := written.Marginal
	isRandom := spec.Numbers["lgd_sd"] > 0 && spec.Numbers["exposure"] > 0
	if isRandom {
		l.random = int32(len(b.random))
		lgd, amount := b.randomLGDOf(risk, l)
		l.amount, l.hasTerms = amount, lgd.terms != nil
		b.random, b.randomBorrowers = append(b.random, lgd), append(b.randomBorrowers, borrower)
	}
	switch {
	case spec.Family == jobfile.MigrationFamily:
		l.byRating = credit.LossesByRating(spec.Numbers, b.file.Ratings.Names, b.file.Ratings.Spreads, b.borrowers[borrower].rating)
		for to, loss := range l.byRating {
			l.byRating[to] = loss * cmp.Or(spec.Inflation, 1) * written.Weight
		}
		if isRandom {
			l.byRating[len(l.byRating)-1] = 0
		}
	case !isRandom:
		// The marginal has applied the terms already, unless the loan cannot default in one period, or must.
		var twoValued bool
		if _, l.amount, _, twoValued = b.job.Risks[risk].Loss.Step(); !twoValued {
			l.amount = b.withChanceOfDefault(risk, 1).At(0)
		}
	}
	return l
}

// withChanceOfDefault returns the loss of a risk of the family default, were that its pd.
func (b *book) withChanceOfDefault(risk int, pd float64) *marginals.Loss {
	spec := *b.file.Risks[risk].Marginal
	spec.Rating, spec.Numbers = "", maps.Clone(spec.Numbers)
	delete(spec.Numbers, "hazard")
	delete(spec.Numbers, "horizon")
	spec.Numbers["pd"] = min(pd, 1)
	return lossOf(spec, b.file.Risks[risk].Weight)
}

// lossOf builds a variation on a marginal that the job has validated.
func lossOf(spec marginals.Spec, weight float64) *marginals.Loss {
	marginal, err := marginals.New(spec)
	if err != nil {
		panic(err)
	}
	loss, err := marginals.NewLoss(marginal, weight)
	if err != nil {
		panic(err)
	}
	return loss
}
