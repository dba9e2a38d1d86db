package compare

import "math"

// roundingSlack is the relative difference under which two figures are the same.
const roundingSlack = 1e-12

// Move is how one number went from run A to run B.
type Move struct {
	Status Status   `json:"status"`
	A      *float64 `json:"a"` // nil if the run lacks the figure, or it does not exist
	B      *float64 `json:"b"`
	Change *float64 `json:"change"`
	// Noise is how far the change may be from the true one, 95 times in 100: 0 for exact figures,
	// and nil, like BeyondNoise, if either figure has no interval.
	Noise       *float64 `json:"noise"`
	BeyondNoise *bool    `json:"beyond_noise"`

	errorA, errorB float64 // the longer sides of the figures' own intervals; NaN for none
	correlation    float64 // of the two errors
	jump           float64 // what the change may be off by if a VaR jumps a gap, however alike the errors are
	exact          bool
}

// reading is a figure in one run.
type reading struct {
	value, low, high *float64
	exact            bool
}

// longerSide is how far the figure may be off. Half the interval's width would not do:
// a VaR at an atom, or an ES of a heavy tail, has nearly all of its interval on one side.
func (r reading) longerSide() float64 {
	switch {
	case r.exact:
		return 0
	case r.value == nil || r.low == nil || r.high == nil:
		return math.NaN()
	}
	return max(*r.high-*r.value, *r.value-*r.low)
}

// moveOf pairs two rows, of which one may be nil.
func moveOf[Row any](a, b *Row, read func(*Row) reading) Move {
	m := Move{Status: presence(a, b), exact: true}
	if a != nil {
		r := read(a)
		m.A, m.errorA, m.exact = r.value, r.longerSide(), r.exact
	}
	if b != nil {
		r := read(b)
		m.B, m.errorB, m.exact = r.value, r.longerSide(), m.exact && r.exact
	}
	if m.Status != Changed {
		return m
	}
	if m.A != nil && m.B != nil {
		m.Change = new(*m.B - *m.A)
	}
	if m.A == nil && m.B == nil || m.Change != nil && math.Abs(*m.Change) <= roundingSlack*math.Abs(*m.A) {
		m.Status = Same
	}
	return m
}

// judge sets the noise: Var(B − A) = Var A + Var B − 2 r sd(A) sd(B).
func (m *Move) judge() {
	if m.Change == nil || math.IsNaN(m.errorA+m.errorB) {
		return
	}
	a, b := m.errorA, m.errorB
	noise := math.Hypot(a-b, math.Sqrt(2*(1-m.correlation)*a)*math.Sqrt(b))
	if m.correlation > 0 {
		noise = min(math.Hypot(noise, m.jump), math.Hypot(a, b))
	}
	m.Noise = &noise
	// A VaR that moves to the very end of its interval is still inside it.
	m.BeyondNoise = new(m.Status != Same && math.Abs(*m.Change) > noise+roundingSlack*math.Abs(orZero(m.A)))
}

// needsPairing reports whether the verdict depends on how the two errors go together.
func (m *Move) needsPairing() bool {
	return m.Status == Changed && m.Change != nil && m.errorA > 0 && m.errorB > 0
}
