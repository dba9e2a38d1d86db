package copula

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/riskagg/aggregate/internal/hooks"
)

// mixedBook has members that are alike, and then as many whose obligors all differ, with two loans each.
func mixedBook(alike int) (book []Member, graph Structure, shapes []Shape) {
	cutoffs := []float64{-2, 0.5, -1, math.Inf(-1)}
	book, shapes = members(2*alike), make([]Shape, 2*alike)
	nodes := make([]Node, len(book))
	for i := range book {
		cutoff, loading := cutoffs[i%4], 0.4
		if book[i].Flipped = i%4 == 2; i >= alike {
			obligor := (i - alike) / 2
			cutoff, loading = -0.1-0.05*float64(obligor), 0.6-0.015*float64(obligor)
			if book[i].Obligor = "obligor " + strconv.Itoa(obligor); obligor%5 == 0 {
				cutoff -= float64(i % 2) // Its loans have different cutoffs.
			}
		}
		book[i].Cutoff = &cutoff
		nodes[i] = on(book[i].Name, "a", loading, "b", 0.3*float64(i/alike))
		shapes[i] = Shape{DF: float64(3 + i/alike), Skew: float64(i / 2 % 2 * (i / alike))}
	}
	return book, must(NewGraph([]Node{on("a"), on("b", "a", 0.5)}, nil, nodes)), shapes
}

func TestEveryWayToTheDefaultsAgreesWithTheScores(t *testing.T) {
	const alike = 4*leastInClass + 8
	book, graph, shapes := mixedBook(alike)
	// Some obligors are listed ahead, and the rest sieved on demand.
	defer func(usual int) { mostListed = usual }(mostListed)
	mostListed = 4 * Width
	for _, c := range []struct {
		Copula
		quick bool // whether classes and the sieve serve it
	}{
		{Independent(), true}, {NewGaussian(graph), true}, {must(NewT(graph, TOptions{DF: 4, Shapes: shapes})), true},
		{must(NewT(graph, TOptions{DF: 4, MixByDrivers: true})), false}, {must(New(Clayton, 1)), false},
	} {
		for _, given := range [][]Condition{nil, {{Name: "r1", Below: 0.003}}} {
			b := must(NewSampler(c.Copula, book, given)).NewBlock(5)
			if quick := b.latent != nil && b.latent.rates.of[44] > 0 && b.latent.defaults.of[alike+2] > 0; quick != c.quick {
				t.Errorf("%s: a class and the sieve are used: %v", c, quick)
			}
			for block := range uint64(8) {
				b.Load(block * Width)
				for risk, member := range book {
					checkDefaults(t, b, risk, *member.Cutoff)
				}
			}
		}
	}
}

func checkDefaults(t *testing.T, b *Block, risk int, cutoff float64) {
	t.Helper()
	var want, compared, added []uint16
	for i, z := range b.Scores(risk) {
		if z < cutoff {
			want = append(want, uint16(i))
		}
	}
	sum := slices.Repeat([]float64{1}, Width)
	hooks.Of(b).AddBelow(sum, risk, 2)
	values, limits := b.Below(risk)
	for i := range uint16(Width) {
		if values[i] < limits[i] {
			compared = append(compared, i)
		}
		if sum[i] == 3 {
			added = append(added, i)
		}
	}
	for _, place := range append([]uint16{0, 77}, want[:min(len(want), 2)]...) {
		if below := hooks.Of(b).IsBelow(risk, int(place)); below != slices.Contains(want, place) {
			t.Fatalf("%s, risk %d: the scores are below at %v, but IsBelow at %d is %v", b.sampler.copula, risk, want, place, below)
		}
	}
	if listed := hooks.Of(b).DrawsBelow(risk); !slices.Equal(listed, want) || !slices.Equal(compared, want) || !slices.Equal(added, want) {
		t.Fatalf("%s, risk %d: the scores are below at %v, but DrawsBelow gives %v, Below %v and AddBelow %v",
			b.sampler.copula, risk, want, listed, compared, added)
	}
}

func TestAVariableGivesItsMembersScore(t *testing.T) {
	book, graph, shapes := mixedBook(4)
	for _, c := range []Copula{must(NewT(graph, TOptions{DF: 4, Shapes: shapes})), must(NewT(graph, TOptions{DF: 0.3})), must(New(Gumbel, 2))} {
		s := must(NewSampler(c, book, nil))
		b := s.NewBlock(5)
		b.Load(0)
		for member := range book {
			v, ok := hooks.Of(s).Variable(member)
			if !ok {
				t.Fatalf("%s: member %d has no variable", c, member)
			}
			scores := slices.Clone(b.Scores(member))
			for i, x := range hooks.Of(b).Variable(member) {
				if got := v.Score(x); got != scores[i] {
					t.Fatalf("%s, member %d: the variable %v gives the score %v, want %v", c, member, x, got, scores[i])
				}
			}
		}
		s = must(NewSampler(c, book, []Condition{{Name: book[1].Name, Below: 0.3}}))
		if _, ok := hooks.Of(s).Variable(1); ok && s.Acceptance() == 1 {
			t.Errorf("%s: a member whose score is held to a condition has a variable", c)
		}
	}
}
