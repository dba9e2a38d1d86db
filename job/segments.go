package job

import (
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/results"
)

// segmentNodes lists the segments that have figures of their own, or else those that have only an allocation.
func (j *Job) segmentNodes(measured bool) (nodes []Node) {
	if j.file == nil {
		return nil
	}
	for _, s := range j.file.Segments {
		if s.AllocationOnly != measured {
			nodes = append(nodes, Node{s.Name, results.Segment, Total})
		}
	}
	return nodes
}

func (j *Job) nameSegments(r *doc.Reader, n *names) {
	for _, s := range j.file.Segments {
		if n.kinds[s.Name] != "" {
			j.refuseTaken(r, j.file.Risks[s.Risks[0]].Origin.Place("tag", s.Tag), n, s.Name)
		} else {
			n.kinds[s.Name] = results.Segment
		}
	}
}

// checkSegmentUses refuses what needs the draws of a segment that has only an allocation, and ceding a segment's loss.
func (j *Job) checkSegmentUses(r *doc.Reader, n *names) {
	unmeasured := map[string]string{}
	for _, s := range j.file.Segments {
		if s.AllocationOnly {
			unmeasured[s.Name] = s.Tag
		}
	}
	check := func(at doc.Place, node string) {
		if tag, is := unmeasured[node]; is {
			r.Fail(at, "the tag %s has over %d values, so %s has only an allocation; give the risks that you want measured a tag of their own",
				doc.Quote(tag), jobfile.MaxMeasuredSegments, doc.Quote(node))
		}
	}
	for _, l := range j.file.Layers {
		if check(l.At.Near("of"), l.Of); l.Ceded && n.kinds[l.Of] == results.Segment {
			r.Fail(l.At.Get("ceded"), "a segment cuts across the groups, so a layer's payout cannot be taken off them; cover %s with a treaty", doc.Quote(l.Of))
		}
	}
	for _, l := range j.file.Limits {
		check(l.At.Near("node"), l.Node)
	}
	for _, e := range j.file.Measures.Events {
		for _, node := range e.Nodes {
			check(e.At.Near("nodes"), node)
		}
	}
}

// warnOfTagSpellings finds values of one tag that are likely one typed in two ways.
func (j *Job) warnOfTagSpellings(r *doc.Reader) {
	seen := map[string]bool{}
	for _, s := range j.file.Segments {
		if seen[s.Tag] {
			continue
		}
		seen[s.Tag] = true
		j.warnOfSpellings(r, "tag", func(string) string { return "" }, func(risk *jobfile.Risk) string {
			for _, segment := range risk.Tags {
				if tag, _ := jobfile.TagOf(segment); tag == s.Tag {
					return segment
				}
			}
			return ""
		})
	}
}

// checkChanges holds the rows of a scenario's risks_from against the job's risks.
func checkChanges(r *doc.Reader, n *names, s jobfile.Scenario) {
	taken := unique{}
	for _, change := range s.Rows {
		at := change.Origin.Place("name")
		if change.Name == "" {
			continue
		}
		if kind := n.find(r, at, change.Name); kind != "" && kind != results.Risk {
			r.Fail(at, "%s is not a risk; scale, inflate and multiply act on a group, a segment or the total", doc.Quote(change.Name))
		}
		taken.claim(r, at, change.Name)
	}
}
