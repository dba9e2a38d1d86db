package exact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/wire"
)

func sumOf(terms ...float64) (s Sum) {
	for _, term := range terms {
		s.Add(term)
	}
	return s
}

func seeded(t *testing.T, property func(*rand.Rand)) {
	t.Helper()
	for seed := range uint64(300) {
		property(rand.New(rand.NewPCG(seed, 7)))
	}
}

// randomTerms have either sign and up to so many binary orders of magnitude between them.
func randomTerms(source *rand.Rand, orders int) []float64 {
	terms, lowest := make([]float64, 1+source.IntN(60)), source.IntN(2080-orders)-1074
	for i := range terms {
		terms[i] = math.Ldexp(source.Float64()*2-1, lowest+source.IntN(orders))
	}
	return terms
}

func TestSumIsTheSameInAnyOrderAndGrouping(t *testing.T) {
	seeded(t, func(source *rand.Rand) {
		terms := randomTerms(source, 400)
		want := sumOf(terms...)
		source.Shuffle(len(terms), func(i, j int) { terms[i], terms[j] = terms[j], terms[i] })
		var got Sum
		for part := range slices.Chunk(terms, 1+source.IntN(9)) {
			got.Merge(sumOf(part...))
		}
		if got != want {
			t.Fatalf("%v gives %+v and %+v", terms, got, want)
		}
	})
}

func TestAddAllIsAddingEach(t *testing.T) {
	seeded(t, func(source *rand.Rand) {
		terms := append(randomTerms(source, 1+source.IntN(100)), 0)
		if source.IntN(20) == 0 {
			terms = append(terms, math.MaxFloat64, math.Inf(1))
		}
		var got Sum
		if got.AddAll(terms); got != sumOf(terms...) {
			t.Fatalf("%v gives %+v, want %+v", terms, got, sumOf(terms...))
		}
	})
}

func TestSumMatchesArbitraryPrecision(t *testing.T) {
	seeded(t, func(source *rand.Rand) {
		terms, total := randomTerms(source, 60), new(big.Float).SetPrec(4000)
		for _, term := range terms {
			total.Add(total, big.NewFloat(term))
		}
		want, _ := total.Float64()
		if sum := sumOf(terms...); !near.Within(sum.Value(), want, 0x1p-51*math.Abs(want)) {
			t.Fatalf("%v gives %v, want %v", terms, sum.Value(), want)
		}
	})
}

func TestLargeTermsCancelWithoutLosingSmallOnes(t *testing.T) {
	if sum := sumOf(1e18, 0.1, -1e18); sum.Value() != 0.1 {
		t.Errorf("got %v", sum.Value())
	}
	if sum := sumOf(-3, 5e-324, 3); sum.Value() != 0 {
		t.Errorf("a term 2^1000 times smaller than the rest gave %v", sum.Value())
	}
}

func TestAddTimesIsRepeatedAdding(t *testing.T) {
	var once Sum
	once.AddTimes(-0.7, 1000)
	if want := sumOf(slices.Repeat([]float64{-0.7}, 1000)...); once != want {
		t.Errorf("got %+v, want %+v", once, want)
	}
	var huge Sum
	if huge.AddTimes(3, 1e13); huge.Value() != 3e13 {
		t.Errorf("got %v", huge.Value())
	}
}

func TestATermThatIsNotFiniteSpoilsTheSum(t *testing.T) {
	sum := sumOf(1)
	if sum.Merge(sumOf(math.Inf(1))); !math.IsNaN(sum.Value()) {
		t.Errorf("got %v", sum.Value())
	}
}

func TestSumSurvivesStoringAndDamageIsNoticed(t *testing.T) {
	want, got := sumOf(-1e300, 2.5e280), Sum{}
	data := wire.Marshal(want.Code)
	if err := wire.Unmarshal(data, got.Code); err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, damaged := range [][]byte{data[:len(data)-1], append(slices.Clone(data), 0), append([]byte{99}, data[1:]...)} {
		if wire.Unmarshal(damaged, got.Code) == nil {
			t.Errorf("%x was accepted", damaged)
		}
	}
}
