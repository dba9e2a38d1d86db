package prefault

import (
	"syscall"
	"unsafe"
)

const (
	chunkSize = 4 << 20 // the step by which Go's heap grows
	chunks    = 3
	// populateWrite is MADV_POPULATE_WRITE. It changes no byte, and fails where nothing is mapped yet.
	populateWrite = 23
	// A job that has not needed a chunk after this many waits, of 0.2 ms each, has nothing to gain.
	waits = 250
)

var onHeap = new([]byte)

func init() {
	*onHeap = make([]byte, 64)
	go populate(uintptr(unsafe.Pointer(&(*onHeap)[0])))
}

func populate(inFirstChunk uintptr) {
	from, end := inFirstChunk&^uintptr(syscall.Getpagesize()-1), inFirstChunk&^(chunkSize-1)+chunks*chunkSize
	for range waits {
		to := from&^(chunkSize-1) + chunkSize
		if _, _, failed := syscall.Syscall(syscall.SYS_MADVISE, from, to-from, populateWrite); failed != 0 {
			_ = syscall.Nanosleep(&syscall.Timespec{Nsec: 200_000}, nil) // an early wake-up does no harm
		} else if from = to; from == end {
			return
		}
	}
}
