package copula

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// In a real loan book no two obligors are alike, so classes do not form. But defaults are rare. A
// sieve compares each obligor's uniforms with a rough bound on its conditional default rate, and
// the score is worked out only for the few draws that come close. The draws below the cutoff are
// exactly those that the scores would give, and an obligor's loans share the list.

// mostSievedMargins bounds the different df and skews among sieved risks, as each takes a column.
const mostSievedMargins = cachedDFs

func (h blockHooks) DrawsBelow(member int) []uint16 {
	b, member := h.locate(member)
	if b.latent != nil {
		if places, ok := b.latent.sieved(member); ok {
			return places
		}
	}
	values, limits := b.memberBelow(member)
	kernel.AddScaled(b.cutoffs, values, limits, -1)
	b.places = b.places[:0]
	for place := range kernel.Below(b.cutoffs, 0).All() {
		b.places = append(b.places, uint16(place))
	}
	return b.places
}

func (h blockHooks) AddBelow(sum []float64, member int, amount float64) {
	b, member := h.locate(member)
	if b.latent != nil {
		if rate, flipped := b.latent.rateOf(member); rate != nil && !flipped {
			b.batch.AddBelow(sum, rate, b.latent.streams.own[member], amount)
			return
		}
		if places, ok := b.latent.sieved(member); ok {
			sum := (*[Width]float64)(sum)
			for _, place := range places {
				sum[place%Width] += amount
			}
			return
		}
	}
	values, limits := b.memberBelow(member)
	kernel.AddStep(sum, values, limits, amount, 0)
}

// obligor is the members that share a score and a cutoff. Given the factors, they are below it with the
// probability Φ(constant + Σ weight × factor).
// It holds copies of what the model has, so that the sieve reads one stretch of memory from end to end.
type obligor struct {
	stream   random.Stream
	constant float32
	terms    int32 // where its terms end; they start where the last obligor's end
	own      float64
	cutoff   float64
	member   int32 // one of them
	flipped  bool
}

// book is the obligors that go through the sieve.
type book struct {
	obligors []obligor
	terms    []kernel.SieveTerm // under a t copula, each obligor's first is on S
	loadings []float64          // for each term, the loading behind it
	of       []int32            // each risk's index in obligors, plus 1; 0 if it is not sieved
	// The sieve's factors are the model's, and then S = √(W/df) for each of these margins.
	margins []*tMargin
}

// listObligors gives the sieve every risk that it serves, but for those in a class.
func (m *latentModel) listObligors(r *memberList, classes *classes) *book {
	b := &book{of: make([]int32, len(r.members))}
	type key struct {
		leader  int
		cutoff  float64
		flipped bool
	}
	known := map[key]int32{}
	var inverses []func(score float64) (float64, bool) // by margin
	for risk, member := range r.members {
		c, ok := m.classOf(r, risk)
		if !ok || classes.of[risk] != 0 || *member.Cutoff >= 0 { // From even odds up, scores are quicker.
			continue
		}
		k := key{r.leaders[risk], c.cutoff, c.flipped}
		if b.of[risk] = known[k]; b.of[risk] != 0 {
			continue
		}
		// A flipped member is below its cutoff when the mirror image of its uniform is low.
		perOwn := 1 / c.own
		if c.flipped {
			perOwn = -perOwn
		}
		constant, terms, loadings, size := c.cutoff*perOwn, b.terms, b.loadings, 0.0
		if c.margin != nil {
			place := slices.Index(b.margins, c.margin)
			if place < 0 {
				if place = len(b.margins); place == mostSievedMargins {
					continue
				}
				b.margins, inverses = append(b.margins, c.margin), append(inverses, piecewise.VariableOf(c.margin.scoreTable()).Inverse())
			}
			cutoff, ok := inverses[place](c.cutoff)
			if !ok {
				continue
			}
			constant, loadings = -c.margin.Skew*perOwn, append(loadings, 0)
			terms = append(terms, kernel.SieveTerm{Factor: uint32(m.streams.factors + place), Weight: float32(cutoff * perOwn)})
		}
		for _, l := range c.loadings {
			terms = append(terms, kernel.SieveTerm{Factor: uint32(l.index), Weight: float32(-l.weight * perOwn)})
			loadings, size = append(loadings, l.weight), size+math.Abs(l.weight*perOwn)
		}
		if size > kernel.MostSieveWeight {
			continue
		}
		b.terms, b.loadings = terms, loadings
		b.obligors = append(b.obligors, obligor{m.streams.own[risk], float32(constant), int32(len(terms)), c.own, *member.Cutoff, int32(risk), c.flipped})
		if b.of[risk] = int32(len(b.obligors)); member.Obligor != "" {
			known[k] = b.of[risk]
		}
	}
	return b
}

