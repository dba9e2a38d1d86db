package occurrence

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/riskagg/aggregate/internal/input/catalogue"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Every uncertain loss of an event table has a beta distribution of its own, whose quantile takes
// about a microsecond. For the events that happen often, its logit log(x / (1 − x)) is fitted as a
// polynomial in the normal score, a piece at a time and on first use. Which losses are fitted
// depends on the table alone, so a year has the same bits whenever it is made.
const (
	pieces     = 4
	pieceWidth = 2 // so that they span the scores from −4 to 4
	terms      = 8 // which fill a cache line

	// fitTolerance is the error allowed in the logit, and so in the loss relative to its size. It is
	// checked between the nodes, and a piece that misses it is left to the exact quantile.
	fitTolerance = 1e-5

	// An event below leastFittedRate happens too seldom, in a few million years, to repay its fit.
	leastFittedRate = 5e-6
	// mostFitted bounds the memory, at 288 bytes for each loss.
	mostFitted = 250_000
)

// polynomial has the coefficients of a piece, for a position from −1 to 1. The first is NaN if the fit failed.
type polynomial [terms]float64

// betas gives the quantiles of a catalogue's uncertain losses. It is safe for concurrent use.
type betas struct {
	parts []catalogue.Part
	slots []int32 // for each part, its place in fits, or −1
	fits  [][pieces]atomic.Pointer[polynomial]
}

// newBetas returns nil if no loss is uncertain.
func newBetas(c *catalogue.Catalogue) *betas {
	var rates []float64
	for _, e := range c.Events {
		for _, p := range c.Parts[e.From:e.To] {
			if p.SD > 0 {
				rates = append(rates, e.Rate)
			}
		}
	}
	if rates == nil {
		return nil
	}
	slices.Sort(rates)
	least := max(leastFittedRate, rates[max(len(rates)-mostFitted, 0)])
	b := &betas{parts: c.Parts, slots: slices.Repeat([]int32{-1}, len(c.Parts))}
	var fitted int32
	for _, e := range c.Events {
		for k := e.From; k < e.To && e.Rate >= least && fitted < mostFitted; k++ {
			if c.Parts[k].SD > 0 {
				b.slots[k] = fitted
				fitted++
			}
		}
	}
	b.fits = make([][pieces]atomic.Pointer[polynomial], fitted)
	return b
}

// at returns a part's beta at a score. If it comes from a fit, at returns 1, and leaves
// it to pending to multiply the loss at a place by the beta.
func (b *betas) at(part int32, score float64, place int, pending *pendingBetas) float64 {
	position := score/pieceWidth + pieces/2
	if slot := b.slots[part]; slot >= 0 && position >= 0 && position < pieces {
		piece := int(position)
		p := b.fits[slot][piece].Load()
		if p == nil {
			p = fitLogit(b.parts[part], piece)
			b.fits[slot][piece].Store(p) // two goroutines may both do so, with equal fits
		}
		if !math.IsNaN(p[0]) {
			pending.places = append(pending.places, int32(place))
			pending.exponents = append(pending.exponents, -p.at(2*(position-float64(piece))-1))
			return 1
		}
	}
	alpha, beta := b.parts[part].Shapes()
	return special.BetaAt(score, alpha, beta)
}

// at uses Estrin's scheme, whose steps do not wait for each other as Horner's do.
func (p *polynomial) at(x float64) float64 {
	square := x * x
	low := (p[0] + p[1]*x) + (p[2]+p[3]*x)*square
	high := (p[4] + p[5]*x) + (p[6]+p[7]*x)*square
	return low + high*(square*square)
}

// pendingBetas gathers the logits of a block, so that one vector call takes all their exponentials.
type pendingBetas struct {
	places    []int32
	exponents []float64 // minus the logits
}

// finish multiplies the losses by their betas, 1 / (1 + exp(−logit)).
func (p *pendingBetas) finish(losses []float64) {
	kernel.Exp(p.exponents, p.exponents)
	for i, place := range p.places {
		losses[place] /= 1 + p.exponents[i]
	}
	p.places, p.exponents = p.places[:0], p.exponents[:0]
}

// fitLogit interpolates a piece at the Chebyshev nodes.
func fitLogit(part catalogue.Part, piece int) *polynomial {
	alpha, beta := part.Shapes()
	logit := func(x float64) float64 {
		q := special.BetaAt((float64(piece)+(x+1)/2-pieces/2)*pieceWidth, alpha, beta)
		return math.Log(q / (1 - q))
	}
	p := new(polynomial)
	for k, basis := range lagrangeBasis() {
		value := logit(chebyshevNode(k))
		for power, coefficient := range basis {
			p[power] += value * coefficient
		}
	}
	// The error of such a fit peaks at the ends and in the middle. Beyond ±700, Exp would overflow.
	for _, x := range [...]float64{-1, 0, 1} {
		if want := logit(x); !(math.Abs(p.at(x)-want) <= fitTolerance/2 && math.Abs(want) < 700) {
			p[0] = math.NaN()
		}
	}
	return p
}

func chebyshevNode(k int) float64 { return math.Cos(math.Pi * (float64(k) + 0.5) / terms) }

// lagrangeBasis returns, for each node, the polynomial that is 1 there and 0 at the others.
var lagrangeBasis = sync.OnceValue(func() *[terms]polynomial {
	var basis [terms]polynomial
	for k := range basis {
		p := &basis[k]
		p[0] = 1
		for other := range terms {
			if other == k {
				continue
			}
			root, scale := chebyshevNode(other), 1/(chebyshevNode(k)-chebyshevNode(other))
			for power := terms - 1; power > 0; power-- {
				p[power] = (p[power-1] - root*p[power]) * scale
			}
			p[0] *= -root * scale
		}
	}
	return &basis
})
