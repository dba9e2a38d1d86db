// Package prefault has Linux map the first megabytes of the heap, once imported,
// in a few calls and not in some 1,500 page faults. In a sandboxed virtual
// machine a fault takes 10 µs, and together they are a quarter of a small job.
//
// It imports next to nothing, so that it starts before the packages that allocate.
package prefault
