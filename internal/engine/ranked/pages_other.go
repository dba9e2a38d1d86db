//go:build !linux

package ranked

// scattered returns a slice that will be used in random order.
func scattered[T uint32 | uint64](n int) []T { return make([]T, n) }
