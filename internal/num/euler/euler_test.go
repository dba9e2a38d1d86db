package euler

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

// sample holds weighted draws of some parts, which add up to the total.
type sample struct {
	draws []Draw // by total
	parts [][]float64
}

func newSample(n int, draw func() (weight float64, parts []float64)) *sample {
	s := new(sample)
	for i := range n {
		weight, parts := draw()
		if s.parts == nil {
			s.parts = make([][]float64, len(parts))
		}
		d := Draw{Weight: weight, Index: uint64(i)}
		for part, x := range parts {
			s.parts[part], d.Total = append(s.parts[part], x), d.Total+x
		}
		s.draws = append(s.draws, d)
	}
	slices.SortStableFunc(s.draws, func(a, b Draw) int { return cmp.Compare(a.Total, b.Total) })
	return s
}

func (s *sample) pool(total float64, holds func(Draw) bool) Pool {
	p := Pool{Total: total, Parts: make([]Sums, len(s.parts))}
	for _, d := range s.draws {
		if !holds(d) {
			continue
		}
		p.Weight, p.Weight2, p.Weight3 = p.Weight+d.Weight, p.Weight2+d.Weight*d.Weight, p.Weight3+d.Weight*d.Weight*d.Weight
		for part, values := range s.parts {
			wx, sums := d.Weight*values[d.Index], &p.Parts[part]
			sums.Sum, sums.Deviation, sums.Squares = sums.Sum+wx, sums.Deviation+d.Weight*wx, sums.Squares+wx*wx
		}
	}
	return p
}

// allocate takes the middle draw for VaR, the middle half for its interval, and all the draws for the band.
func (s *sample) allocate() (at float64, a Allocation) {
	n := len(s.draws)
	at = s.draws[n/2].Total
	b := &Band{
		Draws: 1e6, VaR: Estimate{Value: at, Low: s.draws[n/4].Total, High: s.draws[3*n/4].Total}, Centres: make([]float64, len(s.parts)), Inside: s.draws,
		Above: s.pool(0, func(d Draw) bool { return d.Total > at }), Tied: s.pool(at, func(d Draw) bool { return d.Total == at }),
	}
	b.Beyond = b.Above.Weight + b.Tied.Weight/2
	return at, Allocate(b, len(s.parts), func(draws []uint64, visit func(int, []float64)) {
		for part, all := range s.parts {
			var values []float64
			for _, draw := range draws {
				values = append(values, all[draw])
			}
			visit(part, values)
		}
	})
}

func TestSharesOfVaRAddUpAndAConstantGetsItself(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for name, shape := range map[string]func() float64{
		"continuous": r.NormFloat64,
		"whole":      func() float64 { return math.Floor(20 * r.ExpFloat64()) },
		"capped":     func() float64 { return min(r.ExpFloat64(), 0.5) },
		"clustered":  func() float64 { return 100*math.Floor(2*r.Float64()) + r.Float64() },
	} {
		for _, n := range []int{1, 2, 3, 40, 1500} {
			at, a := newSample(n, func() (float64, []float64) { return r.ExpFloat64(), []float64{shape(), shape(), 7} }).allocate()
			near.Check(t, name+": the sum of the shares", a.VaR[0].Value+a.VaR[1].Value+a.VaR[2].Value, at, 1e-9)
			near.Check(t, name+": the constant's share", a.VaR[2].Value, 7, 1e-9)
			for _, e := range slices.Concat(a.VaR, a.ES) {
				if !(e.Low <= e.Value && e.Value <= e.High) {
					t.Errorf("%s, %d draws: a share is %v", name, n, e)
				}
			}
		}
	}
}

// The part is 1 in half the draws, but those have a ninth of the others' weight, so its mean is 0.1 at any total.
func TestWeightsCountInTheSharesAndTheirIntervals(t *testing.T) {
	const trials = 400
	r := rand.New(rand.NewPCG(2, 2))
	for name, total := range map[string]func() float64{"an atom": func() float64 { return 5 }, "a line": r.Float64} {
		var covered float64
		for range trials {
			_, a := newSample(600, func() (float64, []float64) {
				x := float64(r.IntN(2))
				return 9 - 8*x, []float64{x, total() - x}
			}).allocate()
			if a.VaR[0].Low <= 0.1 && 0.1 <= a.VaR[0].High {
				covered++
			}
		}
		// Along a line the interval also allows for the error of VaR, which this sample overstates.
		if least := 0.95 - 3*math.Sqrt(0.95*0.05/trials); covered/trials < least || name == "an atom" && covered/trials > 0.985 {
			t.Errorf("%s: the interval covers %v times in %d", name, covered, trials)
		}
	}
}

func TestSmallAtomsStandAloneOnlyIfTheyDiffer(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for differ, part := range map[bool]func(total int) int{
		true:  func(total int) int { return total % 2 },
		false: func(int) int { return r.IntN(2) },
	} {
		at, a := newSample(800, func() (float64, []float64) {
			total := r.IntN(100)
			x := part(total)
			return 1, []float64{float64(x), float64(total - x)}
		}).allocate()
		switch share := a.VaR[0]; {
		case differ && (!near.Within(share.Value, math.Mod(at, 2), 1e-9) || share.Low > 1e-6 || share.High < 1-1e-6):
			t.Errorf("at a total of %v, its parity has the share %v", at, share)
		case !differ && (!near.Within(share.Value, 0.5, 0.06) || share.High-share.Low > 0.15):
			t.Errorf("a coin has the share %v", share)
		}
	}
}
