package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// firstCollection is the heap size at which garbage is first collected, as a
// percentage of the runtime's usual 4 MB.
const firstCollection = 800

// deferCollection lets a short job end without collecting garbage, which would
// be a seventh of its time. After one collection the usual pace returns.
func deferCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(firstCollection)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
