package marginals

import "math"

// lattice holds a claim's positive atoms, if they are all multiples of one span.
// A sum made only of such claims is an atom too: a limit of 10 on each claim puts
// atoms at 10, 20 and 30. On a grid that holds the lattice they stay atoms, so
// that "above 20" leaves out exactly 20.
type lattice struct {
	span           float64 // 0 if there is no lattice
	values, masses []float64
	continuous     float64 // the probability of a positive claim that is no atom
	pure           bool    // there is no such claim
}

// The most lattice points that a grid is enlarged for. Past them, atoms are
// closer together than the accuracy stated.
const (
	mostMixedPoints = 1 << 14
	mostPurePoints  = 1 << 15
)

func (l *ladder) findLattice() lattice {
	values, masses := atomsOf(l.claim)
	zeros := upTo(values, 0)
	t := lattice{values: values[zeros:], masses: masses[zeros:]}
	_, paid := l.claim.tails(0)
	t.continuous = paid
	for _, mass := range t.masses {
		t.continuous -= mass
	}
	if t.pure = t.continuous < 1e-11*paid; t.pure {
		t.continuous = 0
	}
	// The sum is a positive atom when some claim is paid and none is continuous.
	if l.positive-real(l.generator(complex(t.continuous, 0))) < resolved*l.positive {
		return lattice{}
	}
	if t.span = commonSpan(t.values); t.span == 0 {
		return lattice{}
	}
	return t
}

// commonSpan is Euclid's algorithm on rising numbers that may have been rounded.
func commonSpan(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	span := values[0]
	for _, x := range values[1:] {
		for rest := x; rest > 1e-9*x; {
			span, rest = rest, math.Abs(math.Remainder(span, rest))
		}
		span = x / math.Round(x/span)
	}
	for _, x := range values {
		if math.Abs(math.Remainder(x, span)) > 1e-13*x {
			return 0
		}
	}
	return span
}

// gridFor returns the number of steps to start with. The top is the span times a power of two.
func (t lattice) gridFor(top float64) int {
	if points := top / t.span; points <= mostMixedPoints || t.pure && points <= mostPurePoints {
		return max(int(points), coarsestGrid)
	}
	return coarsestGrid
}

// fits reports whether a grid holds the lattice.
func (t lattice) fits(step float64) bool {
	return step <= t.span
}

// holds reports whether point j of such a grid is on the lattice.
func (t lattice) holds(j int, step float64) bool {
	multiple := float64(j) * (step / t.span)
	return multiple == math.Floor(multiple)
}

// point returns the value there. Three tenths come out as 0.3, which 3 x 0.1 is not.
func (t lattice) point(j int, step float64) float64 {
	multiple := float64(j) * (step / t.span)
	if parts := math.Round(1 / t.span); math.Abs(parts*t.span-1) < 1e-14 {
		return multiple / parts
	}
	return multiple * t.span
}

// claimTails returns a claim's tail probabilities on a grid, with every
// continuous claim sent to infinity: only sums of atoms are left to land on it.
func (t lattice) claimTails(step float64, n int) []float64 {
	tails := make([]float64, n+1)
	above, i := t.continuous, len(t.values)-1
	for j := n; j >= 0; j-- {
		for ; i >= 0 && t.values[i] > (float64(j)+0.5)*step; i-- {
			above += t.masses[i]
		}
		tails[j] = above
	}
	return tails
}
