package joint

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/num/special"
)

// A row whose loss is 0, in a column where 80% are, says only that its level is below 80%.
// Giving all such rows their mean rank would put a heap on the diagonal, which any copula
// with tail dependence fits splendidly and wrongly. So a large tie is a band of scores, and a
// row in it counts with the band's probability in place of a density: it is censored.

// band is the scores that tied rows lie between. An end of the column is infinite.
type band struct{ lo, hi float64 }

// ties holds a column's bands. Both lists are nil if it has no large tie.
type ties struct {
	bands []band
	of    []int16 // by row: its band, or -1
}

// A tie is large from these shares of the rows. One at an end matters far sooner, since the
// ends decide the choice of copula; in the middle of rounded data, mean ranks do no harm.
const (
	largeAtEnd  = 0.02
	largeWithin = 0.25
	// In rounded data a few rows share the end by chance.
	fewestAtEnd = 5
	// Once a column has a large tie, any tie of this share and so many rows is censored.
	censoredShare, fewestTied = 0.01, 3
)

func tiesOf(ranks *rank.Ranks) ties {
	n := float64(ranks.Len())
	if float64(ranks.LargestTie()) < max(fewestTied, censoredShare*n) {
		return ties{}
	}
	means, counts := ranks.Average(), map[float64]float64{}
	for _, mean := range means {
		counts[mean]++
	}
	t, numbers, large := ties{of: make([]int16, len(means))}, map[float64]int16{}, false
	for row, mean := range means {
		count := counts[mean]
		if t.of[row] = -1; count < max(fewestTied, censoredShare*n) {
			continue
		}
		if _, known := numbers[mean]; !known {
			// The levels are those of rank/(n + 1), and reach halfway to the neighbours.
			edge := func(rank float64) float64 { return special.Score(rank/(n+1), (n+1-rank)/(n+1)) }
			b := band{edge(mean - count/2), edge(mean + count/2)}
			if mean-count/2 < 1 {
				b.lo = math.Inf(-1)
			}
			if mean+count/2 > n {
				b.hi = math.Inf(1)
			}
			large = large || math.IsInf(b.hi-b.lo, 0) && count >= max(fewestAtEnd, largeAtEnd*n) || count >= largeWithin*n
			numbers[mean], t.bands = int16(len(t.bands)), append(t.bands, b)
		}
		t.of[row] = numbers[mean]
	}
	if !large {
		return ties{}
	}
	return t
}

// Tied reports whether a column has a large tie.
func (s *Sample) Tied(column int) bool { return s.ties[column].bands != nil }

// Censors reports whether a method treats ties of the sample as censored. The others take mean ranks.
func (s *Sample) Censors(method Method) bool {
	for column := range s.ties {
		if s.Tied(column) {
			return method == MPL || method == IFM
		}
	}
	return false
}

// pairRows holds two columns' rows by how much is known of them. All refer to scores by their place in one list.
type pairRows struct {
	scores []float64
	exact  [][2]int32
	half   []halfKnown
	boxes  []box
}

// open stands for the infinite end of a band.
const open = -1

// halfKnown has one exact score, and the other between two.
type halfKnown struct{ given, lo, hi int32 }

// box is the rows with both scores in one band each. Its probability is an integral over the first band.
type box struct {
	count   float64
	nodes   []halfKnown
	weights []float64
}

