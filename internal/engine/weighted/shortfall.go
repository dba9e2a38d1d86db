package weighted

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/riskagg/aggregate/internal/num/interval"
	"github.com/riskagg/aggregate/risk"
)

// step is a loss that some draws in the window have.
type step struct {
	loss   float64
	count  int64
	inside int // how many of the draws inside the window are at or above it
}

// reading is what the window says, once all the draws are in.
type reading struct {
	risk.Estimate         // VaR
	from, to      float64 // the ends of the band that allocation looks at
	beyond        float64 // n(1 − p)
	variance      float64 // of the weight above the true VaR
	hasAtom       bool    // two draws in the interval are equal
}

// steps lists the losses in the window, from the largest. upTo gives the mass of the draws at or above one of them.
func (t *Tail) steps() (steps []step, upTo func(at int) *mass) {
	slices.SortFunc(t.inside, func(a, b draw) int { return cmp.Compare(b.loss, a.loss) })
	steps = make([]step, 0, len(t.inside)+2)
	sum := t.overWindow
	if t.atHi.count > 0 {
		sum.merge(&t.atHi.mass, false)
		steps = append(steps, step{t.hi, t.atHi.count, 0})
	}
	// An exact sum is five times the size of a draw, so only every so many are kept.
	const spacing = 64
	var before []mass
	for i, d := range t.inside {
		if i%spacing == 0 {
			before = append(before, sum)
		}
		if i == 0 || d.loss != t.inside[i-1].loss {
			steps = append(steps, step{loss: d.loss})
		}
		sum.add(d.weight)
		last := &steps[len(steps)-1]
		last.count, last.inside = last.count+1, i+1
	}
	before = append(before, sum)
	atLo := len(steps)
	if t.atLo.count > 0 {
		steps = append(steps, step{t.lo, t.atLo.count, len(t.inside)})
	}
	return steps, func(at int) *mass {
		end := steps[at].inside
		sum := before[end/spacing]
		for _, d := range t.inside[end-end%spacing : end] {
			sum.add(d.weight)
		}
		if at == atLo {
			sum.merge(&t.atLo.mass, false)
		}
		return &sum
	}
}

// read finds VaR and the losses around it. Its interval holds the losses whose weight above
// is within 1.96 standard errors of n(1 − p), which needs no estimate of a density.
func (t *Tail) read() (*reading, error) {
	if t.reading != nil {
		return t.reading, nil
	}
	steps, massUpTo := t.steps()
	r := &reading{beyond: t.beyond()}
	if t.missed || len(steps) == 0 {
		return nil, risk.ErrMissed
	}
	inWindow := true
	// stepAt returns the least loss with at most some weight above it, and whether the draws reach that far.
	stepAt := func(weight float64) (at int, reached bool) {
		if weight < t.overWindow.weight.Value() {
			inWindow = inWindow && t.overWindow.weight.Value() == 0
			return 0, false
		}
		if at = sort.Search(len(steps), func(i int) bool { return massUpTo(i).weight.Value() > weight }); at == len(steps) {
			inWindow = inWindow && math.IsInf(t.lo, -1)
			return at - 1, false
		}
		return at, true
	}
	at, _ := stepAt(r.beyond)
	above, upTo := &t.overWindow, massUpTo(at)
	if at > 0 {
		above = massUpTo(at - 1)
	}
	// The draws that tie with VaR count by the part of their weight that makes up n(1 − p).
	tied := min((r.beyond-above.weight.Value())/(upTo.weight.Value()-above.weight.Value()), 1)
	squares := above.squares.Value() + tied*(upTo.squares.Value()-above.squares.Value())
	r.variance = max(squares-square(r.beyond)/float64(t.seen), 0)

	// Half a typical weight corrects the normal approximation for continuity.
	sd, typical := math.Sqrt(r.variance), squares/r.beyond
	low, hasLow := stepAt(r.beyond + interval.Z95*sd + typical/2)
	high, hasHigh := stepAt(r.beyond - interval.Z95*sd - typical/2)
	from, _ := stepAt(r.beyond + bandErrors*sd + typical)
	to, _ := stepAt(r.beyond - bandErrors*sd - typical)
	if !inWindow {
		return nil, risk.ErrMissed
	}
	// A zero's sign depends on which of the tied draws was met first.
	loss := func(at int) float64 { return steps[at].loss + 0 }
	r.Estimate, r.from, r.to = risk.Estimate{Value: loss(at), Low: loss(low), High: loss(high)}, loss(from), loss(to)
	if !hasLow || !hasHigh {
		r.Low, r.High = math.NaN(), math.NaN()
	}
	r.hasAtom = slices.ContainsFunc(steps, func(s step) bool { return s.count > 1 && !(s.loss < r.Low || s.loss > r.High) })
	t.reading = r
	return r, nil
}

