package job

import (
	"slices"
	"strconv"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// maxEventNodes bounds the nodes of all events together, after wildcards.
const maxEventNodes = 5_000_000

func (j *Job) buildEvents(r *doc.Reader, n *names) {
	taken, count := unique{}, 0
	for _, written := range j.file.Measures.Events {
		if !written.Sound() {
			continue
		}
		taken.claim(r, written.At.Get("name"), written.Name)
		nodes := j.expandNodes(r, n, written)
		if count += len(nodes); count > maxEventNodes {
			r.Fail(written.At, "the events name more than %d nodes in all, which is the limit", maxEventNodes)
			return
		}
		if nodes == nil || !n.complete {
			continue
		}
		e := Event{Name: written.Name, Nodes: nodes, Level: written.Level, Lower: written.Tail == "lower", AtLeast: len(nodes)}
		e.AnyPeriod = written.When == "any" && j.Periods > 1
		if written.AtLeast > uint64(len(nodes)) {
			r.Fail(written.At.Get("at_least"), "got %d, and the event has only %s", written.AtLeast, text.Counted(len(nodes), "node"))
		} else if written.AtLeast > 0 {
			e.AtLeast = int(written.AtLeast)
		}
		if e.Lower && e.Level != 0 && risk.Complement(e.Level) == 1 {
			r.Fail(written.At.Get("level"), "got %v, and 1 − level rounds to 1; with tail: lower the level must be at least 1e-16", e.Level)
		}
		key := "above"
		if e.Amounts = written.Above; written.Below != nil {
			key, e.Amounts, e.Lower = "below", written.Below, true
		}
		if len(e.Amounts) == 1 {
			e.Amounts = slices.Repeat(e.Amounts, len(nodes))
		} else if e.Amounts != nil && len(e.Amounts) != len(nodes) {
			r.Fail(written.At.Get(key), "got %d amounts for %s; give one for all, or one for each", len(e.Amounts), text.Counted(len(nodes), "node"))
		}
		j.Events = append(j.Events, e)
	}
}

// expandNodes writes out an event's wildcards. It returns nil after a problem.
func (j *Job) expandNodes(r *doc.Reader, n *names, e jobfile.Event) (nodes []string) {
	before := r.Failures()
	seen := map[string]bool{}
	for i, pattern := range e.Nodes {
		at := e.At.Near("nodes", strconv.Itoa(i))
		for _, name := range j.matching(r, at, n, pattern) {
			if seen[name] {
				r.Fail(at, "the event names %s twice", doc.Quote(name))
				return nil
			}
			seen[name], nodes = true, append(nodes, name)
		}
	}
	if r.Failures() > before {
		return nil
	}
	return nodes
}

func (j *Job) matching(r *doc.Reader, at doc.Place, n *names, pattern string) (matches []string) {
	group, wild := strings.CutSuffix(pattern, "/*")
	if pattern == "*" {
		group, wild = Total, true
	}
	if !wild || n.kinds[pattern] != "" {
		n.find(r, at, pattern)
		return []string{pattern}
	}
	if kind := n.find(r, at, group); kind == results.Risk || kind == results.Layer {
		r.Fail(at, "%s is a %s, and /* goes after a group", doc.Quote(group), kind)
	}
	for _, written := range j.file.Risks {
		if written.IsIn(group) {
			matches = append(matches, written.Name)
		}
	}
	return matches
}
