package job

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// Treaty is reinsurance of some risks. With X the sum, over the year's occurrences or
// for the year as a whole, of min(max(loss − Attach, 0), Limit), it recovers
//
//	Share × min(max(X − AggregateDeductible, 0), AggregateLimit).
//
// The risks, their groups and the total are net of that, and of the reinstatement premium.
type Treaty struct {
	Name   string
	Covers []string // as the job file names them
	// Risks are the places, among the job's risks, of those that the treaty acts on. PassedOver
	// are those that it covers in name only, since it is PerOccurrence and they have no occurrences.
	Risks, PassedOver []int

	PerOccurrence                       bool
	Attach, Limit                       float64 // Limit is +Inf if there is none
	AggregateDeductible, AggregateLimit float64 // the limit follows from any reinstatements, and is +Inf if there is none
	Share                               float64 // 0 in a scenario that drops the treaty
	Reinstatements                      []float64
	Premium                             float64
	Priority                            float64

	// ReinstatementNode names the node of the reinstatement premium. It is empty unless that is paid in some scenario.
	ReinstatementNode string
}

// maxCovered bounds the risks under treaties. Each then has simulated figures, and takes about 80 kB on two workers.
const maxCovered = 20_000

const reinstatementSuffix = "_reinstatement"

// nameTreaties adds the treaties' nodes to the names.
func (j *Job) nameTreaties(r *doc.Reader, n *names) {
	for _, t := range j.file.Treaties {
		n.complete = n.complete && t.Name != ""
		for _, name := range []string{t.Name, j.reinstatementNode(t.Name)} {
			if name != "" && n.kinds[name] != "" {
				j.refuseTaken(r, t.Place("name"), n, name)
				break
			} else if name != "" {
				n.kinds[name] = results.Treaty
			}
		}
	}
}

// reinstatementNode looks at every scenario, since all of them have the same nodes.
func (j *Job) reinstatementNode(treaty string) string {
	paid := slices.ContainsFunc(j.file.Treaties, func(t jobfile.Treaty) bool { return t.Name == treaty && t.WasPaid() })
	for _, s := range j.file.Scenarios {
		for _, e := range s.Treaties.ByName {
			paid = paid || e.Name == treaty && e.Value != nil && e.Value.IsPaid()
		}
	}
	if !paid || treaty == "" {
		return ""
	}
	return treaty + reinstatementSuffix
}

// buildTreaties checks the treaties, and puts them in the order in which they act.
func (j *Job) buildTreaties(r *doc.Reader, n *names) {
	j.Treaties = nil
	var written []jobfile.Treaty
	for _, w := range j.file.Treaties {
		before := r.Failures()
		if w.Broken {
			continue
		}
		t := j.treatyOf(w)
		checkTerms(r, w)
		if j.findCovered(r, n, w, &t); r.Failures() == before {
			j.Treaties, written = append(j.Treaties, t), append(written, w)
		}
	}
	j.checkOverlaps(r, written)
	if !j.lacksLosses() {
		j.checkListed(r)
	}
	slices.SortStableFunc(j.Treaties, func(a, b Treaty) int { return cmp.Compare(a.Priority, b.Priority) })
}

func (j *Job) treatyOf(w jobfile.Treaty) Treaty {
	or := func(given *float64, otherwise float64) float64 { return *cmp.Or(given, &otherwise) }
	t := Treaty{
		Name: w.Name, Covers: w.Covers, PerOccurrence: w.Per == jobfile.PerOccurrence,
		Attach: or(w.Attach, 0), Limit: or(w.Limit, math.Inf(1)),
		AggregateDeductible: or(w.AggregateDeductible, 0), AggregateLimit: or(w.AggregateLimit, math.Inf(1)),
		Share: or(w.Share, 1), Premium: or(w.Premium, 0), Priority: or(w.Priority, 0),
		ReinstatementNode: j.reinstatementNode(w.Name),
	}
	if w.Reinstatements != nil {
		t.Reinstatements = *w.Reinstatements
		t.AggregateLimit = float64(len(t.Reinstatements)+1) * t.Limit
	}
	return t
}

// checkTerms refuses keys that do not go together.
func checkTerms(r *doc.Reader, w jobfile.Treaty) {
	switch {
	case w.Per == "" && (w.Attach != nil || w.Limit != nil):
		r.Fail(w.Place("per"), "the key per is missing; say whether attach and limit act on each claim or event (per: occurrence) or on the year's loss (per: year)")
	case w.Attach == nil && w.Limit == nil && w.Share == nil && w.AggregateDeductible == nil && w.AggregateLimit == nil:
		r.Fail(w.Place("share"), "the treaty has no terms; give it a share, or attach and limit")
	}
	switch {
	case w.Reinstatements == nil:
	case w.Limit == nil:
		r.Fail(w.Place("reinstatements"), "a reinstatement restores the limit, and the treaty has none")
	case w.AggregateLimit != nil:
		r.Fail(w.Place("aggregate_limit"), "reinstatements already set the aggregate limit, to %s; keep one of the two keys",
			doc.Format(float64(len(*w.Reinstatements)+1)**w.Limit))
	case w.IsPaid() && w.Premium == nil:
		r.Fail(w.Place("reinstatements"), "the key premium is missing; a reinstatement's rate is a part of it")
	}
	if w.Per == jobfile.PerYear && w.Limit != nil && w.AggregateDeductible != nil && *w.AggregateDeductible >= *w.Limit {
		r.Fail(w.Place("aggregate_deductible"), "this takes off all that the year's limit of %s lets through, so the treaty can never pay", doc.Format(*w.Limit))
	}
}

