// Package rounding holds the one rule for amounts that are equal but for rounding.
//
// Three claims of 1.1 add up to 3.3000000000000003. Compared as it stands, that
// is above a deductible of 3.3, and a whole atom of probability lands on the wrong
// side. So two amounts are equal if they agree to twelve digits of the largest
// amount that went into them. A float has sixteen, and nobody types more than ten.
package rounding

import "math"

// tolerance is the relative difference up to which amounts are equal.
const tolerance = 1e-12

// Margin returns how far apart two equal amounts may be, given the largest amount
// that went into either. For 3 x 1.1 - 3.3 against 0, that size is 3.3.
func Margin(size float64) float64 {
	return tolerance * math.Abs(size)
}
