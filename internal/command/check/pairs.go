package check

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// mostPaired bounds the risks whose pairs are looked at: a million have 5e11.
const mostPaired = 50

// pair is the dependence of two losses. Where a loss falls as its score rises, the
// score has been turned over.
type pair struct {
	copula.Pair
	a, b     string
	ties     [2]correlation.Bands
	tails    copula.Tails
	strength float64
	others   int // the pairs that this one stands for
}

type pairs struct {
	job *job.Job
	all []pair
}

func pairsOf(j *job.Job, s sizes) pairs {
	p, risks, written := pairs{job: j}, s.largest(mostPaired), jobfile.Of(j).Risks
	bands := map[int]correlation.Bands{}
	for _, i := range risks {
		bands[i] = correlation.BandsOf(j.Risks[i].Loss)
	}
	for k, a := range risks {
		for _, b := range risks[k+1:] {
			if obligor := written[a].Obligor; obligor != "" && obligor == written[b].Obligor {
				continue // one score, whatever the copula
			}
			losses := j.Dependence.Sampler.Pair(a, b).Flip(j.Risks[a].Loss.Falls(), j.Risks[b].Loss.Falls())
			p.all = append(p.all, pair{
				Pair: losses, a: j.Risks[a].Name, b: j.Risks[b].Name, ties: [2]correlation.Bands{bands[a], bands[b]},
				tails: losses.Tails(), strength: p.strength(losses),
			})
		}
	}
	return p
}

// strength is whichever measure is cheap for the copula, as every pair needs it.
func (p pairs) strength(losses copula.Pair) float64 {
	if rho, ok := losses.Rho(); ok {
		return rho
	}
	if p.job.Dependence.Family == "empirical" {
		return losses.Spearman()
	}
	return losses.Tau()
}

// kinds returns the first pair of each set with the same figures, which counts the others.
func (p pairs) kinds() []pair {
	ownShapes := slices.ContainsFunc(jobfile.Of(p.job).Risks, func(r *jobfile.Risk) bool { return r.DF != 0 || r.Skew != 0 })
	if ownShapes || p.job.Dependence.Family == "empirical" {
		return p.all // their strength does not settle the other figures
	}
	var kinds []pair
	for _, q := range p.all {
		if i := slices.IndexFunc(kinds, q.like); i >= 0 {
			kinds[i].others++
		} else {
			kinds = append(kinds, q)
		}
	}
	return kinds
}

func (p pair) like(q pair) bool {
	sameTies := !p.tied() && !q.tied() || p.ties[0].Tied == q.ties[0].Tied && p.ties[1].Tied == q.ties[1].Tied
	return p.strength == q.strength && p.tails == q.tails && (sameTies || p.strength == 0)
}

// tied reports whether the losses are so often equal that their rank correlations are not the scores'.
func (p pair) tied() bool { return p.ties[0].Matter() || p.ties[1].Matter() }

// ranks returns the losses' Kendall's tau and Spearman's rho, as they are shown.
func (p pair) ranks() (tau, spearman string) {
	if !p.tied() {
		return coefficient(p.Tau()), coefficient(p.Spearman())
	}
	t, s := correlation.WithTies(p.CDF, p.ties[0], p.ties[1])
	if math.IsNaN(t) || math.IsInf(t, 0) { // a constant has no ranks
		return "", ""
	}
	return text.Fixed(t, 2), text.Fixed(s, 2)
}

func (p pairs) sheet(ctx context.Context, most int) (findings.Sheet, error) {
	const tails = "tail dependence"
	sheet := findings.Sheet{Title: "Dependence between the losses", Subject: "pair", Columns: []findings.Column{
		{Heading: "rho"}, {Heading: "tau"}, {Heading: "Spearman"},
		{Heading: "large losses", Over: tails}, {Heading: "small losses", Over: tails}, {Heading: "such pairs"},
	}}
	if len(p.job.Risks) > mostPaired {
		sheet.Note = fmt.Sprintf("Only pairs among the %d largest risks are looked at. ", mostPaired)
	}
	shown, kinds := p.all, p.kinds()
	if len(shown) > most || len(kinds) == 1 {
		shown = findings.Largest(kinds, most, func(q pair) float64 { return math.Abs(q.strength) })
		sheet.Note += cutShort(len(shown), len(kinds), "strongest")
		if slices.ContainsFunc(shown, func(q pair) bool { return q.others > 0 }) {
			sheet.Note += `One row stands for all pairs with the same figures, and "such pairs" counts them. `
		}
	}
	sheet.Note += "Tail dependence is the chance that one loss is extreme given that the other is, for ever rarer events."
	sheet.Rows = make([]findings.Row, len(shown))
	err := parallel.Each(ctx, len(shown), func(int, int) {}, func(i int) { sheet.Rows[i] = shown[i].row() })
	if len(shown) > 0 && sheet.Rows[0].Cells[0].Text != "" {
		sheet.Note += " Rho is the copula's parameter, not the Pearson correlation."
	}
	if slices.ContainsFunc(shown, pair.tied) {
		sheet.Note += " Tau and Spearman allow for losses that are often equal, and so differ from those of the scores."
	}
	return sheet, err
}

func (p pair) row() findings.Row {
	const pairWidth = 34 // with the comma, that of a column of names
	rho, others := "", ""
	if value, ok := p.Rho(); ok {
		rho = coefficient(value)
	}
	if p.others > 0 {
		others = text.Count(p.others + 1)
	}
	a, b := text.Safe(p.a), text.Safe(p.b)
	a = text.Shorten(a, max(pairWidth/2, pairWidth-text.Width(b)))
	name := a + ", " + text.Shorten(b, pairWidth-text.Width(a))
	tau, spearman := p.ranks()
	return row(name, rho, tau, spearman, coefficient(p.tails.Upper), coefficient(p.tails.Lower), others)
}
