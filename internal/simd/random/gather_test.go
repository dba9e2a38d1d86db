package random

import (
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

func TestGatheredScoresAreThoseOfWholeStreams(t *testing.T) {
	places := []uint16{0, 1, 2, 77, 255, 256, 511}
	b, column := NewBatch(3), make([]float64, kernel.Width)
	for _, move := range []func(){func() { b.Seek(1024) }, func() { b.Pick([]uint64{9, 4, 1 << 40}) }, func() { b.SetPeriod(2) }} {
		move()
		var g Gather
		var want []float64
		for stream := Stream(100); g.Room() >= len(places); stream++ {
			g.Ask(b, stream, places)
			b.Scores(column, stream)
			for _, place := range places {
				want = append(want, column[place])
			}
		}
		if got := g.Scores(column); !slices.Equal(got, want) {
			t.Errorf("gathered %v, want %v", got[:4], want[:4])
		}
	}
}
