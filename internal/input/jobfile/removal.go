package jobfile

import (
	"maps"
	"math"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/marginals"
)

// removed stands for a term that a scenario sets to null. No file can give this
// number, and while it holds the term's place the base's is not taken over.
func removed() float64 { return math.NaN() }

// removable lets a scenario write null for a value, which is then read as gone.
func removable[T any](use marginalUse, t doc.Type[T], gone T) doc.Type[T] {
	if use != marginalChange {
		return t
	}
	null := doc.Type[T]{Wants: "null, to remove it", Schema: &doc.Schema{Type: "null"}, Read: func(*doc.Reader, *doc.Node) T { return gone }}
	return doc.Either(t, doc.Is(doc.Null), null)
}

// withoutRemoved returns a marginal less its removed terms: s itself if it has none.
func withoutRemoved(s *marginals.Spec) *marginals.Spec {
	if s == nil {
		return nil
	}
	kept := *s
	kept.Frequency, kept.Severity, kept.Mean = withoutRemoved(s.Frequency), withoutRemoved(s.Severity), withoutRemoved(s.Mean)
	kept.Numbers = maps.Clone(s.Numbers)
	maps.DeleteFunc(kept.Numbers, func(_ string, x float64) bool { return math.IsNaN(x) })
	if len(kept.Numbers) == len(s.Numbers) && kept.Frequency == s.Frequency && kept.Severity == s.Severity && kept.Mean == s.Mean {
		return s
	}
	return &kept
}

// CheckRemovals refuses a null for a term that base lacks. It would stress
// nothing, and is likely meant for another place, such as a compound's severity.
func (k *RiskKeys) CheckRemovals(r *doc.Reader, base *marginals.Spec) {
	checkRemovals(r, k.At.Get("marginal"), base, "")
}

func checkRemovals(r *doc.Reader, change *doc.Node, base *marginals.Spec, prefix string) {
	if change == nil || base == nil {
		return
	}
	for _, item := range change.Items {
		if term := prefix + item.Key; item.Kind == doc.Null && !has(base, term) && !has(base, term+".min") && !has(base, term+".max") {
			r.Fail(item, "null removes a term, and the %s marginal has no %s", base.Family, term)
		}
	}
	checkRemovals(r, change.Get("truncate"), base, "truncate.")
	checkRemovals(r, change.Get("frequency"), base.Frequency, "")
	checkRemovals(r, change.Get("severity"), base.Severity, "")
	checkRemovals(r, change.Get("mean"), base.Mean, "")
}
