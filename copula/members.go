package copula

import (
	"errors"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/random"
)

// memberList is the risks that a copula joins.
type memberList struct {
	members []Member
	// leaders holds, for each risk, the first risk with the same obligor, whose score it
	// shares. A risk without an obligor is its own leader.
	leaders []int
}

func newMemberList(members []Member) *memberList {
	r := &memberList{members: slices.Clone(members), leaders: make([]int, len(members))}
	cutoffs := make([]float64, len(members))
	first := map[string]int{}
	for i, m := range members {
		if m.Cutoff != nil {
			cutoffs[i] = *m.Cutoff
			r.members[i].Cutoff = &cutoffs[i]
		}
		leader, known := first[m.Obligor]
		if !known {
			leader = i
			if m.Obligor != "" {
				first[m.Obligor] = i
			}
		}
		r.leaders[i] = leader
	}
	return r
}

// label names a source of noise.
type label struct{ kind, name string }

// label names a risk's own noise. It is the same under every copula,
// so scenarios that change it keep their noise.
func (r *memberList) label(risk int) label {
	if obligor := r.members[risk].Obligor; obligor != "" {
		return label{"obligor", obligor}
	}
	return label{"risk", r.members[risk].Name}
}

func (r *memberList) labels() []label {
	labels := make([]label, len(r.members))
	for i := range labels {
		labels[i] = r.label(i)
	}
	return labels
}

// streamsOf returns the labels' streams. Each prefix gives an independent set.
func streamsOf(prefix string, labels []label) []random.Stream {
	streams := make([]random.Stream, len(labels))
	for i, l := range labels {
		streams[i] = random.StreamOf(prefix+l.kind, l.name)
	}
	return streams
}

func (r *memberList) checkSize(c Copula, risks int) error {
	if len(r.members) != risks {
		return refuse("copula", "the %s joins exactly %d risks, but there are %d", c, risks, len(r.members))
	}
	return nil
}

// checkObligors refuses each risk that cannot share its leader's score. obstacle
// says why not, or is empty.
func (r *memberList) checkObligors(obstacle func(leader, risk int) string) error {
	var errs []error
	for risk, leader := range r.leaders {
		if risk == leader {
			continue
		}
		if why := obstacle(leader, risk); why != "" {
			m := r.members[risk]
			errs = append(errs, refuse("obligor", "%q and %q share the obligor %q, and so one score, but %s",
				r.members[leader].Name, m.Name, m.Obligor, why).ofRisk(m.Name))
		}
	}
	return errors.Join(errs...)
}

// checkSeparate is the check of a copula that joins exactly so many risks, and
// cannot give two of them one score.
func (r *memberList) checkSeparate(c Copula, risks int) error {
	if err := r.checkSize(c, risks); err != nil {
		return err
	}
	return r.checkObligors(func(_, _ int) string { return "the " + c.String() + " gives each its own" })
}

// checkNames refuses two members of one name, which would share their noise by accident.
func (r *memberList) checkNames() error {
	taken := make(map[string]bool, len(r.members))
	for _, m := range r.members {
		if taken[m.Name] {
			return refuse("name", "there are two risks named %q", m.Name).ofRisk(m.Name)
		}
		taken[m.Name] = true
	}
	return nil
}
