package compare

import (
	"context"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// Two runs with one seed are made of the same random numbers, so their errors
// rise and fall together, and a move far inside either interval can be real.
//
// To first order a figure's error is the mean over the draws of its influence
// function. The correlation of two errors is therefore that of the two influence
// functions over the same draws, which is measured here by making the first
// draws of both jobs again. The runs need not have kept any.
const (
	pairedDraws  = 1 << 20
	fewestPaired = 1000
	// pairedValues bounds the work over all scenarios to a few seconds.
	pairedValues = 1 << 28
	// fewestTelling is the least number of draws that a correlation may rest on.
	fewestTelling = 20
)

// remade is a run that can make its draws again.
type remade struct {
	side
	cases  []scenarios.Case
	engine *engine.Engine
}

// measureSharedNoise sets the correlation of the two errors of each move.
func (d *Diff) measureSharedNoise(ctx context.Context, a, b side) error {
	if len(d.movedScenarios()) == 0 {
		return nil
	}
	runs := [2]remade{{side: a}, {side: b}}
	for i := range runs {
		if !runs[i].load(ctx) {
			d.SharedNoise = false
			d.warn("the runs have one seed, but this build cannot make the draws of %s again, so they count as independent; that overstates the noise", runs[i].Dir)
			return ctx.Err()
		}
	}
	return d.pair(ctx, &runs[0], &runs[1])
}

func (d *Diff) movedScenarios() (moved []string) {
	for _, f := range d.Measures {
		if f.Status == Changed && !slices.Contains(moved, f.Scenario) {
			moved = append(moved, f.Scenario)
		}
	}
	for _, e := range d.Exceedance {
		if e.Status == Changed && !slices.Contains(moved, e.Scenario) {
			moved = append(moved, e.Scenario)
		}
	}
	return moved
}

// pair makes the first draws of both runs again, in each scenario that moved.
func (d *Diff) pair(ctx context.Context, a, b *remade) error {
	moved := d.movedScenarios()
	shorter, longer := min(d.A.Draws, d.B.Draws), max(d.A.Draws, d.B.Draws)
	// Only the draws that both runs have are shared.
	overlap := math.Sqrt(float64(shorter) / float64(longer))
	unmeasured := 0
	for _, scenario := range moved {
		p := d.newPairing(a.model(scenario), b.model(scenario))
		draws := min(shorter, pairedDraws, int64(pairedValues/len(moved)/p.valuesPerDraw()))
		if err := p.run(ctx, draws); err != nil {
			return err
		}
		unmeasured += p.conclude(draws, overlap)
	}
	if unmeasured > 0 {
		d.warn("too few draws show how much noise the runs share in %s, which count as independent; that overstates their noise", text.Counted(unmeasured, "figure"))
	}
	return nil
}

// load reports whether this build gives the run's own draws.
func (r *remade) load(ctx context.Context) bool {
	var err error
	if r.cases, err = store.LoadCases(r.JobPath(), r.Manifest); err != nil {
		return false
	}
	if r.engine, err = r.Engine(ctx, r.cases, engine.Options{Workers: parallel.Limit()}); err != nil {
		return false
	}
	// Every later build keeps the draws of release 1, but for their last digits.
	return r.Manifest.ByRelease1() || r.engine.Fingerprint() == r.Manifest.Program.Fingerprint
}

// pairing follows the figures of one scenario through both runs' draws.
type pairing struct {
	a, b       *model
	everywhere []*probe
	inTail     []*probe // whose influence is 0 outside the total's tail
	quantiles  map[key]*quantilePair
}

// probe accumulates the correlation of one figure's two influence functions.
type probe struct {
	move                   *Move
	a, b                   influence
	sumA, sumB, aa, bb, ab float64
	aaaa, bbbb             float64 // fourth powers, which tell how few draws carry the squares
	telling                int     // draws in which either is not 0
	own                    bool    // the figure is a node's own, not a share or an event
	key                    key     // zero for an event
	// quantile is the VaR that the figure is built on: the node's, or for a share the total's. It may be nil.
	quantile *quantilePair
}

func (d *Diff) newPairing(a, b *model) *pairing {
	p := &pairing{a: a, b: b, quantiles: map[key]*quantilePair{}}
	follow := func(list *[]*probe, scenario string, move *Move, own bool, of func(*model) influence, k, at key) {
		if scenario == a.scenario && move.needsPairing() {
			if x, y := a.weighted(of(a)), b.weighted(of(b)); x != nil && y != nil {
				*list = append(*list, &probe{move: move, a: x, b: y, own: own, key: k, quantile: p.quantile(at)})
			}
		}
	}
	for _, f := range d.Measures {
		follow(&p.everywhere, f.Scenario, &f.Move, true, func(m *model) influence { return m.onMeasure(f.key()) }, f.key(), f.builtOn(f.Node))
	}
	for _, e := range d.Exceedance {
		follow(&p.everywhere, e.Scenario, &e.Move, false, func(m *model) influence { return m.onEvent(e.Name) }, key{}, key{})
	}
	for _, c := range d.Allocation {
		follow(&p.inTail, c.Scenario, &c.Move, false, func(m *model) influence { return m.onShare(c.key()) }, c.key(), c.builtOn(job.Total))
	}
	return p
}

// valuesPerDraw is the cost of a draw, taking the tail for a fiftieth of plain ones, and half of weighted ones.
func (p *pairing) valuesPerDraw() int {
	inTail := len(p.inTail) / 25
	if p.a.Manifest.IsWeighted() || p.b.Manifest.IsWeighted() {
		inTail = len(p.inTail)
	}
	return len(p.a.columns) + len(p.b.columns) + 2*len(p.everywhere) + len(p.quantiles) + inTail
}

func (p *pairing) run(ctx context.Context, draws int64) error {
	// With so few draws no tail is in sight, and a block of a very large job takes gigabytes.
	if draws < fewestPaired || len(p.everywhere)+len(p.inTail) == 0 {
		return nil
	}
	readerA, readerB := p.a.newReader(), p.b.newReader()
	var all, tail []int
	for first := int64(0); first < draws && ctx.Err() == nil; first += kernel.Width {
		a, b := readerA.Block(first), readerB.Block(first)
		all, tail = all[:0], tail[:0]
		for i := range int(min(kernel.Width, draws-first)) {
			if all = append(all, i); p.a.inTail(a, i) || p.b.inTail(b, i) {
				tail = append(tail, i)
			}
		}
		for _, probe := range p.everywhere {
			probe.add(a, b, all)
		}
		for _, probe := range p.inTail {
			probe.add(a, b, tail)
		}
		for _, q := range p.quantiles {
			q.add(a, b, all)
		}
	}
	return ctx.Err()
}

func (p *probe) add(a, b block, draws []int) {
	for _, i := range draws {
		if x, y := p.a(a, i), p.b(b, i); x != 0 || y != 0 {
			p.sumA, p.sumB, p.aa, p.bb, p.ab = p.sumA+x, p.sumB+y, p.aa+x*x, p.bb+y*y, p.ab+x*y
			p.aaaa, p.bbbb, p.telling = p.aaaa+x*x*x*x, p.bbbb+y*y*y*y, p.telling+1
		}
	}
}

// correlation returns that of the two influence functions over so many draws, if enough of them tell.
func (p *probe) correlation(draws int64) (r float64, known bool) {
	n := float64(draws)
	r = (p.ab - p.sumA*p.sumB/n) / math.Sqrt(p.aa-p.sumA*p.sumA/n) / math.Sqrt(p.bb-p.sumB*p.sumB/n)
	if p.telling < fewestTelling || !(math.Abs(r) < 2) {
		return 0, false
	}
	// The runs may differ in rare draws, of which none was seen. This leaves room for
	// about four, as Wilson's interval does, each like those that carry the squares.
	carrying := min(p.aa*p.aa/p.aaaa, p.bb*p.bb/p.bbbb)
	if !(carrying > 2) {
		return 0, true
	}
	return max(-1, min(r, 1)) * (1 - 2/carrying), true
}

// conclude hands the correlations to the moves, and counts the nodes' own figures that have none.
func (p *pairing) conclude(draws int64, overlap float64) (unmeasured int) {
	for _, q := range p.quantiles {
		q.conclude(draws)
	}
	for _, probe := range slices.Concat(p.everywhere, p.inTail) {
		r, known := probe.correlation(draws)
		if !known && probe.own {
			unmeasured++
		}
		if probe.move.correlation = r; probe.quantile != nil {
			p.allowForJump(probe, draws)
		}
		probe.move.correlation *= overlap
	}
	return unmeasured
}
