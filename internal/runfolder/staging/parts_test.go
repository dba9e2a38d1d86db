package staging

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newDraws(t testing.TB, nodes []string, format job.Format) (*Slot, *Files, *Draws) {
	area, err := AreaOf(filepath.Join(t.TempDir(), "run"))
	check(t, err)
	slot := area.Whole()
	check(t, slot.Clear())
	files := slot.Files(nil)
	t.Cleanup(files.Close)
	run := &manifest.Manifest{RunID: "id", Draws: 1e9, DrawsFormat: string(format), Scenarios: []manifest.Scenario{{Name: "base"}}}
	return slot, files, files.Draws(store.NewLayout(nodes, nil, false), run)
}

func TestAPartOfSeveralRowGroupsKeepsEveryDrawInOrder(t *testing.T) {
	for _, format := range []job.Format{job.Parquet, job.Arrow} {
		slot, files, draws := newDraws(t, []string{"total"}, format)
		check(t, draws.Part(0, 1e6).Close()) // without draws it leaves nothing
		part, written := draws.Part(0, 0), int64(0)
		for size := 1; written < 2*maxBatchRows+1; size = size%kernel.Width + 1 {
			numbers, values := make([]int64, size), make([]float64, size)
			for i := range size {
				numbers[i], values[i], written = written, float64(written)/3, written+1
			}
			check(t, part.Write(numbers, [][]float64{values}))
		}
		check(t, part.Close())
		outputs, err := files.Synced()
		check(t, err)
		if len(outputs) != 1 || outputs[0].Rows != written {
			t.Fatalf("%d draws gave %v", written, outputs)
		}
		check(t, slot.area.Publish(slot.Place(outputs)))

		var read, batches int64
		run := store.Run{Dir: slot.area.Out}
		check(t, run.ReadPart(outputs[0], []string{"total"}, func(numbers []int64, columns [][]float64) error {
			for i, number := range numbers {
				if number != read || columns[0][i] != float64(read)/3 {
					return fmt.Errorf("row %d is draw %d, with %v", read, number, columns[0][i])
				}
				read++
			}
			batches++
			return nil
		}))
		if read != written || batches != 3 {
			t.Errorf("%s: read %d of %d draws in %d batches", format, read, written, batches)
		}
	}
}

// BenchmarkPart is one worker's writing, digest and syncs, without the simulating.
func BenchmarkPart(b *testing.B) {
	const rows = 1 << 18
	nodes, columns := make([]string, 25), make([][]float64, 25)
	for i := range nodes {
		nodes[i] = fmt.Sprint("r", i)
		for range kernel.Width {
			columns[i] = append(columns[i], rand.Float64())
		}
	}
	numbers := make([]int64, kernel.Width)
	for _, format := range []job.Format{job.Parquet, job.Arrow} {
		b.Run(string(format), func(b *testing.B) {
			_, files, draws := newDraws(b, nodes, format)
			b.SetBytes(rows * 8 * int64(len(nodes)+1))
			for first := range int64(b.N) {
				part := draws.Part(0, first)
				for range rows / kernel.Width {
					check(b, part.Write(numbers, columns))
				}
				check(b, part.Close())
			}
			_, err := files.Synced()
			check(b, err)
		})
	}
}