// findCovered sets the risks that a treaty acts on, and those that it passes over.
func (j *Job) findCovered(r *doc.Reader, n *names, w jobfile.Treaty, t *Treaty) {
	at, before := w.Place("covers"), r.Failures()
	named, holders := map[string]bool{}, []string(nil)
	for _, name := range w.Covers {
		switch n.find(r, at, name) {
		case "":
		case results.Risk:
			named[name] = true
		case results.Layer, results.Treaty:
			r.Fail(at, "%s is a %s, and a treaty covers risks, groups, segments or the total; priority puts one treaty after another", doc.Quote(name), n.kinds[name])
		default:
			holders = append(holders, name)
		}
	}
	if r.Failures() > before || !n.complete || j.lacksLosses() {
		return
	}
	for i, risk := range j.file.Risks {
		switch {
		case !named[risk.Name] && !slices.ContainsFunc(holders, risk.IsIn):
		case !t.PerOccurrence || j.Risks[i].Occurrences:
			t.Risks = append(t.Risks, i)
		case j.whyNoClaims(i) != "":
			r.Fail(at, "the treaty acts on each claim of %s, %s", doc.Quote(risk.Name), j.whyNoClaims(i))
		default:
			t.PassedOver = append(t.PassedOver, i)
		}
	}
	if len(t.Risks) == 0 && r.Failures() == before {
		r.Fail(at, "the treaty covers nothing: it is per occurrence, and only a compound, an event_table or a year_table has occurrences; for the year's loss of %s, say per: year",
			doc.Listed(w.Covers))
	}
}

// checkOverlaps wants an order for treaties of one risk, and warns where they can recover more than is lost.
// written holds the treaties as j.Treaties does.
func (j *Job) checkOverlaps(r *doc.Reader, written []jobfile.Treaty) {
	over := map[int][]int{} // the treaties of each risk
	for k, t := range j.Treaties {
		for _, risk := range t.Risks {
			over[risk] = append(over[risk], k)
		}
	}
	if len(over) > maxCovered {
		r.Fail(j.file.At.Get("treaties"), "the treaties cover %s risks, and the limit is %s; a ceded layer acts on a group of any size", text.Count(len(over)), text.Count(maxCovered))
		return
	}
	reported := make([]bool, len(written))
	var previous []int
	for _, risk := range slices.Sorted(maps.Keys(over)) {
		treaties, name := over[risk], doc.Quote(j.Risks[risk].Name)
		if len(treaties) < 2 || slices.Equal(treaties, previous) {
			continue
		}
		previous = treaties
		unordered := slices.ContainsFunc(treaties, func(k int) bool { return written[k].Priority == nil })
		for i, k := range treaties {
			switch other := written[treaties[(i+1)%len(treaties)]]; {
			case reported[k]:
			case written[k].Priority == nil:
				reported[k] = true
				r.Fail(written[k].Place("priority"), "the key priority is missing, and %s covers %s too; give equal priorities to treaties that see the same losses (a tower), "+
					"and a higher one to a treaty that sees them net of the other", doc.Quote(other.Name), name)
			case !unordered:
				if together := j.recoverTooMuch(k, treaties); together != nil {
					for _, k := range together {
						reported[k] = true
					}
					r.Warn(written[k].Place("priority"), "the treaties %s have one priority, so they see the same losses of %s, and together can recover more than is lost", j.treatyNames(together), name)
				}
			}
		}
	}
}

// recoverTooMuch returns those of a risk's treaties that pay beside treaty k at its attachment, if their shares come to more than 1.
// Bands can be told apart only if they are of the same losses: one per year and one per occurrence, or two of different risks, can both be reached.
func (j *Job) recoverTooMuch(k int, treaties []int) (together []int) {
	t, share := j.Treaties[k], 0.0
	for _, other := range treaties {
		o := j.Treaties[other]
		sameLosses := o.PerOccurrence == t.PerOccurrence && slices.Equal(o.Risks, t.Risks)
		apart := sameLosses && (o.Attach > t.Attach || t.Attach-o.Attach >= o.Limit*(1-1e-9))
		if o.Priority == t.Priority && o.Share > 0 && !apart {
			share, together = share+o.Share, append(together, other)
		}
	}
	if share > 1+1e-9 {
		return together
	}
	return nil
}

func (j *Job) treatyNames(treaties []int) string {
	names := make([]string, len(treaties))
	for i, k := range treaties {
		names[i] = doc.Quote(j.Treaties[k].Name)
	}
	return strings.Join(names, " and ")
}

// reinsured reports whether any treaty acts in this scenario.
func (j *Job) reinsured() bool {
	return slices.ContainsFunc(j.Treaties, func(t Treaty) bool { return t.Share > 0 })
}

// warnOfLayersOnClaims finds a ceded layer that was likely meant for each claim.
func (j *Job) warnOfLayersOnClaims(r *doc.Reader) {
	for _, l := range j.file.Layers {
		if !l.Ceded || l.Attach <= 0 {
			continue
		}
		// A group is meant per claim only if it has nothing but claims.
		under := slices.DeleteFunc(slices.Clone(j.file.Risks), func(risk *jobfile.Risk) bool { return risk.Name != l.Of && !risk.IsIn(l.Of) })
		if !slices.ContainsFunc(under, func(risk *jobfile.Risk) bool { return risk.Table == nil && risk.Marginal.Frequency == nil }) {
			r.Warn(l.At, "the layer acts on the year's sum of %s, not on each claim or event; for that, list it under treaties with per: occurrence (or with per: year, if the sum is meant)", doc.Quote(l.Of))
		}
	}
}
