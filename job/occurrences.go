package job

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/catalogue"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

const (
	// maxOccurrences bounds the mean number a year of a risk's claims or events. At about
	// 2 ns each, a million years of so many take under a minute of one core.
	maxOccurrences = 20_000
	// maxListed bounds the mean number a year of the claims that reach a treaty, and of the
	// events, over all risks. Each worker holds those of 512 years, in about 50 bytes each.
	maxListed = 10_000
)

// buildCatalogues joins the risks that are catastrophe tables, and gives each its loss. What base has already is kept.
func (j *Job) buildCatalogues(r *doc.Reader, base *Job) {
	var order []string
	members := map[string][]catalogue.Member{}
	for i, w := range j.file.Risks {
		if w.Table == nil || w.Broken {
			continue
		}
		if isShort(w) {
			r.Fail(w.Origin.Place("weight"), "weight is %s; a catastrophe table takes none below 0, and a cover against it is a treaty", doc.Format(w.Weight))
			continue
		}
		name := w.Table.Catalogue
		if members[name] == nil {
			order = append(order, name)
		} else if first := j.file.Risks[members[name][0].Risk]; first.Obligor != w.Obligor {
			r.Fail(w.Origin.Place("obligor"), "%s and %s have the catalogue %s, and so one score, but not the same obligor", doc.Quote(first.Name), doc.Quote(w.Name), doc.Quote(name))
		}
		members[name] = append(members[name], catalogue.Member{
			Risk: i, Name: w.Name, Table: w.Table,
			LossFactor: w.Weight * cmp.Or(w.Marginal.Inflation, 1), RateFactor: w.Marginal.Numbers[jobfile.RateFactor],
		})
	}
	j.file.Catalogues = nil
	for _, name := range order {
		if c := base.catalogueOf(members[name]); c != nil {
			j.file.Catalogues = append(j.file.Catalogues, c)
			for _, risk := range c.Risks {
				j.Risks[risk].Loss = base.Risks[risk].Loss
			}
		} else if c := j.joinCatalogue(r, name, members[name]); c != nil {
			j.file.Catalogues = append(j.file.Catalogues, c)
		}
	}
}

// catalogueOf returns the job's catalogue of exactly these members, if it has one. The job may be nil.
func (j *Job) catalogueOf(members []catalogue.Member) *catalogue.Catalogue {
	if j == nil {
		return nil
	}
	for _, c := range j.file.Catalogues {
		if slices.Equal(c.Members, members) {
			return c
		}
	}
	return nil
}

func (j *Job) joinCatalogue(r *doc.Reader, name string, members []catalogue.Member) *catalogue.Catalogue {
	at := j.file.Risks[members[len(members)-1].Risk].Origin.Place("marginal")
	c, err := catalogue.Join(name, members)
	if err != nil {
		r.Fail(at, "in the catalogue %s, %v", doc.Quote(name), err)
		return nil
	}
	if rate := c.Rate(); rate > maxListed {
		r.Fail(at, "the catalogue %s has %s events a year, and the limit is %s", doc.Quote(name), text.Number(rate), text.Count(maxListed))
		return nil
	}
	if a, b, found := catalogue.Overlap(members); found {
		r.Warn(at, "%s and %s take the same losses from their file, which so count twice; where gives each its own rows", doc.Quote(a), doc.Quote(b))
	}
	for k, spec := range lossesOf(c) {
		m, err := marginals.New(spec)
		if err == nil {
			j.Risks[c.Risks[k]].Loss, err = marginals.NewLoss(m, 1)
		}
		if err != nil {
			r.Fail(j.file.Risks[c.Risks[k]].Origin.Place("marginal"), "the table's annual loss is out of range: %v", err)
		}
	}
	return c
}

// lossesOf describes the annual loss of each risk of a catalogue. That of an event table has no
// closed form, so a gamma with its exact mean and standard deviation stands in for it.
func lossesOf(c *catalogue.Catalogue) (specs []marginals.Spec) {
	if c.Family == catalogue.YearTable {
		for _, o := range c.Annual() {
			specs = append(specs, marginals.Spec{Family: "discrete", Lists: map[string][]float64{"values": o.Values, "probabilities": o.Probabilities}})
		}
		return specs
	}
	means, variances := c.Moments()
	for k, mean := range means {
		spec := marginals.Spec{Family: "gamma", Numbers: map[string]float64{"mean": mean, "sd": math.Sqrt(variances[k])}}
		if variances[k] > 1e5*mean*mean { // A gamma's cv stops at 1,000.
			spec.Family = "lognormal"
		}
		if mean == 0 {
			spec = marginals.Spec{Family: "constant", Numbers: map[string]float64{"value": 0}}
		}
		specs = append(specs, spec)
	}
	return specs
}

