package engine

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/occurrence"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/treaty"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// reinsurance is the part of a model that follows claims and events through the treaties.
type reinsurance struct {
	occurrences   *occurrence.Plan
	gross         *source.Plan // the stages before the treaties
	treatyColumns map[int]int  // the source column of each of the treaties' nodes
	extras        []tally.Extra
}

// addReinsurance adds the last two stages: the risks that have occurrences, and then the treaties.
func (m *model) addReinsurance() {
	m.occurrences = m.engine.occurrences.NewPlan(m.Job)
	m.sources.Add(m.occurrences.Stage())
	if m.gross = m.sources; len(m.Job.Treaties) == 0 && len(m.occurrences.Models) == 0 {
		return
	}
	m.gross = m.sources.SoFar()
	programme := treaty.NewProgramme(m.Job, m.occurrences, m.sources)
	m.treatyColumns = map[int]int{}
	for i, t := range m.Job.Treaties {
		node, columns := m.tree.Index[t.Name], programme.Treaties[i]
		m.treatyColumns[node] = columns.Recovery
		if t.ReinstatementNode != "" {
			m.treatyColumns[m.tree.Index[t.ReinstatementNode]] = columns.Premium
		}
		m.extras = append(m.extras, tally.Extra{Kind: tally.Attached, Of: node, Column: columns.Attached}, tally.Extra{Kind: tally.Exhausted, Of: node, Column: columns.Exhausted})
	}
	for risk, node := range m.tree.RiskNodes {
		if programme.Covers(risk) && !m.conditioned {
			m.extras = append(m.extras, tally.Extra{Kind: tally.Ceded, Of: node, Column: programme.Ceded(risk)})
		}
	}
	for node := range m.tree.Nodes {
		if risks := m.risksWithOccurrences(node); risks != nil {
			column := programme.Largest(risks)
			m.sources.KeepLargest(column)
			extra := tally.Extra{Kind: tally.Largest, Of: node, Column: column}
			if m.tree.Nodes[node].IsRisk() && !programme.Covers(risks[0]) && !m.conditioned && m.Job.Periods <= 1 {
				extra.Law = func() source.Distribution { return m.occurrences.LawOfLargest(risks[0]) }
			}
			m.extras = append(m.extras, extra)
		}
	}
	m.sources.Add(programme.Stage())
}

// risksWithOccurrences lists those of them that a node is, or sums.
func (m *model) risksWithOccurrences(node int) (risks []int) {
	n := &m.tree.Nodes[node]
	if n.IsRisk() && m.Job.Risks[n.Risk].Occurrences {
		return []int{n.Risk}
	}
	if n.IsRisk() || n.Kind == results.Layer || n.Kind == results.Treaty {
		return nil
	}
	for _, model := range m.occurrences.Models {
		for _, risk := range model.Risks {
			if jobfile.Of(m.Job).Risks[risk].IsIn(n.Name) {
				risks = append(risks, risk)
			}
		}
	}
	return risks
}

// treeOf returns the base scenario's tree, with the terms that a scenario gives the layers.
func (e *Engine) treeOf(j *job.Job) *tree.Tree {
	if slices.Equal(j.Layers, e.job.Layers) {
		return e.tree
	}
	relayered := *e.job
	relayered.Layers = j.Layers
	return tree.New(&relayered)
}

// visitExtras shows visit the extras of the latest block, by their places in a tally. That of the second pass has none.
func (s *simulator) visitExtras(extras []tally.Extra, t *tally.Tally, visit tree.Visitor) {
	nodes := len(s.walker.Tree.Nodes)
	for k, extra := range extras[:len(t.Nodes)-nodes] {
		if extra.Kind == tally.OnTheWay { // These come last, and have been visited.
			return
		}
		if s.extra == nil {
			s.extra = kernel.NewColumns(1).At(0)
		}
		s.stack.Fill(extra.Column, s.extra)
		visit(nodes+k, s.extra)
	}
}

// throughTreaties passes the error of ranked years from each risk to the others that share a treaty's recovery with it.
func (m *model) throughTreaties(byRisk []tally.PresampleError) []tally.PresampleError {
	for _, t := range m.Job.Treaties {
		if t.Share == 0 {
			continue
		}
		var shared tally.PresampleError
		for _, risk := range t.Risks {
			shared = shared.Larger(byRisk[risk])
		}
		for _, risk := range t.Risks {
			byRisk[risk] = shared
		}
	}
	return byRisk
}

// withExtras lengthens the nodes' errors of ranked years to the tally's places. A largest occurrence has that of its node.
func (m *model) withExtras(errors []tally.PresampleError) []tally.PresampleError {
	for _, extra := range m.extras {
		var e tally.PresampleError
		if extra.Kind == tally.Largest || extra.Kind == tally.OnTheWay {
			e = errors[extra.Of]
		}
		errors = append(errors, e)
	}
	return errors
}
