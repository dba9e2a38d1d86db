package staging

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
)

// Survey is what the shards of an area say of themselves.
type Survey struct {
	// Run is the run that most shards belong to, with their timings added up.
	// It is nil if no shard can be read.
	Run *manifest.Manifest
	// Finished are its shards that claim to be done, in order.
	Finished []Finished

	faults  []error
	foreign bool
}

// Finished is a shard and the files that it lists.
type Finished struct {
	*Slot
	Outputs []manifest.Output
}

// Lists reports whether the shard lists a file with this content.
func (f Finished) Lists(path string, content []byte) bool {
	sum := disk.Sum(content)
	return slices.ContainsFunc(f.Outputs, func(o manifest.Output) bool { return o.Path == path && o.SHA256 == sum })
}

// family is what shards must share to be merged.
type family struct {
	runID  string
	shards int
}

func familyOf(h *Header) family { return family{h.Manifest.RunID, h.Shards} }

// Survey reads the header of every shard. It returns nil if there are no shards.
func (a *Area) Survey() *Survey {
	slots := slices.DeleteFunc(a.Slots(), func(s *Slot) bool { return s.Shards == 0 })
	if len(slots) == 0 {
		return nil
	}
	slices.SortStableFunc(slots, func(a, b *Slot) int { return cmp.Compare(a.Shard, b.Shard) })

	s := &Survey{}
	headers := make([]*Header, len(slots))
	votes := map[family]int{}
	var leader *Header
	for i, slot := range slots {
		header, err := slot.Peek()
		if errors.Is(err, fs.ErrNotExist) {
			continue // as good as missing
		} else if err != nil {
			s.Reject(slot, err)
		} else if votes[familyOf(header)]++; leader == nil || votes[familyOf(header)] > votes[familyOf(leader)] {
			leader = header
		}
		headers[i] = cmp.Or(header, &Header{})
	}

	shards := slots[0].Shards
	if leader != nil {
		run := leader.Manifest
		s.Run, shards = &run, leader.Shards
		s.Run.Timings.SimulateSeconds = 0
	}
	accounted := make([]bool, shards)
	for i, slot := range slots {
		if headers[i] == nil {
			continue
		}
		if slot.Shards == shards {
			accounted[slot.Shard] = true
		}
		if headers[i].Shards > 0 {
			s.admit(slot, headers[i], shards)
		}
	}
	s.noteMissing(accounted)
	return s
}

func (s *Survey) admit(slot *Slot, header *Header, shards int) {
	theirs := &header.Manifest
	switch {
	case slot.Shards != shards:
		s.foreign = true
		s.faults = append(s.faults, fmt.Errorf("%v is foreign: the others are of %d; remove %s", slot, shards, slot.Dir))
	case theirs.RunID != s.Run.RunID:
		s.foreign = true
		difference := "another job, other inputs or other flags"
		if theirs.Digest == s.Run.Digest {
			difference = "another as-of date"
		}
		s.faults = append(s.faults, fmt.Errorf("%v is foreign: it had %s, and belongs to the run %s, not %s; run it again like the others",
			slot, difference, theirs.RunID, s.Run.RunID))
	case !header.Done:
		s.faults = append(s.faults, fmt.Errorf("%v is unfinished; run it again with --resume", slot))
	default:
		s.Finished = append(s.Finished, Finished{slot, theirs.Outputs})
		s.Run.Timings.SimulateSeconds += theirs.Timings.SimulateSeconds
		if theirs.Timings.Started.Before(s.Run.Timings.Started) {
			s.Run.Timings.Started = theirs.Timings.Started
		}
	}
}

// noteMissing names runs of missing shards as ranges, the way job arrays take them.
func (s *Survey) noteMissing(accounted []bool) {
	var ranges []string
	missing := 0
	for first := 0; first < len(accounted); first++ {
		if accounted[first] {
			continue
		}
		last := first
		for last+1 < len(accounted) && !accounted[last+1] {
			last++
		}
		span := strconv.Itoa(first)
		if last > first {
			span += "-" + strconv.Itoa(last)
		}
		ranges, missing, first = append(ranges, span), missing+last-first+1, last
	}
	if missing == 1 {
		s.faults = append(s.faults, fmt.Errorf("shard %s/%d is missing", ranges[0], len(accounted)))
	} else if missing > 1 {
		s.faults = append(s.faults, fmt.Errorf("shards %s of %d are missing", strings.Join(ranges, ","), len(accounted)))
	}
}

// Reject records why a shard cannot be used.
func (s *Survey) Reject(slot *Slot, why error) {
	verdict := "cannot be read"
	if _, damaged := errors.AsType[Damage](why); damaged {
		verdict = "is damaged"
	}
	if errors.Is(why, ErrOtherBuild) {
		verdict, s.foreign = "is foreign", true
	}
	s.faults = append(s.faults, fmt.Errorf("%v %s: %w; run it again", slot, verdict, why))
}

// Sound reports whether no fault has been found.
func (s *Survey) Sound() bool { return len(s.faults) == 0 }

// Faults returns an error for each thing that stands in the way of a merge.
func (s *Survey) Faults() []error { return s.faults }

// OnlyOf reports whether no shard belongs to another run than this one.
func (s *Survey) OnlyOf(runID string) bool {
	return !s.foreign && (s.Run == nil || s.Run.RunID == runID)
}