// markOccurrences says which risks are simulated claim by claim or event by event. A scenario
// does so wherever base does, so that the two have the same years.
func (j *Job) markOccurrences(r *doc.Reader, base *Job) {
	perOccurrence := func(t jobfile.Treaty) bool { return t.Per == jobfile.PerOccurrence }
	wanted := j.file.Measures.Occurrence || len(j.file.Catalogues) > 0 || slices.ContainsFunc(j.file.Treaties, perOccurrence)
	if !wanted && (base == nil || !base.hasOccurrences()) {
		return
	}
	j.Risks = slices.Clone(j.Risks) // which may be base's
	for i, w := range j.file.Risks {
		if j.Risks[i].Loss == nil {
			continue
		}
		isCompound, reason := w.Marginal.Frequency != nil && !isShort(w), j.whyNoClaims(i)
		j.Risks[i].Occurrences = w.Table != nil || isCompound && reason == ""
		if reason != "" {
			r.Warn(w.Origin.Place("marginal"), "var_occurrence and es_occurrence leave out the claims of %s, %s", doc.Quote(w.Name), reason)
		}
	}
	if j.file.Measures.Occurrence && base == nil && !j.hasOccurrences() && !j.lacksLosses() {
		r.Fail(j.file.At.Near("measures", "occurrence"), "no risk has occurrences; only a compound, an event_table or a year_table does")
	}
}

func (j *Job) hasOccurrences() bool {
	return slices.ContainsFunc(j.Risks, func(risk Risk) bool { return risk.Occurrences })
}

// whyNoClaims says why a compound cannot be simulated claim by claim. It is empty if it can, and for any other risk.
func (j *Job) whyNoClaims(risk int) string {
	w := j.file.Risks[risk]
	if w.Marginal.Frequency == nil || isShort(w) {
		return ""
	}
	count, _, ok := w.Claims()
	switch {
	case !ok:
		return "whose terms act on the year's sum and belong to no one claim; put them on its severity, or write them as a treaty per: year"
	case count.Mean() > maxOccurrences:
		return "which has " + text.Number(count.Mean()) + " a year, and the limit is " + text.Count(maxOccurrences) +
			"; give its large claims a compound of their own, and the rest a marginal such as a gamma"
	}
	return ""
}

// checkListed refuses a programme that would have to look at too many occurrences one by one.
func (j *Job) checkListed(r *doc.Reader) {
	var listed float64
	for _, c := range j.file.Catalogues {
		listed += c.Rate()
	}
	lowest := map[int]float64{} // attachment, by risk
	for _, t := range j.Treaties {
		for _, risk := range t.Risks {
			if attach, known := lowest[risk]; t.PerOccurrence && t.Share > 0 && (!known || t.Attach < attach) {
				lowest[risk] = t.Attach
			}
		}
	}
	for risk, w := range j.file.Risks {
		if attach, covered := lowest[risk]; covered && w.Table == nil {
			count, size, _ := w.Claims()
			listed += count.Mean() * size.Above(attach)
		}
	}
	if listed > maxListed {
		r.Fail(j.file.At.Near("treaties"), "%s claims and events a year reach a treaty per occurrence or come from a table, and the limit is %s; "+
			"a share of every claim is a plain share, without per", text.Number(listed), text.Count(maxListed))
	}
}

// Describe words a risk's marginal, as in "lognormal(mu 2, sigma 0.4) x -300" or "event_table(5,000 rows)".
func (j *Job) Describe(risk int) string {
	if j.file == nil || j.file.Risks[risk].Table == nil {
		return j.Risks[risk].Loss.String()
	}
	w := j.file.Risks[risk]
	description := w.Table.String()
	if factor := w.Weight * cmp.Or(w.Marginal.Inflation, 1); factor != 1 {
		description += " x " + text.Number(factor)
	}
	if factor, ok := w.Marginal.Numbers[jobfile.RateFactor]; ok && factor != 1 {
		description += " with rates x " + text.Number(factor)
	}
	return description
}

// holdsOccurrences reports whether a node is a risk with occurrences, or sums one.
func (j *Job) holdsOccurrences(node string) bool {
	for i, w := range j.file.Risks {
		if j.Risks[i].Occurrences && (w.Name == node || w.IsIn(node)) {
			return true
		}
	}
	return false
}

// checkTableChange refuses a scenario's keys for a catastrophe table that do not give a whole marginal.
func (j *Job) checkTableChange(r *doc.Reader, change doc.Entry[jobfile.RiskKeys]) {
	if m := change.Value.Marginal; m == nil || m.Family != "" || change.Value.Broken {
		return
	}
	if slices.ContainsFunc(j.file.Risks, func(w *jobfile.Risk) bool { return w.Name == change.Name && w.Table != nil }) {
		r.Fail(change.At.Near("marginal"), "%s is a catastrophe table, which a scenario replaces whole, with its family; scale acts on its losses, and multiply on an event_table's rate", doc.Quote(change.Name))
	}
}
