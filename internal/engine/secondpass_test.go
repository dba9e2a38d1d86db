package engine

import (
	"strings"
	"testing"
)

// A kill leaves the last checkpoint, wherever that fell.
func TestASecondPassGoesOnFromAnyCheckpoint(t *testing.T) {
	e := load(t, strings.Replace(everything, "30001", "140001", 1))
	want := digest(t, run(t, e, Options{}))
	e.windowMargin = 1e-9 // The main pass is then repeated, and its wider windows must be stored too.
	var checkpoints []*State
	saving := Options{Workers: 1, Checkpoint: func(s *State) error { checkpoints = append(checkpoints, stored(t, s)); return nil }}
	finish(t, e, advance(t, e, e.NewState(0, 1), Options{}), saving)
	if len(checkpoints) < 6 || checkpoints[0].second.Next == 0 {
		t.Fatalf("%d checkpoints, want some inside each scenario", len(checkpoints))
	}
	for i := 0; i < len(checkpoints); i += 2 {
		from := checkpoints[i].second
		watching := Options{Workers: 2, Progress: func(stage string, done, _ int64) {
			if stage != "second pass" || done < int64(from.Scenario)*e.job.Draws+from.Next {
				t.Errorf("%s is at draw %d, after a checkpoint at %+v", stage, done, from)
			}
		}}
		if digest(t, finish(t, e, checkpoints[i], watching)) != want {
			t.Errorf("the checkpoint at %+v ends differently", from)
		}
	}
}
