// Package euler shares a total's VaR and ES among its parts, each with a 95% interval.
//
// A part's share of VaR is E[part | total = VaR], and its share of ES is its mean
// over the outcomes that make up ES (Tasche, 1999). The rules here read sums over
// weighted draws, and know nothing of how those were gathered. A plain draw has weight 1.
package euler

import "github.com/riskagg/aggregate/internal/num/interval"

// Estimate is a figure and its 95% interval.
type Estimate = interval.Estimate

// Replay makes up to 512 draws again, and shows visit each part's values in them.
type Replay = func(draws []uint64, visit func(part int, values []float64))

// Band holds the draws that a total's tail is allocated from: those beyond its
// VaR, and those within about three standard errors of it.
type Band struct {
	Draws  float64  // n, the number of all draws
	Beyond float64  // n(1 − p), the weight that ES is a mean over
	VaR    Estimate // of the total

	// Centres holds a typical value of each part. Squares are taken about it.
	Centres []float64

	Above Pool // the draws whose total is above VaR
	Tied  Pool // those whose total is VaR

	// Inside lists the draws strictly between the band's two ends, by total and then by index.
	Inside []Draw
	// Ends holds the draws at an end of the band, if that end is not VaR but lies
	// in its interval. They are pooled because an end can be an atom of any size.
	Ends []Pool

	// FewOutcomes says that the total has few enough make-ups to list them, as with a dozen
	// loans. Each total is then an atom, even if the draws are too few to show it twice.
	FewOutcomes bool
}

// Draw is one simulated outcome.
type Draw struct {
	Total, Weight float64
	Index         uint64
}

// Pool is a set of draws, known by their sums.
type Pool struct {
	Total                    float64 // which they share, if they do
	Weight, Weight2, Weight3 float64 // Σw, Σw² and Σw³
	Parts                    []Sums  // may be nil if there are no draws
}

// Sums are over one part's values x in a pool. With c the part's centre, they are:
type Sums struct {
	Sum       float64 // Σ w x
	Deviation float64 // Σ w² (x − c)
	Squares   float64 // Σ w² (x − c)²
}

func (p *Pool) sums(part int) Sums {
	if p.Parts == nil {
		return Sums{}
	}
	return p.Parts[part]
}

// scatter returns Σ w² (x − c − offset)² for a part with centre c.
func (p *Pool) scatter(part int, offset float64) float64 {
	s := p.sums(part)
	return max(s.Squares-offset*(2*s.Deviation-offset*p.Weight2), 0)
}

// effective is the number of plain draws that would give a mean of the same
// variance as draws with these sums of weights (Kish, 1965).
func effective(weight, weight2 float64) float64 {
	return weight * weight / weight2
}

func square(x float64) float64 {
	return float64(x * x)
}
