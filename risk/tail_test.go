package risk

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

// book is a set of draws with their parts, small enough to sort.
type book struct {
	parts  [][]float64
	totals []float64
}

var shapes = map[string]func(*rand.Rand) float64{
	"continuous": func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) - 2 },
	"whole":      func(r *rand.Rand) float64 { return math.Floor(r.ExpFloat64() * 2) },
	"rare":       func(r *rand.Rand) float64 { return 45 * math.Floor(r.Float64()+0.002) },
	"capped":     func(r *rand.Rand) float64 { return min(r.ExpFloat64(), 0.7) },
	"constant":   func(*rand.Rand) float64 { return 0.1 },
}

func newBook(seed uint64, n int, shape func(*rand.Rand) float64) book {
	source := rand.New(rand.NewPCG(seed, 3))
	b := book{make([][]float64, 3), make([]float64, n)}
	for i := range n {
		for part := range b.parts {
			b.parts[part] = append(b.parts[part], shape(source))
			b.totals[i] += b.parts[part][i]
		}
	}
	return b
}

func (b book) replay(draws []uint64, visit func(int, []float64)) {
	for part, all := range b.parts {
		var values []float64
		for _, draw := range draws {
			values = append(values, all[draw])
		}
		visit(part, values)
	}
}

// tail deals the book's blocks to so many tails, stores and restores each, and merges them.
func (b book) tail(t *testing.T, config TailConfig, ways int) *Tail {
	t.Helper()
	config.Draws, config.PartCentres = int64(len(b.totals)), []float64{0, 0.5, -1}
	merged, err := NewTail(config)
	if err != nil {
		t.Fatal(err)
	}
	tails := make([]*Tail, ways)
	for i := range tails {
		tails[i] = merged.Fork()
	}
	for first := 0; first < len(b.totals); first += 256 {
		tail := tails[first/256%ways]
		tail.Add(uint64(first), b.totals[first:min(first+256, len(b.totals))])
		tail.Settle(b.replay)
	}
	for _, tail := range tails {
		restored := merged.Fork()
		if err := restored.UnmarshalBinary(must(tail.MarshalBinary())); err != nil {
			t.Fatal(err)
		}
		merged.Merge(restored)
	}
	return merged
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// bySorting gives VaR, and each draw's weight in ES, at a level in thousandths.
func (b book) bySorting(thousandths int) (at float64, inES []float64) {
	n, sorted := len(b.totals), slices.Sorted(slices.Values(b.totals))
	rank := (n*thousandths + 999) / 1000
	beyond := float64(n*(1000-thousandths)) / 1000
	at = sorted[rank-1]
	count := func(test func(float64) bool) (count float64) {
		for _, x := range sorted {
			if test(x) {
				count++
			}
		}
		return count
	}
	above, tied := count(func(x float64) bool { return x > at }), count(func(x float64) bool { return x == at })
	inES = make([]float64, n)
	for i, x := range b.totals {
		if x > at {
			inES[i] = 1 / beyond
		} else if x == at {
			inES[i] = (beyond - above) / tied / beyond
		}
	}
	return at, inES
}

func checkWeighted(t *testing.T, what string, got float64, weights, values []float64) {
	t.Helper()
	var want float64
	for i, weight := range weights {
		want += weight * values[i]
	}
	if !near.Within(got, want, 1e-11*(1+math.Abs(want))) {
		t.Errorf("%s is %v; sorting gives %v", what, got, want)
	}
}

func TestFiguresEqualThoseFromSortingHoweverTheDrawsAreDealt(t *testing.T) {
	for name, shape := range shapes {
		for _, n := range []int{1, 2, 10, 100, 777, 50001} {
			b := newBook(uint64(n), n, shape)
			for _, thousandths := range []int{10, 550, 990, 995, 999} {
				t.Run(fmt.Sprint(name, n, "/", thousandths), func(t *testing.T) {
					config := TailConfig{Level: float64(thousandths) / 1000, Centre: 1}
					one, five := b.tail(t, config, 1), b.tail(t, config, 5)
					at, inES := b.bySorting(thousandths)
					if got := must(one.VaR()).Value; got != at {
						t.Errorf("VaR is %v; sorting gives %v", got, at)
					}
					checkWeighted(t, "ES", must(one.ES()).Value, inES, b.totals)
					var sharesOfVaR float64
					for part, c := range must(one.Allocate(b.replay)) {
						checkWeighted(t, "an ES share", c.ES.Value, inES, b.parts[part])
						sharesOfVaR += c.VaR.Value
					}
					near.Check(t, "the sum of the shares of VaR", sharesOfVaR, at, 1e-11*(1+math.Abs(at)))
					if got, want := b.figures(five), b.figures(one); got != want {
						t.Errorf("five tails give %s, one gives %s", got, want)
					}
				})
			}
		}
	}
}

// figures prints every digit of everything that a tail reports.
func (b book) figures(t *Tail) string {
	return fmt.Sprint(must(t.VaR()), must(t.ES()), must(t.Allocate(b.replay)))
}

func TestCountingTogetherChangesNothing(t *testing.T) {
	for name, shape := range shapes {
		b := newBook(1, 30000, shape)
		for _, level := range []float64{0.01, 0.9} {
			want := b.tail(t, TailConfig{Level: level}, 1)
			for _, onlyVaR := range []bool{false, true} {
				got := must(NewTail(TailConfig{Level: level, Draws: 30000, OnlyVaR: onlyVaR}))
				for block := range slices.Chunk(b.totals, 256) {
					got.Add(0, block)
				}
				es, err := got.ES()
				if must(got.VaR()) != must(want.VaR()) || onlyVaR != (err != nil) || !onlyVaR && es != must(want.ES()) {
					t.Errorf("%s at %v, VaR only %v: %v, %v, %v", name, level, onlyVaR, must(got.VaR()), es, err)
				}
			}
		}
	}
}

func TestAMissIsReportedAndNeverAWrongAnswer(t *testing.T) {
	b := newBook(1, 40000, shapes["continuous"])
	slices.Sort(b.totals) // the one order that the windows do not expect
	for _, ways := range []int{1, 3} {
		if _, err := b.tail(t, TailConfig{Level: 0.9}, ways).Allocate(b.replay); !errors.Is(err, ErrMissed) {
			t.Errorf("got %v", err)
		}
	}
	if got := must(b.tail(t, TailConfig{Level: 0.9, Margin: 1e4}, 3).VaR()).Value; got != b.totals[35999] {
		t.Errorf("a wide window gives %v, want %v", got, b.totals[35999])
	}
}

func TestBadLevelsAndDrawsAreRefused(t *testing.T) {
	for _, config := range []TailConfig{{Level: 0, Draws: 1}, {Level: 1, Draws: 1}, {Level: math.NaN(), Draws: 1}, {Level: 0.5}} {
		if _, err := NewTail(config); err == nil {
			t.Errorf("%+v was accepted", config)
		}
	}
}

func TestSpreadFollowsTheSizesOfTheShares(t *testing.T) {
	shares, zeros := []float64{6, -2, 0}, []float64{0, 0}
	Spread(shares, 8)
	Spread(zeros, 1)
	if !slices.Equal(shares, []float64{9, -1, 0}) || !slices.Equal(zeros, []float64{0.5, 0.5}) {
		t.Errorf("got %v and %v", shares, zeros)
	}
}
