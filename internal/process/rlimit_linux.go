package process

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// fromResourceLimits returns what `ulimit -v` and `ulimit -d` leave for the heap. Grid
// Engine and PBS set them. They count addresses that are only reserved, of
// which the Go runtime holds over a gigabyte before it does anything.
func fromResourceLimits() (uint64, error) {
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, err
	}
	var addresses, data, other uint64 // in pages
	if _, err := fmt.Sscan(string(statm), &addresses, &other, &other, &other, &other, &data); err != nil {
		return 0, err
	}
	least := uint64(unix.RLIM_INFINITY)
	for resource, pages := range map[int]uint64{unix.RLIMIT_AS: addresses, unix.RLIMIT_DATA: data} {
		var limit unix.Rlimit
		if err := unix.Getrlimit(resource, &limit); err != nil {
			return 0, err
		}
		left := limit.Cur - min(pages*uint64(os.Getpagesize()), limit.Cur) + uint64(metric("/memory/classes/total:bytes"))
		// Addresses are never given back, and the holes among them may not fit a large block.
		least = min(least, left/10*8)
	}
	return least, nil
}
