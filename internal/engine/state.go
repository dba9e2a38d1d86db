package engine

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// State is the work done on one stretch of the draws, in every scenario.
type State struct {
	engine *Engine
	position
	tallies []*tally.Tally // of the scenarios that have been started

	// The second pass begins once the main one has covered all the draws.
	second        secondPosition
	secondTallies []*tally.Tally // of the scenarios that it has started
}

// position says which draws a state covers and how far it has come.
type position struct {
	First, End int64 // the stretch, which starts at a block's first draw
	// From is where the pass began: at First, unless it adds draws to a finished stretch for the sake of a precision.
	From     int64
	Scenario int   // those before it are done
	Next     int64 // the first draw of that scenario that is not
	// DrawsAreFinal is set once it is known that no draws will be added.
	DrawsAreFinal bool
}

// NewState returns the untouched state of a shard, numbered from 0. A whole run is shard 0 of 1.
// The engine must be prepared.
func (e *Engine) NewState(shard, shards int) *State {
	blocks, n := (e.sampling.Draws+kernel.Width-1)/kernel.Width, int64(shards)
	start := func(i int64) int64 {
		return min((blocks/n*i+blocks%n*i/n)*kernel.Width, e.sampling.Draws)
	}
	first := start(int64(shard))
	return &State{engine: e, position: position{First: first, End: start(int64(shard) + 1), From: first, Next: first}}
}

// Done reports whether every scenario has been through the whole stretch.
func (s *State) Done() bool {
	return s.Scenario == len(s.engine.models)
}

// HasBegun reports whether the state holds any work.
func (s *State) HasBegun() bool {
	return len(s.tallies) > 0
}

// extend turns a finished state into one that has the draws up to end still to make.
func (s *State) extend(end int64) {
	s.position = position{End: end, From: s.End, Next: s.End}
	s.forgetSecondPass()
	for _, t := range s.tallies {
		t.Extend(end)
	}
}

// Merge takes over the finished state whose stretch follows this one's.
func (s *State) Merge(next *State) error {
	if !s.Done() || !next.Done() {
		return errors.New("only finished shards can be merged")
	}
	if next.First != s.End {
		return fmt.Errorf("a shard that starts at draw %d cannot follow one that ends at %d", next.First, s.End)
	}
	for i, t := range s.tallies {
		t.Merge(next.tallies[i])
	}
	s.End = next.End
	return nil
}

// stateHeader is stored first, and then the accumulators of each tally.
type stateHeader struct {
	Fingerprint string
	Sampling    string // a digest of what the pilots chose
	Position    position
	Tallies     int

	Second        secondPosition
	SecondTallies int
}

// Write stores the state for ReadState.
func (s *State) Write(w io.Writer) error {
	encoder := gob.NewEncoder(w)
	if err := encoder.Encode(stateHeader{s.engine.Fingerprint(), s.engine.samplingDigest(), s.position, len(s.tallies), s.second, len(s.secondTallies)}); err != nil {
		return err
	}
	for _, t := range slices.Concat(s.tallies, s.secondTallies) {
		stored, err := t.Store()
		if err != nil {
			return err
		}
		if err := encoder.Encode(stored); err != nil {
			return err
		}
	}
	return nil
}

// ReadState reads a state that an engine with the same job and fingerprint wrote.
func (e *Engine) ReadState(r io.Reader) (*State, error) {
	decoder := gob.NewDecoder(r)
	var header stateHeader
	if err := decoder.Decode(&header); err != nil {
		return nil, err
	}
	if header.Fingerprint != e.Fingerprint() || header.Sampling != e.samplingDigest() {
		return nil, errors.New("it was made by a build or a processor whose numbers differ from this one's")
	}
	p := header.Position
	if p.First < 0 || p.From < p.First || p.Next < p.From || p.End < p.Next || p.End > e.job.Draws ||
		p.Scenario < 0 || header.Tallies < p.Scenario || header.Tallies > len(e.models) ||
		p.From == p.First && header.Tallies > p.Scenario+1 {
		return nil, tally.ErrForeign
	}
	s := &State{engine: e, position: p, second: header.Second}
	for _, m := range e.models[:header.Tallies] {
		t := m.newMainTally(max(e.sampling.Draws, p.End), e.windowMargin)
		if err := readTally(decoder, t); err != nil {
			return nil, err
		}
		s.tallies = append(s.tallies, t)
	}
	if header.SecondTallies == 0 && s.second == (secondPosition{}) {
		return s, nil
	}
	if at := s.second; !s.Done() || s.tallies[0].MissedQuantile() || at.Next < 0 || at.Next > p.End ||
		at.Scenario < 0 || header.SecondTallies < at.Scenario || header.SecondTallies > min(at.Scenario+1, len(e.models)) {
		return nil, tally.ErrForeign
	}
	thresholds := e.plan.Thresholds(s.tallies[0])
	for i := range header.SecondTallies {
		t := e.plan.NewSecondTally(s.tallies[0], thresholds, s.tallies[i].IsWeighted())
		if err := readTally(decoder, t); err != nil {
			return nil, err
		}
		s.secondTallies = append(s.secondTallies, t)
	}
	return s, nil
}

// readTally fills an empty tally with the next one that is stored.
func readTally(decoder *gob.Decoder, t *tally.Tally) error {
	var stored [][]byte
	if err := decoder.Decode(&stored); err != nil {
		return err
	}
	return t.Restore(stored)
}
