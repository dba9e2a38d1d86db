// Package process holds what concerns the process as a whole: the memory that it
// may use, and the writes that a signal must not cut short.
package process

import (
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/riskagg/aggregate/internal/text"
)

// Allowance is the most memory that the process may use.
type Allowance struct {
	Bytes  float64 // +Inf if it is not known
	holder string
}

// String completes "needs 3 GB, but ...".
func (a Allowance) String() string { return a.holder + " " + text.Bytes(a.Bytes) }

// Memory returns the least of the machine's memory, its cgroup's limit and the process's own limit.
var Memory = sync.OnceValue(func() Allowance {
	least := Allowance{Bytes: math.Inf(1)}
	for _, limit := range []struct {
		holder string
		read   memlimit.Provider
	}{
		{"this machine has", memlimit.FromSystem},
		{"this container or batch job (its cgroup) allows", memlimit.FromCgroup},
		{"this process's ulimit leaves", fromResourceLimits},
	} {
		if bytes, err := limit.read(); err == nil && float64(bytes) < least.Bytes {
			least = Allowance{float64(bytes), limit.holder}
		}
	}
	return least
})

// LiveHeap returns the bytes that the last collection of garbage found in use.
func LiveHeap() float64 { return metric("/gc/heap/live:bytes") }

// HeapInUse collects garbage and returns the bytes that are left.
func HeapInUse() float64 {
	runtime.GC()
	return LiveHeap()
}

// Room returns an error unless the heap can grow by so many bytes. The error
// completes a sentence whose subject is the work, as in "the run needs about ...".
func Room(more float64) error {
	const trifle = 16e6 // not worth reading the limits for
	if more < trifle || Memory().Holds(metric("/memory/classes/heap/objects:bytes")+more) {
		return nil
	}
	// Some of the heap may be garbage.
	live := HeapInUse() + more
	if Memory().Holds(live) {
		return nil
	}
	return fmt.Errorf("needs about %s of memory, but %s", text.Bytes(Resident(live)), Memory())
}

func metric(name string) float64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

// programBytes is the program's own code and stacks, and the runtime's tables.
const programBytes = 30e6

// Garbage returns how much garbage the command lets gather over a heap of so many live
// bytes. Go's rule is as much again, which a heap of gigabytes cannot afford.
func Garbage(live float64) float64 { return min(live, max(100e6, live/20)) }

// Resident returns about the memory that the command takes with a heap of so many live bytes.
func Resident(live float64) float64 { return programBytes + live + Garbage(live) }

// Holds reports whether a heap of so many live bytes fits. Near the limit garbage
// is collected more often, so a tenth of any heap is room enough for it.
func (a Allowance) Holds(live float64) bool { return programBytes+1.1*live <= a.Bytes }

// HeapLimit is the figure for [runtime/debug.SetMemoryLimit] that keeps the process within the allowance.
func (a Allowance) HeapLimit() int64 { return int64(min(max(0.97*a.Bytes-programBytes, 0), 1<<62)) }
