package risk

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/num/near"
)

func TestMomentsMatchTwoPassesEvenFarFromZero(t *testing.T) {
	losses := newBook(3, 5003, shapes["continuous"]).totals
	for i := range losses {
		losses[i] += 1e9
	}
	forwards := NewMoments(1e9)
	backwards, blocks := forwards.Fork(), slices.Collect(slices.Chunk(losses, 256))
	for i, block := range blocks {
		forwards.Add(block)
		one, restored := forwards.Fork(), forwards.Fork()
		one.Add(blocks[len(blocks)-1-i])
		if err := restored.UnmarshalBinary(must(one.MarshalBinary())); err != nil {
			t.Fatal(err)
		}
		backwards.Merge(restored)
	}
	mean, sd := stat.MeanStdDev(losses, nil)
	if !near.Within(forwards.Mean().Value, mean, 1e-5) || !near.Within(forwards.SD().Value, sd, 1e-9) {
		t.Errorf("got %v and %v, want %v and %v", forwards.Mean(), forwards.SD(), mean, sd)
	}
	if backwards.Mean() != forwards.Mean() || backwards.SD() != forwards.SD() {
		t.Errorf("the other order gives %v and %v", backwards.Mean(), backwards.SD())
	}
}
