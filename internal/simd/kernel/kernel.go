// Package kernel holds the loops that touch every simulated value.
//
// Each kernel is written in Go, which is its specification, and again for AVX2
// and AVX-512 with the same operations in the same order, so that every tier
// gives the same bits. The AVX-512 tier shares the AVX2 code of the tables, the
// sieve and the weighted sums. Slices passed together have one length, and dst may be one of the inputs
// unless a kernel says otherwise.
package kernel

//go:generate go run -C generate . -dir ..

import (
	"fmt"
	"os"
	"strings"
)

// Width is the number of draws in a block: enough to hide the cost of a call, and
// few enough that a job's columns stay in a core's own caches.
const Width = 512

// run is the number of values that a tier's loops take at a time: four AVX-512
// registers. Whatever is left over goes to the Go kernel.
const run = 32

// tier is one implementation of every kernel.
type tier struct {
	name          string
	add, mul, max func(dst, a, b []float64)
	affine        func(dst, x []float64, scale, offset float64)
	addScaled     func(dst, a, x []float64, scale float64)
	addBothScaled func(dst, a, x []float64, aScale, xScale float64)
	clamp         func(dst, x []float64, lo, hi float64)
	step, addStep func(dst, x, limits []float64, below, otherwise float64)
	exp2          func(dst, x []float64, rate, scale, offset float64)
	log           func(dst, x []float64)
	above, below  comparison
	powers        func(sums *powerLanes, x []float64, centre float64)
	dot           func(a, b []float64) float64
	weightedSums  func(x, w []float64, centre float64) (sum, deviation, squares float64)
	keepAbove     func(dst, a, x []float64, limit float64)
	combine       func(dst, src, weights []float64)
	polynomial    func(dst, x []float64, p *Polynomial, scale, offset float64) (gaps uint64)
	segments      func(dst, x []float64, s *Segments, scale, offset float64) (gaps uint64)
	sieve         func(s *Sieve, uniforms []float64, terms []SieveTerm, start float32) (count int)
	uniforms      func(dst []float64, counters []byte, c *Cipher, stream uint64)
	addBelow      func(sum, limits []float64, counters []byte, c *Cipher, stream uint64, amount float64)
}

var portable = tier{
	name: "go",
	add:  addGo, mul: mulGo, max: maxGo,
	affine: affineGo, addScaled: addScaledGo, addBothScaled: addBothScaledGo,
	clamp: clampGo, step: stepGo, addStep: addStepGo,
	exp2: exp2Go, log: logGo,
	above: aboveGo, below: belowGo,
	powers: powersGo, combine: combineGo, uniforms: uniformsGo, addBelow: addBelowGo,
	polynomial: polynomialGo, segments: segmentsGo, sieve: sieveGo,
	dot: dotGo, weightedSums: weightedSumsGo, keepAbove: keepAboveGo,
}

var active, errChoice = choose(os.Getenv("AGGREGATE_KERNEL"))

// tiers lists what this machine runs, fastest first.
func tiers() []tier {
	return append(vectorTiers(), portable)
}

// Available names the tiers that this machine and build have, fastest first.
func Available() (names []string) {
	for _, t := range tiers() {
		names = append(names, t.name)
	}
	return names
}

func choose(name string) (tier, error) {
	for _, t := range tiers() {
		if name == "" || name == t.name {
			return t, nil
		}
	}
	return tiers()[0], fmt.Errorf("AGGREGATE_KERNEL is %q, but this machine and build have only: %s",
		name, strings.Join(Available(), ", "))
}

// Name returns the tier in use: avx512, avx2 or go. The error says that
// AGGREGATE_KERNEL asks for one that is not available.
func Name() (string, error) {
	return active.name, errChoice
}

// whole is how many leading values of x fill whole runs.
func whole(x []float64) int {
	return len(x) &^ (run - 1)
}
