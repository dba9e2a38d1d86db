package marginals

import "slices"

const (
	termMin        = "truncate.min"
	termMax        = "truncate.max"
	termShift      = "shift"
	termZero       = "zero_probability"
	termDeductible = "deductible"
	termLimit      = "limit"
)

var termNames = [...]string{termMin, termMax, termShift, termZero, termDeductible, termLimit}

// Terms lists the numbers that any marginal takes, in the order they apply.
func Terms() []string {
	return slices.Clone(termNames[:])
}

type terms struct {
	min, max, shift, zero float64
	deductible, limit     float64 // infinite if there is none
}

func (a *arguments) terms() terms {
	t := terms{
		min:        a.optional(termMin, -infinity, -infinity, largest),
		max:        a.optional(termMax, infinity, -largest, infinity),
		shift:      a.optional(termShift, 0, -largest, largest),
		zero:       a.optional(termZero, 0, 0, 1),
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
// deductible. If the law is already inflated, the amounts before that follow it.
func (t terms) apply(a *arguments, l law, inflated bool) law {
	done, left := 1.0, a.inflation
	if inflated {
		done, left = a.inflation, 1
	}
	if l = truncate(l, t.min*done, t.max*done); l == nil {
		a.fail("truncate", "truncate keeps the values %s, where the marginal has no probability", t.kept())
		return nil
	}
	l = transform(withZero(transform(l, 1, t.shift*done), t.zero), left, 0)
	if t.deductible < infinity {
		return clamp(transform(l, 1, -t.deductible), 0, t.limit)
	}
	return clamp(l, -infinity, t.limit)
}
