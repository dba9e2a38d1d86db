package compare

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

func (p *page) writeFigures() {
	moved := false
	for move := range p.moves() {
		moved = moved || move.Status != Same
	}
	if !moved {
		p.WriteString("\nEvery figure is the same.\n")
		p.writeLimits()
		return
	}
	unit := ""
	if p.B.Unit != "" {
		unit = " (" + p.B.Unit + ")"
	}
	headline := []string{results.Mean, results.SD, results.VaR, results.ES, results.Capital, results.Diversification}
	total := only(p.Measures, func(f *Figure) bool {
		return f.Scenario == results.Base && f.Node == job.Total && slices.Contains(headline, f.Measure)
	})
	p.writeMoves("Total"+unit, total, len(total), func(f *Figure) string { return findings.Label(f.Measure, f.Level) })
	p.writeLeading(total)
	p.writeEvents()
	p.writeLimits()
	p.WriteString("\nNoise is half the width of the change's 95% interval. ")
	if p.SharedNoise {
		p.WriteString("The runs have one seed, so it\ncounts only the simulation error that they do not share.\n")
	} else {
		p.WriteString("The runs count as independent,\nso about one figure in twenty passes it by chance.\n")
	}
}

func only[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// leadingLevel returns the total's figures at the highest level that both runs
// have with enough draws beyond it, or else at the lowest. They go by measure.
func (p *page) leadingLevel(total []*Figure) map[string]*Figure {
	const enoughDraws = 99.5 // a hundred, less rounding
	beyond := func(level float64) float64 {
		return min(findings.PlainDraws(p.A.manifest, level), findings.PlainDraws(p.B.manifest, level)) * (1 - level)
	}
	level := 0.0
	for _, f := range total {
		if f.Measure == results.VaR && f.Change != nil && (level == 0 || beyond(*f.Level) > enoughDraws) {
			level = *f.Level
		}
	}
	figures := map[string]*Figure{}
	for _, f := range total {
		if f.Level != nil && *f.Level == level && f.Change != nil {
			figures[f.Measure] = f
		}
	}
	return figures
}

// writeLeading explains the move of capital, or of VaR where the mean does not
// exist. ES follows, since its shares rest on more draws and are steadier.
func (p *page) writeLeading(total []*Figure) {
	figures := p.leadingLevel(total)
	lead := cmp.Or(figures[results.Capital], figures[results.VaR])
	if lead == nil {
		return
	}
	label := findings.Label(lead.Measure, lead.Level)
	if parts := only(p.sharesIn(lead), isTopLevel); slices.ContainsFunc(parts, isGroup) {
		p.writeShares(lead, "group", parts)
	}
	p.writeTags(lead)
	for _, whole := range []*Figure{lead, figures[results.ES]} {
		if whole != nil {
			p.writeShares(whole, "risk", only(p.sharesIn(whole), isLeaf))
		}
	}

	own := only(p.Measures, lead.movedBelow)
	largest := findings.Largest(own, mostRows, func(f *Figure) float64 { return math.Abs(orZero(f.B) - orZero(f.A)) })
	p.writeMoves("Stand-alone "+label, largest, len(own), func(f *Figure) string { return f.Node })

	stressed := only(p.Measures, func(f *Figure) bool {
		return f.key() == key{f.Scenario, job.Total, lead.Measure, *lead.Level} && f != lead
	})
	p.writeMoves("The total's "+label+" by scenario", stressed[:min(len(stressed), mostEdits)], len(stressed), func(f *Figure) string { return f.Scenario })
}

// movedBelow reports whether other is the same figure of another node, and moved.
func (f *Figure) movedBelow(other *Figure) bool {
	return other.Node != f.Node && other.Status != Same && other.key() == key{f.Scenario, other.Node, f.Measure, *f.Level}
}

func (p *page) sharesIn(whole *Figure) []*Contribution {
	return only(p.Allocation, func(c *Contribution) bool { return whole.movedBelow(&c.Figure) })
}

func isGroup(c *Contribution) bool { return c.Kind == results.Group }

func isTopLevel(c *Contribution) bool { return c.parent == job.Total && c.Kind != results.Segment }

func isLeaf(c *Contribution) bool { return c.Kind != results.Group && c.Kind != results.Segment }

// writeTags gives each of the first tags a table of its own. A tag splits the
// same risks as the groups and the other tags do, so one table would count them twice.
func (p *page) writeTags(lead *Figure) {
	const mostTags = 3
	var tags []string
	segments := map[string][]*Contribution{}
	for _, c := range p.sharesIn(lead) {
		if c.Kind != results.Segment {
			continue
		}
		tag, _ := jobfile.TagOf(c.Node)
		if segments[tag] == nil {
			tags = append(tags, tag)
		}
		segments[tag] = append(segments[tag], c)
	}
	for _, tag := range tags[:min(len(tags), mostTags)] {
		p.writeShares(lead, tag, segments[tag])
	}
}

// newMoveTable starts a table of moves with one column of the caller's after the change.
func newMoveTable(extra string) *text.Table {
	return text.NewTable(text.Names(""), text.Right("A"), text.Right("B"), text.Right("change"), text.Right(extra), text.Right("noise"), text.Left(""))
}

func (p *page) writeMoves(title string, figures []*Figure, all int, name func(*Figure) string) {
	var values []float64
	for _, f := range figures {
		values = append(values, orZero(f.A), orZero(f.B))
	}
	t, scale := newMoveTable(""), text.ScaleOf(values...)
	for _, f := range figures {
		f.addTo(t, name(f), f.growth(), scale.Amount)
	}
	p.section(title, t, len(figures), all)
}

// writeShares shows the largest moves, and the rest in one row so that the column adds up.
func (p *page) writeShares(lead *Figure, by string, shares []*Contribution) {
	t, scale := newMoveTable("of the move"), text.ScaleOf(*lead.A, *lead.B)
	largest := findings.Largest(shares, mostRows, func(c *Contribution) float64 { return math.Abs(orZero(c.Change)) })
	part := func(change float64) string {
		if lead.Status == Same {
			return ""
		}
		return findings.Share(change, *lead.Change)
	}
	var rest float64
	for _, c := range shares {
		rest += orZero(c.Change)
	}
	for _, c := range largest {
		c.addTo(t, c.Node, part(orZero(c.Change)), scale.Amount)
		rest -= orZero(c.Change)
	}
	if others := len(shares) - len(largest); others > 0 {
		t.Row(text.Counted(others, "other"), "", "", text.Signed(scale.Amount(rest)), part(rest))
	}
	p.section("Contributions to the total's "+findings.Label(lead.Measure, lead.Level)+", by "+by, t, len(shares), len(shares))
}

func (p *page) writeEvents() {
	events := only(p.Exceedance, func(e *Event) bool { return e.Scenario == results.Base })
	t := newMoveTable("")
	for _, e := range events[:min(len(events), mostRows)] {
		e.addTo(t, e.Name, e.growth(), text.Percent)
	}
	p.section("Probabilities of events", t, mostRows, len(events))
}

// writeLimits shows the limits that are breached in B or whose standing changed.
func (p *page) writeLimits() {
	limits := only(p.Limits, func(l Limit) bool { return l.Status != Same || *l.BreachedB })
	t := text.NewTable(text.Names(""), text.Left(""), text.Names(""), text.Left("A"), text.Left("B"))
	standing := func(value, most *float64, breached *bool) string {
		switch {
		case most == nil:
			return "no limit"
		case value == nil:
			return "breached: " + findings.NotFinite
		case *breached:
			return "breached: " + text.Amount(*value) + " > " + text.Number(*most)
		}
		return text.Amount(*value) + " <= " + text.Number(*most)
	}
	for _, l := range limits[:min(len(limits), mostRows)] {
		t.Row(l.Node, findings.Label(l.Measure, l.Level), l.Scenario, standing(l.A, l.MaxA, l.BreachedA), standing(l.B, l.MaxB, l.BreachedB))
	}
	p.section("Limits", t, mostRows, len(limits))
}
