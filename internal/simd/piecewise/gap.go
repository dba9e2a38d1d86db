package piecewise

import "sync/atomic"

// refinements is how often a failed piece is split in sixteen. After three,
// what is left around a kink is 1/65536 of the table.
const refinements = 3

// gap is a stretch that the vector polynomial leaves out. Few values fall in it,
// so each of its sixteen patches is fitted only when first needed.
type gap struct {
	from, to float64
	depth    int // how many more times a failed patch is split
	patches  [Pieces]atomic.Pointer[patch]
}

// patch is a polynomial, or, if that failed, a finer gap or nothing.
type patch struct {
	middle float64
	fitted
	finer *gap
}

func (g *gap) at(t *Table, x float64) float64 {
	width := (g.to - g.from) / Pieces
	i := max(0, min(int((x-g.from)/width), Pieces-1))
	p := g.patches[i].Load()
	if p == nil {
		// Goroutines that race here fit the same patch.
		p = g.fit(t, g.from+(float64(i)+0.5)*width, width/2)
		g.patches[i].Store(p)
	}
	switch {
	case p.close:
		return p.at(x - p.middle)
	case p.finer != nil:
		return p.finer.at(t, x)
	}
	return t.f(x)
}

func (g *gap) fit(t *Table, middle, radius float64) *patch {
	p := &patch{middle: middle, fitted: t.fit(t.f, func(offset float64) float64 { return middle + offset }, radius)}
	if !p.close && g.depth > 0 {
		p.finer = &gap{from: middle - radius, to: middle + radius, depth: g.depth - 1}
	}
	return p
}
