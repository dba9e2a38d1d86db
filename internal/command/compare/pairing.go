package compare

import (
	"context"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/text"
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
	var moved []string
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
	if len(moved) == 0 {
		return nil
	}
	runs := [2]remade{{side: a}, {side: b}}
	for i := range runs {
		if !runs[i].load() {
			d.SharedNoise = false
			d.warn("the runs have one seed, but this build cannot make the draws of %s again, so they count as independent; that overstates the noise", runs[i].Dir)
			return nil
		}
	}
	shorter, longer := min(d.A.Draws, d.B.Draws), max(d.A.Draws, d.B.Draws)
	// Only the draws that both runs have are shared.
	overlap := math.Sqrt(float64(shorter) / float64(longer))
	unmeasured := 0
	for _, scenario := range moved {
		p := d.newPairing(runs[0].model(scenario), runs[1].model(scenario))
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
func (r *remade) load() bool {
	var err error
	if r.cases, err = store.LoadCases(r.JobPath(), r.Manifest); err != nil {
		return false
	}
	r.engine = engine.New(r.cases)
	return r.engine.Fingerprint() == r.Manifest.Program.Fingerprint
}

// pairing follows the figures of one scenario through both runs' draws.
type pairing struct {
	a, b       *model
	everywhere []*probe
	inTail     []*probe // whose influence is 0 outside the total's tail
}

// probe accumulates the correlation of one figure's two influence functions.
type probe struct {
	move                   *Move
	a, b                   influence
	sumA, sumB, aa, bb, ab float64
	telling                int  // draws in which either is not 0
	own                    bool // the figure is a node's own, not a share or an event
}

func (d *Diff) newPairing(a, b *model) *pairing {
	p := &pairing{a: a, b: b}
	follow := func(list *[]*probe, scenario string, move *Move, own bool, of func(*model) influence) {
		if scenario == a.scenario && move.needsPairing() {
			if x, y := of(a), of(b); x != nil && y != nil {
				*list = append(*list, &probe{move: move, a: x, b: y, own: own})
			}
		}
	}
	for _, f := range d.Measures {
		follow(&p.everywhere, f.Scenario, &f.Move, true, func(m *model) influence { return m.onMeasure(f.key()) })
	}
	for _, e := range d.Exceedance {
		follow(&p.everywhere, e.Scenario, &e.Move, false, func(m *model) influence { return m.onEvent(e.Name) })
	}
	for _, c := range d.Allocation {
		follow(&p.inTail, c.Scenario, &c.Move, false, func(m *model) influence { return m.onShare(c.key()) })
	}
	return p
}

// valuesPerDraw is the cost of a draw, taking the tail for a fiftieth of them.
func (p *pairing) valuesPerDraw() int {
	return len(p.a.columns) + len(p.b.columns) + 2*len(p.everywhere) + len(p.inTail)/25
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
	}
	return ctx.Err()
}

func (p *probe) add(a, b block, draws []int) {
	for _, i := range draws {
		if x, y := p.a(a, i), p.b(b, i); x != 0 || y != 0 {
			p.sumA, p.sumB, p.aa, p.bb, p.ab = p.sumA+x, p.sumB+y, p.aa+x*x, p.bb+y*y, p.ab+x*y
			p.telling++
		}
	}
}

// conclude hands the correlations to the moves, and counts the nodes' own figures that have none.
func (p *pairing) conclude(draws int64, overlap float64) (unmeasured int) {
	n := float64(draws)
	for _, q := range slices.Concat(p.everywhere, p.inTail) {
		r := (q.ab - q.sumA*q.sumB/n) / math.Sqrt(q.aa-q.sumA*q.sumA/n) / math.Sqrt(q.bb-q.sumB*q.sumB/n)
		if q.telling >= fewestTelling && math.Abs(r) < 2 {
			// Had one more draw been seen, it might have fallen in only one of the tails.
			q.move.correlation = max(-1, min(r, 1)) * overlap * (1 - 1/float64(q.telling))
		} else if q.own {
			unmeasured++
		}
	}
	return unmeasured
}