// pairRows takes every stride-th row of two columns, whose scores are multiplied by signs.
func (s *Sample) pairRows(columns [2]int, signs [2]float64, stride int) *pairRows {
	p := &pairRows{}
	place := func(score float64) int32 {
		if math.IsInf(score, 0) {
			return open
		}
		p.scores = append(p.scores, score)
		return int32(len(p.scores) - 1)
	}
	var bands [2][]band
	var ends [2][]halfKnown
	for side, column := range columns {
		for _, b := range s.ties[column].bands {
			b = band{min(signs[side]*b.lo, signs[side]*b.hi), max(signs[side]*b.lo, signs[side]*b.hi)}
			bands[side], ends[side] = append(bands[side], b), append(ends[side], halfKnown{lo: place(b.lo), hi: place(b.hi)})
		}
	}
	boxes := map[[2]int16]int{}
	for row := (columns[0] + columns[1]) % stride; row < len(s.Scores[0]); row += stride {
		in := [2]int16{-1, -1}
		for side, column := range columns {
			if s.Tied(column) {
				in[side] = s.ties[column].of[row]
			}
		}
		own := func(side int) int32 { return place(signs[side] * s.Scores[columns[side]][row]) }
		given := func(at int32, side int) halfKnown {
			return halfKnown{at, ends[side][in[side]].lo, ends[side][in[side]].hi}
		}
		switch {
		case in[0] < 0 && in[1] < 0:
			p.exact = append(p.exact, [2]int32{own(0), own(1)})
		case in[0] < 0:
			p.half = append(p.half, given(own(0), 1))
		case in[1] < 0:
			p.half = append(p.half, given(own(1), 0))
		default:
			if _, known := boxes[in]; !known {
				scores, weights := bands[0][in[0]].rule()
				b := box{weights: weights}
				for _, score := range scores {
					b.nodes = append(b.nodes, given(place(score), 1))
				}
				boxes[in], p.boxes = len(p.boxes), append(p.boxes, b)
			}
			p.boxes[boxes[in]].count++
		}
	}
	return p
}

// rule returns scores in the band with their probabilities, close enough together for a correlation of 0.999.
func (b band) rule() (scores, weights []float64) {
	const reach, width, order = 6, 0.25, 5
	lo, hi := max(b.lo, -reach), min(b.hi, reach)
	panels := math.Ceil((hi - lo) / width)
	for i := range int(panels) {
		var at, by [order]float64
		quad.Legendre{}.FixedLocations(at[:], by[:], lo+(hi-lo)*float64(i)/panels, lo+(hi-lo)*float64(i+1)/panels)
		for k, score := range at {
			scores, weights = append(scores, score), append(weights, by[k]*special.NormalDensity(score))
		}
	}
	return scores, weights
}

// pairLaw is a copula that treats its two columns alike, at the scores of some pairRows.
type pairLaw struct {
	logDensity func(first, second int32) float64
	// tails returns the chances that one score is below and above a value, given the other.
	tails func(value, given int32) (below, above float64)
}

func (l pairLaw) chance(h halfKnown) float64 {
	belowLo, aboveLo, belowHi, aboveHi := 0.0, 1.0, 1.0, 0.0
	if h.lo != open {
		belowLo, aboveLo = l.tails(h.lo, h.given)
	}
	if h.hi != open {
		belowHi, aboveHi = l.tails(h.hi, h.given)
	}
	if belowHi < aboveLo { // the smaller pair keeps more digits
		return max(belowHi-belowLo, 0)
	}
	return max(aboveLo-aboveHi, 0)
}

// logLikelihood is that of the rows less that under independence, as a copula's density gives it for exact rows.
func (p *pairRows) logLikelihood(l pairLaw) float64 {
	const least = 1e-300 // keeps a search going where a row is all but impossible
	sum := 0.0
	for _, row := range p.exact {
		sum += l.logDensity(row[0], row[1])
	}
	alone := pairLaw{tails: func(value, _ int32) (below, above float64) {
		return special.NormalCDF(p.scores[value]), special.NormalCDF(-p.scores[value])
	}}
	last, usual := halfKnown{lo: open, hi: open}, 1.0
	for _, row := range p.half {
		if row.lo != last.lo || row.hi != last.hi {
			last, usual = row, alone.chance(row)
		}
		sum += math.Log(max(l.chance(row)/usual, least))
	}
	for _, b := range p.boxes {
		together, first := 0.0, 0.0
		for k, node := range b.nodes {
			together, first = together+b.weights[k]*l.chance(node), first+b.weights[k]
		}
		sum += b.count * math.Log(max(together/first/alone.chance(b.nodes[0]), least))
	}
	return sum
}
