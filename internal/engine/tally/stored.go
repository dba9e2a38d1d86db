package tally

import (
	"encoding/binary"
	"errors"

	"github.com/riskagg/aggregate/risk"
)

// Under `given` every risk has accumulators, which take some 2 kB in memory and a
// tenth of that when stored. So a scenario that is finished keeps its risks'
// stored, and 10,000 loans can go through 100 such scenarios.

// packing holds what is needed to store the risks' accumulators and to make them again.
type packing struct {
	risks   []int // the nodes of the simulated risks that have no curve, which are many if any
	levels  []float64
	centres []float64
	packed  []byte // nil while the accumulators are in Tally.Nodes
}

// Pack stores the accumulators of a large job's risks within the tally, and leaves their Nodes
// nil. Until Unpack, only Merge, Extend, Store and the other nodes may be used.
func (t *Tally) Pack() {
	if t.packed != nil {
		return
	}
	for _, node := range t.packable() {
		for _, accumulator := range t.Nodes[node].accumulators(nil) {
			data := Must(accumulator.MarshalBinary())
			t.packed = append(binary.AppendUvarint(t.packed, uint64(len(data))), data...)
		}
		t.Nodes[node] = nil
	}
	t.packed = append([]byte(nil), t.packed...) // without spare room
}

// packable narrows the list of risks to those that have only the usual tails.
func (t *Tally) packable() []int {
	usual := t.risks[:0]
	for _, node := range t.risks {
		if len(t.Nodes[node].Tails) == len(t.levels) {
			usual = append(usual, node)
		}
	}
	t.risks = usual
	return usual
}

// Unpack undoes Pack. It returns a function that puts the tally back as it was, packed or not.
func (t *Tally) Unpack() (restore func()) {
	if t.packed == nil {
		return func() {}
	}
	if err := t.unpack(); err != nil {
		panic(err) // Restore has read these bytes before, or Pack wrote them.
	}
	return t.Pack
}

func (t *Tally) unpack() error {
	data := t.packed
	for _, node := range t.risks {
		t.Nodes[node] = t.newStatistics(t.centres[node])
		t.addTails(node, risk.TailConfig{Centre: t.centres[node]}, t.levels)
		for _, accumulator := range t.Nodes[node].accumulators(nil) {
			size, at := binary.Uvarint(data)
			if at <= 0 || size > uint64(len(data)-at) {
				return ErrForeign
			}
			if err := accumulator.UnmarshalBinary(data[at : at+int(size)]); err != nil {
				return err
			}
			data = data[at+int(size):]
		}
	}
	t.packed = nil
	return nil
}

func (stats *Statistics) accumulators(all []Accumulator) []Accumulator {
	all = append(all, stats.Moments)
	for _, tail := range stats.Tails {
		all = append(all, tail)
	}
	if stats.Curve != nil {
		all = append(all, stats.Curve)
	}
	return all
}

// accumulators lists the tally's parts that are not packed, in a fixed order.
func (t *Tally) accumulators() (all []Accumulator) {
	for _, stats := range t.Nodes {
		if stats != nil {
			all = stats.accumulators(all)
		}
	}
	for _, event := range t.Events {
		if event != nil {
			all = append(all, event)
		}
	}
	return all
}

// ErrForeign is the error for stored figures of another shape than the tally's.
var ErrForeign = errors.New("the stored figures do not belong to this job")

// Store returns the tally's parts as bytes: what is packed, and then each of the others.
func (t *Tally) Store() ([][]byte, error) {
	stored := [][]byte{t.packed}
	for _, accumulator := range t.accumulators() {
		data, err := accumulator.MarshalBinary()
		if err != nil {
			return nil, err
		}
		stored = append(stored, data)
	}
	return stored, nil
}

// Restore fills an empty tally with what one of the same kind stored.
func (t *Tally) Restore(stored [][]byte) error {
	if len(stored) == 0 {
		return ErrForeign
	}
	if len(stored[0]) > 0 {
		t.risks, t.packed = t.packable(), stored[0]
		if err := t.unpack(); err != nil {
			return err
		}
		t.Pack()
	}
	accumulators := t.accumulators()
	if len(stored) != 1+len(accumulators) {
		return ErrForeign
	}
	for i, accumulator := range accumulators {
		if err := accumulator.UnmarshalBinary(stored[1+i]); err != nil {
			return err
		}
	}
	return nil
}