// VaR returns the value at risk of the draws so far. If it succeeds, so do the other figures.
func (t *Tail) VaR() (risk.Estimate, error) {
	r, err := t.read()
	if err != nil {
		return risk.Estimate{}, err
	}
	if t.mirrored() {
		return risk.Estimate{Value: 0 - r.Value, Low: 0 - r.High, High: 0 - r.Low}, nil
	}
	return r.Estimate, nil
}

// Guess returns what a tail for the same level and model can start from.
func (t *Tail) Guess() (*Guess, error) {
	r, err := t.read()
	if err != nil {
		return nil, err
	}
	return &Guess{pivot: r.Value, lo: t.lo, hi: t.hi}, nil
}

// over returns the draws above a loss in the window. It leaves the tail as it was.
func (t *Tail) over(limit float64, config *TailConfig) *pool {
	over := new(pool)
	add := func(p *pool, sign float64) {
		if config.PartCentres == nil {
			p = &pool{count: p.count, mass: p.mass, own: p.own, plainSquares: p.plainSquares}
		}
		if sign != 0 {
			over.merge(p, sign < 0)
		}
	}
	add(&t.overPivot, 1)
	add(&t.correction, 1)
	add(&t.atLo, t.correctionFor(t.lo, limit))
	add(&t.atHi, t.correctionFor(t.hi, limit))
	for _, d := range t.inside {
		if sign := t.correctionFor(d.loss, limit); sign != 0 {
			d.weight *= sign
			over.add(d, config)
		}
	}
	return over
}

// ES returns the expected shortfall, VaR + E[(X − VaR)⁺]/(1 − p). Its variance is that
// of w (X − VaR)⁺ over n(1 − p)², which takes in the error of VaR itself.
func (t *Tail) ES() (risk.Estimate, error) {
	r, err := t.read()
	if err != nil {
		return risk.Estimate{}, err
	}
	excess, variance, _ := t.excess(r)
	if math.IsNaN(r.Low) {
		variance = math.NaN()
	}
	return withError(r.Value+excess/r.beyond, variance/square(r.beyond)), nil
}

// excess returns Σ w (x − VaR)⁺, its variance, and the variance that plain draws would give it.
func (t *Tail) excess(r *reading) (excess, variance, plainVariance float64) {
	over := t.over(r.Value, &TailConfig{Centre: t.config.Centre})
	if over.count == 0 {
		return 0, 0, 0
	}
	shift, weight := r.Value-t.config.Centre, over.weight.Value()
	excess = max(over.own.sum.Value()-r.Value*weight, 0)
	squares := over.own.squares.Value() - shift*(2*over.own.deviation.Value()-shift*over.mass.squares.Value())
	plainSquares := over.plainSquares.Value() - shift*(2*excess+shift*weight)
	mean := square(excess) / float64(t.seen)
	return excess, squares - mean, plainSquares - mean
}

// Efficiencies returns how many plain draws each weighted one is worth to VaR, and to ES.
func (t *Tail) Efficiencies() (valueAtRisk, es float64) {
	r, err := t.read()
	if err != nil {
		return 1, 1
	}
	valueAtRisk = efficiency(r.beyond*(1-r.beyond/float64(t.seen)), r.variance)
	if _, variance, plainVariance := t.excess(r); variance > 0 && plainVariance > 0 {
		return valueAtRisk, plainVariance / variance
	}
	return valueAtRisk, valueAtRisk
}

// HasAtomNearVaR reports whether any two draws in VaR's interval are equal.
func (t *Tail) HasAtomNearVaR() bool {
	r, err := t.read()
	return err == nil && r.hasAtom
}
