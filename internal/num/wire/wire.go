// Package wire turns accumulators into bytes and back. A type lists its fields
// once, to a Coder that either writes or reads them, so the two cannot disagree.
package wire

import (
	"encoding/binary"
	"errors"
	"math"
)

var errDamaged = errors.New("the stored figures are damaged")

// Coder writes or reads the fields it is shown.
type Coder struct {
	data    []byte
	reading bool
	damaged bool
}

// Marshal returns the bytes of the fields that list shows to its coder.
func Marshal(list func(*Coder)) []byte {
	var c Coder
	list(&c)
	return c.data
}

// Unmarshal sets the fields that list shows to its coder.
func Unmarshal(data []byte, list func(*Coder)) error {
	c := Coder{data: data, reading: true}
	list(&c)
	if c.damaged || len(c.data) > 0 {
		return errDamaged
	}
	return nil
}

// Uint codes a whole number.
func (c *Coder) Uint(x *uint64) {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, *x)
		return
	}
	value, size := binary.Uvarint(c.data)
	if size <= 0 {
		c.damaged, c.data = true, nil
		return
	}
	*x, c.data = value, c.data[size:]
}

// Int codes a signed number.
func (c *Coder) Int(x *int64) {
	bits := uint64(*x)
	c.Uint(&bits)
	*x = int64(bits)
}

// Float codes every bit of a float.
func (c *Coder) Float(x *float64) {
	bits := math.Float64bits(*x)
	c.Uint(&bits)
	*x = math.Float64frombits(bits)
}

// Bool codes a flag.
func (c *Coder) Bool(x *bool) {
	var bit uint64
	if *x {
		bit = 1
	}
	c.Uint(&bit)
	*x = bit != 0
}

// Require marks the bytes as damaged unless what was read makes sense.
func (c *Coder) Require(sensible bool) {
	if !sensible {
		c.damaged = true
	}
}

// Slice codes a slice's length and then each item, which must take a byte or more.
func Slice[T any](c *Coder, items *[]T, item func(*T)) {
	length := uint64(len(*items))
	c.Uint(&length)
	if c.reading {
		if length > uint64(len(c.data)) {
			c.damaged, length = true, 0
		}
		*items = make([]T, length)
	}
	for i := range *items {
		item(&(*items)[i])
	}
}
