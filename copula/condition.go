package copula

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/special"
)

// rarestLevel leaves room to spread the draws beyond it without underflow.
const rarestLevel = 1e-250

// Condition restricts the percentile of a driver's or member's score. Levels lie
// strictly between 0 and 1, and one left at 0 is not set. At excludes the others.
//
// These are sampled directly, however rare: any number of At conditions and one
// range under a Gaussian copula, independence or comonotonicity; one condition
// under a t, empirical or two-risk copula. Other ranges are met by rejection.
type Condition struct {
	Name             string
	Driver           bool // a driver and a risk may have the same name
	Above, Below, At float64
	Period           int // the first period is 1, and 0 also means the first
}

// target is what a condition is on: a driver or a risk. An obligor's risks share
// one score, so the first of them stands for all.
type target struct {
	index  int
	driver bool
}

// restriction is a condition on the copula's own score, before any flip.
type restriction struct {
	target
	scoreRange
	name   string
	period int // counted from 0
	branch int // of a tree; 0 is the outermost copula
}

func (r restriction) refuse(format string, args ...any) *Error {
	if r.driver {
		return refuse("given", format, args...).ofDriver(r.name)
	}
	return refuse("given", format, args...).ofRisk(r.name)
}

// resolve checks the conditions and sorts them, rarest first.
func resolve(given []Condition, r *memberList, drivers []string) ([]restriction, error) {
	if len(given) == 0 {
		return nil, nil
	}
	risks := make([]string, len(r.members))
	for i, m := range r.members {
		risks[i] = m.Name
	}
	restrictions := make([]restriction, len(given))
	var errs []error
	for i, c := range given {
		names, kind := risks, "risk"
		if c.Driver {
			names, kind = drivers, "driver"
		}
		next := restriction{target: target{slices.Index(names, c.Name), c.Driver}, scoreRange: c.scoreRange(), name: c.Name, period: max(c.Period-1, 0)}
		if next.index < 0 {
			errs = append(errs, next.refuse("there is no %s %q%s", kind, c.Name, problem.Suggest(c.Name, names)))
		} else if !c.Driver {
			if r.members[next.index].Flipped {
				next.scoreRange = next.mirrored()
			}
			next.index = r.leaders[next.index]
		}
		errs = append(errs, c.check(next))
		restrictions[i] = next
	}
	// The order must not depend on how the conditions were listed.
	slices.SortStableFunc(restrictions, func(a, b restriction) int {
		return cmp.Or(cmp.Compare(a.probability(), b.probability()), cmp.Compare(a.name, b.name), cmp.Compare(a.period, b.period))
	})
	return restrictions, errors.Join(errs...)
}

func (c Condition) scoreRange() scoreRange {
	if c.At != 0 {
		return scoreRange{special.NormalQuantile(c.At), special.NormalQuantile(c.At)}
	}
	w := scoreRange{special.NormalQuantile(c.Above), math.Inf(1)}
	if c.Below != 0 {
		w.hi = special.NormalQuantile(c.Below)
	}
	return w
}

func (c Condition) check(r restriction) error {
	for _, p := range []float64{c.Above, c.Below, c.At} {
		if p != 0 && !(rarestLevel <= p && p < 1) {
			return r.refuse("the condition on %q has the level %v; it must be at least %v and below 1", c.Name, p, rarestLevel)
		}
	}
	switch ranged := c.Above != 0 || c.Below != 0; {
	case c.Period < 0:
		return r.refuse("the condition on %q has the period %d; periods count from 1", c.Name, c.Period)
	case ranged == (c.At != 0):
		return r.refuse("the condition on %q needs either at_level, or one or both of above_level and below_level", c.Name)
	case c.Below != 0 && c.Above >= c.Below:
		return r.refuse("%q cannot be both above its level %v and below %v: the probability is 0", c.Name, c.Above, c.Below)
	}
	return nil
}

// samplesFirstDirectly records that the plan meets the rarest condition without rejection.
func (p *plan) samplesFirstDirectly(given []restriction) {
	p.direct, p.probability = 1, given[0].probability()
}
