package loans

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/riskagg/aggregate/internal/num/credit"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/marginals"
)

// downturn is the distribution of a loan whose LGD loads on the drivers. It has an atom
// for each rating that it may survive at. At default it loses exposure × the beta at the
// LGD's score, which given the systematic part S is normal with mean −b S and variance 1 − b².
// So that score is a mixture of normals, weighted by the chance of defaulting at each S.
type downturn struct {
	atoms    []atom // the largest loss first
	exposure float64
	beta     *tabulatedBeta
	grid     *scoreGrid
	defaults []float64 // by S
	mean, sd float64
	lgdMean  float64                  // E[LGD; default]
	latest   atomic.Pointer[quantile] // ES asks for the VaR that has just been asked for
}

type quantile struct{ level, loss float64 }

type atom struct{ loss, chance float64 }

// Integrals over the LGD's score use Gauss-Legendre panels that all loans share.
const (
	scoreReach = 10
	panelWidth = 0.5
	panelNodes = 8
	scoreNodes = 2 * scoreReach / panelWidth * panelNodes
	// leastOwnNoise is the narrowest normal density that such panels integrate to 1e-10.
	leastOwnNoise = 0.25
)

// panel returns the rule's nodes and weights between two scores.
func panel(from, to float64) (nodes, weights [panelNodes]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], from, to)
	return nodes, weights
}

var scoreRule = sync.OnceValues(func() (nodes, weights []float64) {
	for from := -float64(scoreReach); from < scoreReach; from += panelWidth {
		x, w := panel(from, from+panelWidth)
		nodes, weights = append(nodes, x[:]...), append(weights, w[:]...)
	}
	return nodes, weights
})

// scoreGrid is the distribution of the LGD's score at each point of a cycle.
type scoreGrid struct {
	means   []float64
	sd      float64
	chances [][]float64 // by point, the density at each node times the node's weight
}

type gridKey struct {
	points  int
	loading float64
}

func newScoreGrid(cycle *credit.Cycle, loading float64) *scoreGrid {
	g := &scoreGrid{sd: math.Sqrt(1 - loading*loading)}
	nodes, weights := scoreRule()
	for _, s := range cycle.Points {
		chances := make([]float64, len(nodes))
		for k, score := range nodes {
			chances[k] = special.NormalDensity((score+loading*s)/g.sd) / g.sd * weights[k]
		}
		g.means, g.chances = append(g.means, -loading*s), append(g.chances, chances)
	}
	return g
}

// tabulatedBeta is a beta distribution with its quantile at each node.
type tabulatedBeta struct {
	betaShape
	mapper marginals.Mapper
	values []float64
}

// tabulate returns nil for a beta that rises too steeply for the panels, which then miss its mean.
func (b *book) tabulate(shape betaShape) *tabulatedBeta {
	nodes, weights := scoreRule()
	t := &tabulatedBeta{shape, b.tables.Mapper(shape.loss()), make([]float64, len(nodes))}
	t.mapper.Map(t.values, nodes)
	var mean float64
	for k, score := range nodes {
		mean += t.values[k] * special.NormalDensity(score) * weights[k]
	}
	if math.Abs(mean*(shape.alpha+shape.beta)/shape.alpha-1) > 2e-9 {
		return nil
	}
	return t
}

// newDownturn returns nil for a loan that the panels do not suit, and for a short one or one with terms.
func (b *book) newDownturn(risk int, cycle *credit.Cycle, loading float64, f future) *downturn {
	l, shape := b.loanOf(risk), b.shapeOf(risk)
	if l.hasTerms || !(l.amount > 0) || math.Sqrt(1-loading*loading) < leastOwnNoise {
		return nil
	}
	d := &downturn{
		exposure: l.amount, defaults: f.defaults,
		beta: b.shapes.get(shape, func() *tabulatedBeta { return b.tabulate(shape) }),
		grid: b.grids.get(gridKey{len(cycle.Points), loading}, func() *scoreGrid { return newScoreGrid(cycle, loading) }),
	}
	if d.beta == nil {
		return nil
	}
	survival := f.ratings[:len(f.ratings)-1]
	if l.byRating == nil {
		d.atoms = []atom{{0, floats.Sum(survival)}}
	} else {
		for rating, chance := range survival {
			d.atoms = append(d.atoms, atom{l.byRating[rating], chance})
		}
		slices.SortFunc(d.atoms, func(x, y atom) int { return cmp.Compare(y.loss, x.loss) })
	}
	chances := d.chancesFrom(0)
	d.lgdMean = floats.Dot(chances[:], d.beta.values)
	expect := func(of func(loss float64) float64) (sum float64) {
		for _, a := range d.atoms {
			sum += a.chance * of(a.loss)
		}
		for k, chance := range chances {
			sum += chance * of(d.exposure*d.beta.values[k])
		}
		return sum
	}
	d.mean = expect(func(loss float64) float64 { return loss })
	d.sd = math.Sqrt(expect(func(loss float64) float64 { return (loss - d.mean) * (loss - d.mean) }))
	return d
}

