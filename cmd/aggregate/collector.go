package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/process"
)

// firstCollection is the heap size at which garbage is first collected, as a
// percentage of the runtime's usual 4 MB. It lets a short job end without
// collecting any, which would be a seventh of its time.
const firstCollection = 800

// watchMemory paces the garbage collector, unless GOGC and GOMEMLIMIT do. It ends a
// command that outgrows its memory with one line, where the kernel would kill it
// without a word or the runtime would print every stack.
func watchMemory(log *progress.Log) {
	paces, limits := os.Getenv("GOGC") == "", os.Getenv("GOMEMLIMIT") == ""
	if paces {
		debug.SetGCPercent(firstCollection)
	}
	afterEachCollection(func() {
		live, allowed := process.LiveHeap(), process.Memory()
		if !allowed.Holds(live) {
			os.Exit(conclude(problem.Usage("the work needs more memory than it can have: %s; give it more, or take fewer risks, scenarios or --workers", allowed), log))
		}
		if paces && live > 0 {
			debug.SetGCPercent(int(100 * process.Garbage(live) / live))
		}
		if limits {
			debug.SetMemoryLimit(allowed.HeapLimit())
		}
	})
}

// afterEachCollection hangs a function on a piece of garbage, again and again.
func afterEachCollection(do func()) {
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		afterEachCollection(do)
		do()
	}, struct{}{})
}
