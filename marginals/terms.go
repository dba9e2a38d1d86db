package marginals

import (
	"math"
	"slices"
)

const (
	termMin        = "truncate.min"
	termMax        = "truncate.max"
	termShift      = "shift"
	termZero       = "zero_probability"
	termFranchise  = "franchise"
	termDeductible = "deductible"
	termLimit      = "limit"
)

var termNames = [...]string{termMin, termMax, termShift, termZero, termFranchise, termDeductible, termLimit}

// Terms lists the numbers that any marginal takes, in the order they apply.
func Terms() []string {
	return slices.Clone(termNames[:])
}

type terms struct {
	min, max, shift, zero        float64
	franchise, deductible, limit float64 // infinite if there is none
}

func (a *arguments) terms() terms {
	t := terms{
		min:        a.optional(termMin, -infinity, -infinity, largest),
		max:        a.optional(termMax, infinity, -largest, infinity),
		shift:      a.optional(termShift, 0, -largest, largest),
		zero:       a.optional(termZero, 0, 0, 1),
		franchise:  a.optional(termFranchise, infinity, 0, largest),
		deductible: a.optional(termDeductible, infinity, 0, largest),
		limit:      a.optional(termLimit, infinity, -largest, infinity),
	}
	if t.max < t.min {
		a.fail(termMax, "%s is %s; it must not be below %s, %s", termMax, show(t.max), termMin, show(t.min))
	}
	if t.limit < 0 && t.deductible < infinity {
		a.fail(termLimit, "limit is %s; after a deductible it must be 0 or more", show(t.limit))
	}
	return t
}

// kept words the range of a truncation.
func (t terms) kept() string {
	switch {
	case t.min == -infinity:
		return "up to " + show(t.max)
	case t.max == infinity:
		return "from " + show(t.min) + " up"
	}
	return "from " + show(t.min) + " to " + show(t.max)
}

// apply puts the terms around a family's law. Inflation comes just before the
// franchise. If the law is already inflated, the amounts before that follow it.
func (t terms) apply(a *arguments, l law, inflated bool) law {
	done, left := 1.0, a.inflation
	if inflated {
		done, left = a.inflation, 1
	}
	if l = a.truncate(l, t.min*done, t.max*done); l == nil {
		a.fail("truncate", "truncate keeps the values %s, where the marginal has no probability", t.kept())
		return nil
	}
	l = transform(withZero(transform(l, 1, t.shift*done), t.zero), left, 0)
	shifted := math.Abs(t.shift) * a.inflation
	if t.franchise < infinity {
		l = withFranchise(l, tieAbove(l, t.franchise, max(t.franchise, shifted)))
	}
	if t.deductible < infinity {
		return clamp(a.deduct(l, t.deductible, max(t.deductible, shifted)), 0, t.limit)
	}
	return clamp(l, -infinity, t.limit)
}

// truncate keeps the atoms at the ends of the range, wherever rounding has put them.
func (a *arguments) truncate(l law, lo, hi float64) law {
	if lo == -infinity && hi == infinity {
		return l
	}
	if !a.bitwise {
		lo, hi = tieBelow(l, lo, lo), tieAbove(l, hi, hi)
	}
	if kept := truncate(l, lo, hi); kept != nil {
		if a.result.noise > 0 {
			a.result.noise /= probability(l, justBelow(lo), hi)
		}
		return kept
	}
	return truncateRemotely(l, lo, hi)
}

// deduct takes off an amount, and a few bits more if that would leave an atom just above 0.
func (a *arguments) deduct(l law, amount, size float64) law {
	rest := transform(l, 1, -amount)
	if excess := tieAbove(rest, 0, size); excess > 0 && !a.bitwise {
		return transform(l, 1, justBelow(-amount-excess))
	}
	return rest
}

// withFranchise makes a law 0 wherever it is not above an amount, which is not negative.
func withFranchise(l law, amount float64) law {
	lost, _ := l.tails(amount)
	if lost == 0 {
		return l
	}
	start := amount
	if !isSmooth(l) {
		start = math.Nextafter(amount, infinity)
	}
	paid := truncate(l, start, infinity)
	if paid == nil {
		return constant{}
	}
	return withZero(paid, lost)
}