// chancesFrom returns the chance of a default with its LGD's score at each node from first on, and 0 for those before.
func (d *downturn) chancesFrom(first int) (chances [scoreNodes]float64) {
	for point, chance := range d.defaults {
		floats.AddScaled(chances[first:], chance, d.grid.chances[point][first:])
	}
	return chances
}

// beyond returns the chance of a default with its LGD's score above one, or with side −1 below it.
func (d *downturn) beyond(score, side float64) (chance float64) {
	if math.IsInf(score*side, -1) {
		return floats.Sum(d.defaults)
	}
	for point, weight := range d.defaults {
		chance += weight * special.NormalCDF(side*(d.grid.means[point]-score)/d.grid.sd)
	}
	return chance
}

// scoreOf returns the LGD's score at which a default loses an amount.
func (d *downturn) scoreOf(loss float64) float64 {
	return special.Score(special.BetaTails(loss/d.exposure, d.beta.alpha, d.beta.beta))
}

func (d *downturn) Mean() float64 { return d.mean }

func (d *downturn) SD() float64 { return d.sd }

func (d *downturn) Falls() bool { return true }

func (d *downturn) At(score float64) float64 { return d.exceededWith(special.NormalCDF(score)) }

func (d *downturn) VaR(level float64) float64 {
	q := d.latest.Load()
	if q == nil || q.level != level {
		q = &quantile{level, d.exceededWith(1 - level)}
		d.latest.Store(q)
	}
	return q.loss
}

// exceededWith returns the least loss that is exceeded with a chance or less. It goes down
// the atoms until the chance is used up, at one of them or among the defaults between two.
func (d *downturn) exceededWith(chance float64) float64 {
	left, slack := chance, 1e-9*chance // A level that equals the chance up to an atom misses it by rounding.
	for _, a := range d.atoms {
		defaults := d.beyond(d.scoreOf(a.loss), 1)
		if defaults > left+slack {
			break
		}
		if left -= a.chance; defaults > left+slack {
			return a.loss
		}
	}
	// The score is nearly normal, so the normal score of its tail is nearly straight, and the root is found in few steps.
	all := floats.Sum(d.defaults)
	asScore := func(chance float64) float64 { return -special.NormalQuantile(min(max(chance/all, 1e-300), 1-0x1p-53)) }
	target := asScore(left)
	miss := func(score float64) float64 {
		if miss := asScore(d.beyond(score, 1)) - target; math.Abs(miss) > 1e-11 {
			return miss
		}
		return 0
	}
	var lgd [1]float64
	d.beta.mapper.Map(lgd[:], []float64{min(max(numeric.Solve(miss, target), -scoreReach), scoreReach)})
	return d.exposure * lgd[0]
}

// ES is VaR + E[max(loss − VaR, 0)] / (1 − level).
func (d *downturn) ES(level float64) float64 {
	valueAtRisk, excess := d.VaR(level), 0.0
	for _, a := range d.atoms {
		excess += a.chance * max(a.loss-valueAtRisk, 0)
	}
	if valueAtRisk <= 0 { // Every default is beyond it.
		return valueAtRisk + (excess+d.exposure*d.lgdMean-valueAtRisk*floats.Sum(d.defaults))/(1-level)
	}
	from := min(max(d.scoreOf(valueAtRisk), -scoreReach), scoreReach)
	wholePanels := math.Ceil((from + scoreReach) / panelWidth)
	first := int(wholePanels) * panelNodes
	for k, chance := range d.chancesFrom(first) {
		excess += chance * (d.exposure*d.beta.values[k] - valueAtRisk)
	}
	if to := wholePanels*panelWidth - scoreReach; from < to {
		var lgds [panelNodes]float64
		nodes, weights := panel(from, to)
		d.beta.mapper.Map(lgds[:], nodes[:])
		for k, score := range nodes {
			var density float64
			for point, weight := range d.defaults {
				density += weight * special.NormalDensity((score-d.grid.means[point])/d.grid.sd) / d.grid.sd
			}
			excess += weights[k] * density * (d.exposure*lgds[k] - valueAtRisk)
		}
	}
	return valueAtRisk + max(excess, 0)/(1-level)
}

func (d *downturn) Above(x float64) float64 { return d.tail(x, 1) }

func (d *downturn) Below(x float64) float64 { return d.tail(x, -1) }

func (d *downturn) tail(x, side float64) float64 {
	chance := d.beyond(d.scoreOf(x), side)
	for _, a := range d.atoms {
		if side*(a.loss-x) > 0 {
			chance += a.chance
		}
	}
	return chance
}
