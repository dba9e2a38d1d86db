package kernel

import "unsafe"

const (
	lineValues = 8 // values in a cache line
	// stride pads each column by a line. Columns exactly 2 kB apart would all
	// fall in the same two sets of the cache.
	stride = Width + lineValues
)

// Columns is a block of draws stored by column, each aligned to a cache line.
type Columns struct {
	values []float64
}

// NewColumns returns n columns of Width zeros.
func NewColumns(n int) Columns {
	return Columns{aligned(n * stride)}
}

// Len is the number of columns.
func (c Columns) Len() int {
	return len(c.values) / stride
}

// At returns column i.
func (c Columns) At(i int) []float64 {
	return c.values[i*stride : i*stride+Width : i*stride+Width]
}

// Flat returns all the values, and how far apart those of one draw lie.
func (c Columns) Flat() (values []float64, step int) {
	return c.values, stride
}

// From returns the columns from i on, which share their values with c.
func (c Columns) From(i int) Columns {
	return Columns{c.values[i*stride:]}
}

// aligned returns n zeros that start on a cache line, so that no vector load straddles two.
func aligned(n int) []float64 {
	values := make([]float64, n+lineValues)
	skip := int(-uintptr(unsafe.Pointer(&values[0])) / 8 % lineValues)
	return values[skip : skip+n]
}