// defaults holds, for a block, the places at which each sieved obligor is below its cutoff.
type defaults struct {
	*book
	ready  bool
	sieve  *kernel.Sieve // made on first use
	places []uint16      // of one obligor after another
	ends   []int32       // obligor k has the places from ends[k] to ends[k + 1], if it is listed
	latest []uint16      // of the last obligor to be asked for that is not listed
}

// mostListed bounds the places that a block lists ahead. In the tail a million loans default a
// hundred million times, so the obligors beyond it are sieved when they are asked for.
var mostListed = 1 << 22

// sieved is DrawsBelow for a risk in the book.
func (s *latentSource) sieved(risk int) (places []uint16, ok bool) {
	d := &s.defaults
	k := d.of[risk]
	if k == 0 {
		return nil, false
	}
	if !d.ready {
		s.sieveAll()
	}
	if int(k) >= len(d.ends) {
		d.latest = s.sieveOne(d.latest[:0], int(k-1))
		return d.latest, true
	}
	return d.places[d.ends[k-1]:d.ends[k]], true
}

// sieveAll takes the obligors in the order in which they are stored, which the loans' order is not.
func (s *latentSource) sieveAll() {
	d, factors := &s.defaults, s.streams.factors
	if d.sieve == nil {
		d.sieve = kernel.NewSieve(factors + len(d.margins))
	}
	for i := range factors {
		d.sieve.SetFactor(i, s.normals.factors.At(i))
	}
	for i, margin := range d.margins {
		d.sieve.SetFactor(factors+i, s.mixer.divisor(margin))
	}
	d.places, d.ends, d.ready = d.places[:0], append(d.ends[:0], 0), true
	for k := 0; k < len(d.obligors) && len(d.places) < mostListed; k++ {
		d.places = s.sieveOne(d.places, k)
		d.ends = append(d.ends, int32(len(d.places)))
	}
}

// sieveOne appends the places at which an obligor is below its cutoff.
func (s *latentSource) sieveOne(places []uint16, k int) []uint16 {
	d, uniforms := &s.defaults, (*[Width]float64)(s.scratch.At(0))
	o, low, firstTerm := &d.obligors[k], uniforms, int32(0)
	if k > 0 {
		firstTerm = d.obligors[k-1].terms
	}
	s.normals.batch.Uniforms(uniforms[:], o.stream)
	if o.flipped {
		low = (*[Width]float64)(s.scratch.At(1))
		kernel.Affine(low[:], uniforms[:], -1, 1)
	}
	for _, place := range d.sieve.Candidates(low[:], o.constant, d.terms[firstTerm:o.terms]) {
		if d.sieve.Certain(place, low[place%Width]) || s.isBelow(o, firstTerm, place, uniforms[place%Width]) {
			places = append(places, place)
		}
	}
	return places
}

// isBelow works out one score from its uniform, with the same operations as Scores, and compares it with the cutoff.
func (s *latentSource) isBelow(o *obligor, firstTerm int32, place uint16, uniform float64) bool {
	d := &s.defaults
	if s.mixer != nil {
		firstTerm++
	}
	score := float64(piecewise.NormalScores().At(uniform) * o.own)
	for k := firstTerm; k < o.terms; k++ {
		score = math.FMA(s.normals.factors.At(int(d.terms[k].Factor))[place], d.loadings[k], score)
	}
	if s.mixer != nil {
		member := target{index: int(o.member)}
		margin := s.mixer.marginOf(member)
		score = margin.scoreTable().At((score + margin.Skew) * s.mixer.multiplier(member, margin)[place])
	}
	if o.flipped {
		score = -score
	}
	return score < o.cutoff
}
