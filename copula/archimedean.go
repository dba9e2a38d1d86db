package copula

import (
	"math"
	"strconv"
	"sync"

	"github.com/riskagg/aggregate/internal/num/archimedean"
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

const (
	crowdedBend = 0.3 // if this share of draws lies where ψ bends, equal pieces leave too many to the slow path
	widestUnit  = 3   // the widest first piece, in log s, that still follows the bend
)

// archimedeanLaw is an Archimedean family at a theta of positive dependence.
type archimedeanLaw interface {
	generator() archimedean.Generator
	frailty() frailty
}

// psi returns the generator's value at s.
func psi(g archimedean.Generator, logS float64) level {
	below, above := g.Psi(logS)
	return level{below, above}
}

// logPsiInverse returns the log of the s at which the generator is u.
func logPsiInverse(g archimedean.Generator, u float64) float64 {
	return g.LogPhi(archimedean.ProbabilityOf(u))
}

// frailty says how to draw log V: apply each term to an independent normal score, and add them up.
type frailty struct {
	terms []func(score float64) float64
	link  func(sum float64) float64 // applied to the sum, if set
	// geometric makes the result the log of a rate, and V the whole number 1 + ⌊E/rate⌋.
	geometric bool
}

// logExponentialAt is the log of the exponential variable that has this normal score.
func logExponentialAt(score float64) float64 {
	return archimedean.LogExponential(special.NormalLogCDF(score))
}

func archimedeanCDF(law archimedeanLaw, u ...float64) float64 {
	g, logSum := law.generator(), math.Inf(-1)
	for _, x := range u {
		if x <= 0 {
			return 0
		}
		if x < 1 {
			logSum = numeric.LogAddExp(logSum, logPsiInverse(g, x))
		}
	}
	return psi(g, logSum).below
}

// spearmanByArea is Spearman's rho, 12 ∬ C − 3, for a law with C(u, v) = C(v, u).
// C(u, v) must be 0 for v below floor(u), where the inner integral starts.
func spearmanByArea(l law, floor func(u float64) float64) float64 {
	return 24*numeric.Integral(func(u float64) float64 {
		from := min(floor(u), u)
		// Strong dependence leaves its mark only next to the diagonal.
		return numeric.Integral(func(v float64) float64 { return l.cdf(u, v) }, 1e-9, from, u-(u-from)/32, u)
	}, 1e-8, 0, 0.5, 1) - 3
}

// archimedeanTables are a generator's functions, tabulated on first use.
type archimedeanTables struct {
	score       func() *piecewise.Table // maps log(E/V) to the risk's score
	terms       []func() *piecewise.Table
	link        func() *piecewise.Table // nil unless the frailty has a link
	exponential func() *piecewise.Table // nil unless the frailty is geometric
	streams     []random.Stream         // one for each term, and one for a geometric frailty's E
}

var generatorTables weakCache[archimedeanLaw, archimedeanTables]

func tabulate(g archimedeanLaw) *archimedeanTables {
	f := g.frailty()
	t := &archimedeanTables{score: sync.OnceValue(func() *piecewise.Table { return tabulatePsi(g.generator()) })}
	for _, term := range f.terms {
		t.terms = append(t.terms, tabulateMixing(term))
	}
	for i := range len(f.terms) + 1 {
		t.streams = append(t.streams, random.StreamOf("frailty", strconv.Itoa(i)))
	}
	if f.link != nil {
		t.link = sync.OnceValue(func() *piecewise.Table { return piecewise.Even(f.link, -16, 16, 1) })
	}
	if f.geometric {
		t.exponential = tabulateOverScores(logExponentialAt)
	}
	return t
}

// tabulatePsi maps log s to the score of ψ(s). Under strong dependence the range of
// log s is wide, but ψ still bends sharply near 0. Even pieces then fail there, and
// where many draws would take the slow path, pieces that widen away from 0 serve better.
func tabulatePsi(g archimedean.Generator) *piecewise.Table {
	score := func(logS float64) float64 { return psi(g, logS).score() }
	edge := levelOf(tabulatedScore)
	lo, hi := logPsiInverse(g, edge.below), logPsiInverse(g, edge.above)
	// The pieces outside the range are for sampling the tail. High scores, at low log s, need the most.
	even, piece := piecewise.Range{Lo: lo, Hi: hi, Before: 10, After: 2, Floor: 1}.Table(score), (hi-lo)/piecewise.Pieces
	if even.Failed() == 0 || psi(g, -piece).below-psi(g, piece).below < crowdedBend {
		return even
	}
	return piecewise.TwoSided(score, min(max(-lo, hi)/255, widestUnit), 1)
}

type archimedeanSource struct {
	*archimedeanTables
	own                 []random.Stream
	batch               *random.Batch
	logFrailty, in, out []float64
}

func bindArchimedean(g archimedeanLaw, r *memberList) *plan {
	tables := generatorTables.get(g, func() *archimedeanTables { return tabulate(g) })
	own := streamsOf("", r.labels())
	return &plan{scoreTable: func(int) *piecewise.Table { return tables.score() }, newSource: func(batch *random.Batch) scoreSource {
		columns := kernel.NewColumns(3)
		return &archimedeanSource{tables, own, batch, columns.At(0), columns.At(1), columns.At(2)}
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
	kernel.Clamp(whole, logRatio, archimedean.NegligibleLog, -archimedean.NegligibleLog)
	kernel.Exp(whole, whole)
	for i, ratio := range whole {
		whole[i] = math.Floor(ratio) + 1
	}
	kernel.Log(whole, whole)
	kernel.Max(s.logFrailty, whole, logRatio) // past the clamp, rounding changes nothing
}

func (s *archimedeanSource) scores(risk int) []float64 {
	s.score().Map(s.out, s.variable(risk))
	return s.out
}

// variable returns log(E/V). It takes E as −log U, so a risk's score rises with its own uniform, as under other copulas.
func (s *archimedeanSource) variable(risk int) []float64 {
	s.batch.Uniforms(s.out, s.own[risk])
	piecewise.LogExponentials().Map(s.in, s.out)
	kernel.AddScaled(s.in, s.in, s.logFrailty, -1)
	return s.in
}
