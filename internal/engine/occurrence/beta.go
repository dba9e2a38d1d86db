package occurrence

import (
	"math"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/riskagg/aggregate/internal/input/catalogue"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// Every uncertain loss of an event table has a beta distribution of its own, whose quantile takes
// about a microsecond. For the events that happen often, its logit log(x / (1 − x)) is fitted as a
// polynomial in the normal score, in four pieces and on first use. Which losses are fitted
// depends on the table alone, so a year has the same bits whenever it is made.
const (
	pieces     = 4
	pieceWidth = 2 // so that they span the scores from −4 to 4
	terms      = 8

	// fitTolerance is the error allowed in the logit, and so in the loss relative to its size. It is
	// checked between the nodes, and a piece that misses it is left to the exact quantile.
	fitTolerance = 1e-5

	// A fit takes 44 quantiles, so an event below leastFittedRate does not repay it in two million years.
	leastFittedRate = 2e-5
	// mostFitted bounds the time to fit, at about 50 microseconds for each loss.
	mostFitted = 100_000
)

// polynomial has the coefficients of a piece, for a position from −1 to 1. The first is NaN if there is no fit.
// Reading fits from memory takes longer than evaluating them, so they are kept short.
type polynomial [terms]float32

// fit holds a loss's pieces. The two middle ones, which serve 95% of the scores, come first and share a cache line.
type fit [pieces]polynomial

// slotOf gives the place in a fit of each piece, from the lowest.
var slotOf = [pieces]uint8{2, 0, 1, 3}

var (
	noPolynomial = polynomial{float32(math.NaN())}
	noFit        = fit{noPolynomial, noPolynomial, noPolynomial, noPolynomial}
)

// betas gives the quantiles of a catalogue's uncertain losses. It is safe for concurrent use.
type betas struct {
	parts []catalogue.Part
	fits  []atomic.Pointer[fit] // by part; nil until it is needed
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
	// All the losses above the least rate are fitted, and as many at that rate as there is room for.
	room := mostFitted - (len(rates) - sort.Search(len(rates), func(i int) bool { return rates[i] > least }))
	b := &betas{parts: c.Parts, fits: make([]atomic.Pointer[fit], len(c.Parts))}
	for _, e := range c.Events {
		for k := e.From; k < e.To; k++ {
			if e.Rate == least && c.Parts[k].SD > 0 {
				room--
			}
			if e.Rate < least || e.Rate == least && room < 0 {
				b.fits[k].Store(&noFit)
			}
		}
	}
	return b
}

// at uses Estrin's scheme, whose steps do not wait for each other as Horner's do.
func (p *polynomial) at(x float64) float64 {
	square := x * x
	low := (float64(p[0]) + float64(p[1])*x) + (float64(p[2])+float64(p[3])*x)*square
	high := (float64(p[4]) + float64(p[5])*x) + (float64(p[6])+float64(p[7])*x)*square
	return low + high*(square*square)
}

// uncertain gathers the uncertain losses of a block, to work out their betas together.
// Each goroutine needs its own.
type uncertain struct {
	losses   []uncertainLoss
	uniforms []float64 // the quantile of each

	scores, exponents []float64
}

type uncertainLoss struct {
	place, part int32 // among the block's losses, and among the catalogue's parts
	piece       *polynomial
	first       float32 // of its coefficients; fetching it brings the others into the cache
}

func (u *uncertain) add(place int, part int32, uniform float64) {
	u.losses, u.uniforms = append(u.losses, uncertainLoss{place: int32(place), part: part}), append(u.uniforms, uniform)
}

// finish multiplies each of the losses by its beta. The steps are separate loops because the
// fits are scattered in memory: a loop that does not branch on what it reads can read many at once.
func (u *uncertain) finish(b *betas, losses []float64) {
	n := len(u.losses)
	u.scores, u.exponents = slices.Grow(u.scores[:0], n)[:n], slices.Grow(u.exponents[:0], n)[:n]
	piecewise.NormalScores().Map(u.scores, u.uniforms)
	for i := range u.losses {
		l, position := &u.losses[i], u.scores[i]/pieceWidth+pieces/2
		f := b.fits[l.part].Load()
		if f == nil {
			f = fitLogit(b.parts[l.part])
			b.fits[l.part].Store(f) // Two goroutines may both do so, with equal fits.
		}
		if l.piece = &noPolynomial; position >= 0 && position < pieces {
			piece := int(position)
			l.piece, u.exponents[i] = &f[slotOf[piece]%pieces], 2*(position-float64(piece))-1
		}
	}
	for i := range u.losses {
		u.losses[i].first = u.losses[i].piece[0]
	}
	for i, l := range u.losses {
		u.exponents[i] = -l.piece.at(u.exponents[i])
	}
	for i, l := range u.losses {
		if math.IsNaN(float64(l.first)) {
			alpha, beta := b.parts[l.part].Shapes()
			losses[l.place] *= 2 * special.BetaAt(u.scores[i], alpha, beta)
			u.exponents[i] = 0 // which halves the loss below
		}
	}
	kernel.Exp(u.exponents, u.exponents)
	for i, l := range u.losses {
		losses[l.place] /= 1 + u.exponents[i]
	}
	u.losses, u.uniforms = u.losses[:0], u.uniforms[:0]
}

// fitLogit interpolates each piece at the Chebyshev nodes.
func fitLogit(part catalogue.Part) *fit {
	alpha, beta := part.Shapes()
	f := new(fit)
	for piece, slot := range slotOf {
		logit := func(x float64) float64 {
			q := special.BetaAt((float64(piece)+(x+1)/2-pieces/2)*pieceWidth, alpha, beta)
			return math.Log(q / (1 - q))
		}
		var coefficients [terms]float64
		for k, basis := range lagrangeBasis() {
			value := logit(chebyshevNode(k))
			for power, coefficient := range basis {
				coefficients[power] += value * coefficient
			}
		}
		p := &f[slot]
		for power, coefficient := range coefficients {
			p[power] = float32(coefficient)
		}
		// The error of such a fit peaks at the ends and in the middle. Beyond ±700, Exp would overflow.
		for _, x := range [...]float64{-1, 0, 1} {
			if want := logit(x); !(math.Abs(p.at(x)-want) <= fitTolerance/2 && math.Abs(want) < 700) {
				*p = noPolynomial
			}
		}
	}
	return f
}

func chebyshevNode(k int) float64 { return math.Cos(math.Pi * (float64(k) + 0.5) / terms) }

// lagrangeBasis returns, for each node, the polynomial that is 1 there and 0 at the others.
var lagrangeBasis = sync.OnceValue(func() *[terms][terms]float64 {
	var basis [terms][terms]float64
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
