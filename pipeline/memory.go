package pipeline

import (
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/process"
)

// checkMemory refuses work that the machine or its cgroup cannot hold, and says if fewer workers would fit.
func (w *work) checkMemory() error {
	brief := w.isBrief(w.cases)
	err := process.Room(w.engine.Memory(w.Workers, brief))
	if err == nil {
		return nil
	}
	for workers := w.Workers / 2; workers > 0; workers /= 2 {
		if process.Room(w.engine.Memory(workers, brief)) == nil {
			return problem.Usage("the run %v; it would fit with --workers %d", err, workers)
		}
	}
	return problem.Usage("the run %v; give it more, or take fewer risks, levels or scenarios (--scenario)", err)
}
