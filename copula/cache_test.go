package copula

import (
	"slices"
	"sync"
	"testing"
)

func TestWorkersBuildTheSharedTablesTogether(t *testing.T) {
	var wait sync.WaitGroup
	draws := make([][]float64, 4)
	first := must(NewT(hierarchy(), TOptions{DF: 6.25}))
	for i := range draws {
		wait.Go(func() { draws[i] = draw(example{first, 3}.sampler(Condition{Name: "r0", Above: 0.9}), 2)[1] })
	}
	wait.Wait()
	for _, other := range draws[1:] {
		if !slices.Equal(other, draws[0]) {
			t.Error("two workers drew different scores")
		}
	}
	second := must(NewT(withRho(0.1), TOptions{DF: 6.25}))
	if first.Pair(0, 1).law.(tPair).a != second.Pair(0, 1).law.(tPair).a {
		t.Error("two copulas of one df have tables of their own")
	}
}
