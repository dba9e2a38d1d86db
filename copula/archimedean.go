package copula

import (
	"math"
	"strconv"
	"sync"

	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// An Archimedean copula is C(u) = ψ(Σ ψ⁻¹(uᵢ)), where ψ is the Laplace transform of
// a positive frailty V. With one V for the draw and an exponential Eᵢ for each risk,
// uᵢ = ψ(Eᵢ/V) (Marshall and Olkin, 1988). Under strong dependence V and ψ⁻¹ leave
// the range of floats, so both are only ever held as logarithms.

// negligibleLog is the log of a number that changes nothing when added to 1.
const negligibleLog = -37

const (
	crowdedBend = 0.3 // the share of draws near ψ's bend from which two passes are faster
	widestUnit  = 3   // of log s, at which the first pieces still follow the bend
)

// generator is a family's ψ, for a theta of positive dependence.
type generator interface {
	psi(logS float64) level
	logInverse(u float64) float64
	frailty() frailty
}

// frailty is a recipe for log V: the sum of functions of independent normal scores.
type frailty struct {
	terms []func(score float64) float64
	link  func(sum float64) float64 // applied to the sum, if set
	// geometric makes the result the log of a rate, and V the whole number 1 + ⌊E/rate⌋.
	geometric bool
}

// logExponential is the log of the exponential quantile whose probability has this
// log: log(−log(1 − p)).
func logExponential(logP float64) float64 {
	if logP < negligibleLog {
		return logP
	}
	return math.Log(-numeric.Log1mExp(logP))
}

// logExponentialCDF inverts logExponential.
func logExponentialCDF(logX float64) float64 {
	if logX < negligibleLog {
		return logX
	}
	return numeric.Log1mExp(-math.Exp(logX))
}

func logExponentialAt(score float64) float64 { return logExponential(special.NormalLogCDF(score)) }

func archimedeanCDF(g generator, u ...float64) float64 {
	logSum := math.Inf(-1)
	for _, x := range u {
		if x <= 0 {
			return 0
		}
		if x < 1 {
			logSum = numeric.LogAddExp(logSum, g.logInverse(x))
		}
	}
	return g.psi(logSum).below
}

// spearmanByArea is 12 ∬ C − 3, for a law that treats its risks alike. C is 0 below floor(u).
func spearmanByArea(l law, floor func(u float64) float64) float64 {
	return 24*numeric.Integral(func(u float64) float64 {
		from := min(floor(u), u)
		// Strong dependence leaves its mark only next to the diagonal.
		return numeric.Integral(func(v float64) float64 { return l.cdf(u, v) }, 1e-9, from, u-(u-from)/32, u)
	}, 1e-8, 0, 0.5, 1) - 3
}

// archimedeanTables are a generator's functions, tabulated on first use.
type archimedeanTables struct {
	score       func() mapping // from log(E/V)
	terms       []func() *piecewise.Table
	link        func() *piecewise.Table // or nil
	exponential func() *piecewise.Table // nil unless the frailty is geometric
	streams     []random.Stream         // one for each term, and one for a geometric frailty's E
}

var generatorTables shared[generator, archimedeanTables]

func tabulate(g generator) *archimedeanTables {
	f := g.frailty()
	t := &archimedeanTables{score: sync.OnceValue(func() mapping { return tabulatePsi(g) })}
	for _, term := range f.terms {
		t.terms = append(t.terms, overScores(term))
	}
	for i := range len(f.terms) + 1 {
		t.streams = append(t.streams, random.StreamOf("frailty", strconv.Itoa(i)))
	}
	if f.link != nil {
		t.link = sync.OnceValue(func() *piecewise.Table { return piecewise.Even(f.link, -16, 16, 1) })
	}
	if f.geometric {
		t.exponential = overScores(logExponentialAt)
	}
	return t
}

// tabulatePsi maps log s to the score of ψ(s). Under strong dependence the range of
// log s is wide, but ψ still bends sharply near 0. Even pieces then fail there, and
// where many draws would take the slow path, a second pass is cheaper.
func tabulatePsi(g generator) mapping {
	score := func(logS float64) float64 { return g.psi(logS).score() }
	edge := levelOf(tableReach)
	lo, hi := g.logInverse(edge.below), g.logInverse(edge.above)
	even, piece := piecewise.Even(score, lo, hi, 1), (hi-lo)/kernel.Pieces
	if even.Failed() == 0 || g.psi(-piece).below-g.psi(piece).below < crowdedBend {
		return onePass(even)
	}
	return twoSided(score, min(max(-lo, hi)/255, widestUnit))
}

type archimedeanSource struct {
	*archimedeanTables
	own                          []random.Stream
	batch                        *random.Batch
	logFrailty, in, out, scratch []float64
}

func bindArchimedean(g generator, r *roster) *plan {
	tables := generatorTables.get(g, func() *archimedeanTables { return tabulate(g) })
	own := streamsOf("", r.labels())
	return &plan{newSource: func(batch *random.Batch) source {
		columns := kernel.NewColumns(4)
		return &archimedeanSource{tables, own, batch, columns.At(0), columns.At(1), columns.At(2), columns.At(3)}
	}}
}

func (s *archimedeanSource) prepare() {
	clear(s.logFrailty)
	for i, term := range s.terms {
		s.batch.Scores(s.in, s.streams[i])
		term().Map(s.out, s.in)
		kernel.Add(s.logFrailty, s.logFrailty, s.out)
	}
	if s.link != nil {
		s.link().Map(s.out, s.logFrailty)
		copy(s.logFrailty, s.out)
	}
	if s.exponential != nil {
		s.drawGeometric()
	}
}

func (s *archimedeanSource) drawGeometric() {
	logRatio, whole := s.logFrailty, s.out
	s.batch.Scores(s.in, s.streams[len(s.terms)])
	s.exponential().Map(s.out, s.in)
	kernel.AddScaled(logRatio, s.out, s.logFrailty, -1)
	kernel.Clamp(whole, logRatio, negligibleLog, -negligibleLog)
	kernel.Exp(whole, whole)
	for i, ratio := range whole {
		whole[i] = math.Floor(ratio) + 1
	}
	kernel.Log(whole, whole)
	kernel.Max(s.logFrailty, whole, logRatio) // past the clamp, rounding changes nothing
}

// scores takes E as −log U, so a risk's score rises with its own uniform, as under other copulas.
func (s *archimedeanSource) scores(risk int) []float64 {
	s.batch.Uniforms(s.in, s.own[risk])
	kernel.Log(s.in, s.in)
	kernel.Affine(s.in, s.in, -1, 0)
	kernel.Log(s.in, s.in)
	kernel.AddScaled(s.in, s.in, s.logFrailty, -1)
	s.score()(s.out, s.in, s.scratch)
	return s.out
}
