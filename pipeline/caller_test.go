package pipeline

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

func TestAJobThatWasNotLoadedIsAnError(t *testing.T) {
	for _, j := range []*job.Job{nil, {}, {Name: "literal", Draws: 1000, Risks: []job.Risk{{Name: "a"}}}} {
		_, err := Run(t.Context(), j, fresh(t))
		expectError(t, err, "job.Load")
		_, err = RunShard(t.Context(), j, 0, 2, fresh(t))
		expectError(t, err, "job.Load")
		_, err = Draws(j, results.Base)
		expectError(t, err, "job.Load")
	}
}

func TestAChangedSeedAndDrawsAreStoredAsIfTheFileHadThem(t *testing.T) {
	changed, written := load(t), load(t, "seed=77", "draws=3000")
	changed.Seed, changed.Draws = 77, 3000
	got, want := mustRun(t, changed, fresh(t)), mustRun(t, written, fresh(t))
	if got.RunID != want.RunID {
		t.Errorf("the run id is %s, want %s", got.RunID, want.RunID)
	}
	stored, err := os.ReadFile(filepath.Join(got.Dir, store.JobFile))
	check(t, err)
	if !bytes.Equal(stored, written.Resolved()) {
		t.Errorf("job.yaml is\n%s", stored)
	}
	expectOnly(t, got.Dir, bits(t, want.Dir))

	changed.Draws = 0
	_, err = Run(t.Context(), changed, fresh(t))
	expectError(t, err, "Draws is 0")
}

func TestWorkersLimitsEveryStage(t *testing.T) {
	o, reports := fresh(t), 0
	o.Workers = 1
	o.Progress = func(stage string, _, _ int64) {
		if reports++; parallel.Limit() != 1 {
			t.Errorf("while %s, loops may use %d workers", stage, parallel.Limit())
		}
	}
	mustRun(t, load(t), o)
	if reports == 0 {
		t.Error("no stage reported its progress")
	}
}
