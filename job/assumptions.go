package job

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/text"
)

// warnOfAssumptions says where a figure rests on something that the job does not
// state, and by how much. It leaves out what is already true of base, if there is one.
func (j *Job) warnOfAssumptions(r *doc.Reader, base *Job) {
	for _, find := range []func(*Job) []doubt{(*Job).madeUpBodies, (*Job).flatEnds, (*Job).tiedRanks, (*Job).opposedObligors} {
		doubts := find(j)
		if base != nil && doubts != nil {
			known := find(base)
			doubts = slices.DeleteFunc(doubts, func(d doubt) bool {
				return slices.ContainsFunc(known, func(k doubt) bool { return k.risk.Name == d.risk.Name })
			})
		}
		if len(doubts) == 0 {
			continue
		}
		slices.SortStableFunc(doubts, func(a, b doubt) int { return cmp.Compare(b.size, a.size) })
		risks := make([]*jobfile.Risk, len(doubts))
		for i, d := range doubts {
			risks[i] = d.risk
		}
		r.Warn(doubts[0].at, "%s%s", doubts[0].text, likewise(risks))
	}
}

// doubt is one assumption about one risk. Of each kind, the largest is spelled out.
type doubt struct {
	risk *jobfile.Risk
	at   doc.Place
	size float64
	text string
}

// mostDoubted bounds the risks that are examined for each kind, in a book of a million.
const mostDoubted = 200

// tiedRanks finds, in the dependence and in that of each listed group, the pair whose rank correlation ties move furthest from the one given.
func (j *Job) tiedRanks() (doubts []doubt) {
	if j.Dependence.Family != byGroups {
		return j.tiedPair()
	}
	for _, branch := range jobfile.BranchesOf(j) {
		doubts = append(doubts, branch.tiedPair()...)
	}
	return doubts
}

func (j *Job) tiedPair() []doubt {
	d := j.file.Dependence
	if d == nil || d.Key != "tau" && d.Key != "spearman" || j.Dependence.Sampler == nil {
		return nil
	}
	type member struct {
		index int
		correlation.Bands
	}
	var members []member
	for i, risk := range j.Risks[:min(len(j.Risks), mostDoubted)] {
		// The Loss of a group or of an event table only stands in for its distribution.
		if lo, hi := risk.Loss.Range(); lo < hi && risk.Family != byGroups && risk.Family != "event_table" {
			members = append(members, member{i, correlation.BandsOf(risk.Loss)})
		}
	}
	slices.SortStableFunc(members, func(a, b member) int { return cmp.Compare(b.Tied, a.Tied) })

	// Pairs are tried from the most tied, for as long as the work stays small.
	const mostPairs, leastGap = 12, 0.05
	worst, tried := doubt{size: leastGap}, 0
	for k, second := range members {
		for _, first := range members[:k] {
			a, b := j.file.Risks[first.index], j.file.Risks[second.index]
			if !first.Matter() || tried == mostPairs || a.Obligor != "" && a.Obligor == b.Obligor {
				continue
			}
			pair := j.Dependence.Sampler.Pair(first.index, second.index).Flip(j.Risks[first.index].Loss.Falls(), j.Risks[second.index].Loss.Falls())
			if rho, ok := pair.Rho(); ok && math.Abs(rho) < leastGap {
				continue
			}
			tried++
			tau, spearman := correlation.WithTies(pair.CDF, first.Bands, second.Bands)
			given, got := pair.Tau, tau
			if d.Key == "spearman" {
				given, got = pair.Spearman, spearman
			}
			if scores := given(); math.Abs(scores-got) > worst.size {
				worst = doubt{a, d.Place(d.Key), math.Abs(scores - got), fmt.Sprintf(
					"%s holds for the scores, but not for losses that are often equal: those of %s and %s have %.2f where their scores have %.2f; "+
						"to set the correlation of the losses themselves, give pearson with a gaussian or t copula",
					d.Key, doc.Quote(a.Name), doc.Quote(b.Name), got, scores)}
			}
		}
	}
	if worst.risk == nil {
		return nil
	}
	return []doubt{worst}
}

// opposedObligors finds obligors with one risk that loses at a high score and another
// at a low one. A negative weight says that this is meant, as a hedge.
func (j *Job) opposedObligors() (doubts []doubt) {
	const reported = -1
	firsts := map[string]int{}
	for i, written := range j.file.Risks {
		loss := j.Risks[i].Loss
		if written.Obligor == "" || isShort(written) || loss.Marginal().IsTime() || len(doubts) == mostDoubted {
			continue
		}
		if lo, hi := loss.Range(); lo == hi {
			continue
		}
		first, seen := firsts[written.Obligor]
		if !seen {
			firsts[written.Obligor] = i
		}
		if !seen || first == reported || j.Risks[first].Loss.Falls() == loss.Falls() {
			continue
		}
		firsts[written.Obligor] = reported
		high, low := j.Risks[first], j.Risks[i]
		if high.Loss.Falls() {
			high, low = low, high
		}
		level := j.Levels[len(j.Levels)-1]
		lesser := min(high.Loss.ES(level), low.Loss.ES(level))
		doubts = append(doubts, doubt{written, written.Origin.Place("obligor"), lesser, fmt.Sprintf(
			"the risks of the obligor %s share one score, but %s loses when it is high and %s when it is low, so their ES at %s, %s and %s, never come together; "+
				"unless one is a hedge, write %s as its change in value, with weight: -1, so that it too loses at a low score",
			doc.Quote(written.Obligor), doc.Quote(high.Name), doc.Quote(low.Name), text.Level(level),
			text.Amount(high.Loss.ES(level)), text.Amount(low.Loss.ES(level)), doc.Quote(high.Name))})
	}
	return doubts
}
