package findings

import (
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// SimulatedMark goes before a simulated figure wherever exact ones stand beside it.
const SimulatedMark = "~"

const (
	// A share is rough if its interval reaches further than this part of it. Two
	// shares that overlap within less are simply about equal.
	roughShare = 0.1
	// An error under this part of the largest share in its list or tree changes no ranking that matters.
	negligibleError = 0.01
)

// Marked is Text with SimulatedMark before a figure that comes from the draws.
func (f Figure) Marked(scale text.Scale) string {
	if f.Known && f.Method == results.Simulated {
		return SimulatedMark + f.Text(scale)
	}
	return f.Text(scale)
}

// withMethod writes the figure for a sentence: "1,142.1 (exact)", or "174.4 [173.9, 174.9]".
func (f Figure) withMethod(scale text.Scale) string {
	if !f.Known || f.Method == "" {
		return f.Text(scale)
	}
	if f.Bounded {
		return f.Text(scale) + " " + f.Interval(scale)
	}
	return f.Text(scale) + " (" + string(f.Method) + ")"
}

// Overlaps reports whether the draws leave open which of two figures is larger.
func (f Figure) Overlaps(other Figure) bool {
	return f.Bounded && other.Bounded && f.Low < other.High && other.Low < f.High
}

// explainMarks adds a sentence to the note of a sheet in which some figure is marked.
func (s *Sheet) explainMarks(sentence string) {
	marked := func(c Cell) bool { return strings.HasPrefix(c.Text, SimulatedMark) }
	if slices.ContainsFunc(s.Rows, func(row Row) bool { return slices.ContainsFunc(row.Cells, marked) }) {
		s.addNote(sentence)
	}
}

func (s *Sheet) addNote(sentence string) {
	s.Note = strings.TrimSpace(strings.TrimSpace(s.Note) + " " + sentence)
}

// tooNoisyToRank returns those of some nodes whose share is rough and could change places with
// that of a rival, and the largest of their errors.
func tooNoisyToRank(measure string, nodes []*Node, rivals func(*Node) []*Node) (noisy []*Node, worst float64) {
	largest := 0.0
	for _, n := range nodes {
		largest = max(largest, math.Abs(n.Allocated(measure).Value))
	}
	for _, n := range nodes {
		f := n.Allocated(measure)
		side := max(f.High-f.Value, f.Value-f.Low)
		if side <= roughShare*math.Abs(f.Value) {
			continue
		}
		overlaps := func(rival *Node) bool { return rival != n && f.Overlaps(rival.Allocated(measure)) }
		if side > negligibleError*largest && slices.ContainsFunc(rivals(n), overlaps) {
			noisy, worst = append(noisy, n), max(worst, side)
		}
	}
	return noisy, worst
}

// noteNoise says which of the shares on a sheet cannot be ranked. A node of the tree is
// ranked among its parent's parts, and one in the list of the largest risks among all risks.
func (r *Run) noteNoise(sheet *Sheet, inTree, listed []*Node) {
	const named = 4
	parts := map[*Node][]*Node{}
	for _, n := range inTree {
		parts[n.parent] = append(parts[n.parent], n)
	}
	var risks []*Node
	if len(listed) > 0 {
		risks = r.Select(results.Risk)
	}
	var findings []string
	advice := "More draws would settle it."
	if !r.manifest.IsWeighted() {
		advice = "More draws, or sampling: tail, would settle it."
	}
	for _, measure := range []string{r.Basis(), results.ES} {
		noisy, worst := tooNoisyToRank(measure, inTree, func(n *Node) []*Node { return parts[n.parent] })
		noisyRisks, worstOfRisks := tooNoisyToRank(measure, listed, func(*Node) []*Node { return risks })
		noisy, worst = append(noisy, noisyRisks...), max(worst, worstOfRisks)
		if len(noisy) == 0 {
			if measure == results.ES && r.Total(measure).Known {
				advice = "Rank by allocated ES, which is steadier."
			}
			continue
		}
		names := make([]string, len(noisy))
		for i, n := range noisy {
			names[i] = text.Shorten(n.Name(), 30)
		}
		findings = append(findings, "the allocated "+Label(measure, nil)+" of "+text.List(names, named)+", which may be off by up to "+r.Scale.Amount(worst))
	}
	if findings != nil {
		sheet.addNote("Too noisy to rank: " + strings.Join(findings, "; ") + ". " + advice)
	}
}
