package ranked

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// scattered returns a slice that will be used in random order. It asks for huge pages,
// since with small ones each access also waits for its address to be translated.
func scattered[T uint32 | uint64](n int) []T {
	const hugePage = 2 << 20
	values := make([]T, n)
	if size := n * int(unsafe.Sizeof(T(0))); size >= 2*hugePage {
		bytes, page := unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size), os.Getpagesize()
		bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%uintptr(page):]
		_ = unix.Madvise(bytes[:len(bytes)/page*page], unix.MADV_HUGEPAGE) // It is only advice.
	}
	return values
}
