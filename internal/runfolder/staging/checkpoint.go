package staging

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

// A checkpoint is one file: a Header as a line of JSON, the engine's state,
// and the SHA-256 of both in hexadecimal.
const (
	checkpointFile = "checkpoint"
	sumLength      = 64
)

// Damage says why a slot's work is of no use. Unlike a failure to read it, trying again will not help.
type Damage string

func (d Damage) Error() string { return string(d) }

// ErrOtherBuild is the Damage of work whose fingerprint is not this program's.
const ErrOtherBuild Damage = "it comes from a build or kind of machine that gives other bits than this one"

const errAltered Damage = "its checkpoint is cut short or altered"

// Header says whose work a slot holds and how far it has come.
type Header struct {
	Shard  int  `json:"shard"`
	Shards int  `json:"shards"`
	Done   bool `json:"done"`
	// Manifest is the run's so far. Its Outputs are the slot's files.
	Manifest manifest.Manifest `json:"manifest"`
}

func (s *Slot) checkpointPath() string { return filepath.Join(s.Dir, checkpointFile) }

// HasCheckpoint reports whether the slot has anything to resume from.
func (s *Slot) HasCheckpoint() bool { return !absent(s.checkpointPath()) }

// Save replaces the slot's checkpoint in one step. The files that m lists must be committed.
func (s *Slot) Save(m *manifest.Manifest, done bool, writeState func(io.Writer) error) error {
	file, err := disk.Create(s.checkpointPath())
	if err != nil {
		return err
	}
	if err := writeCheckpoint(file, Header{s.Shard, s.Shards, done, *m}, writeState); err != nil {
		file.Discard()
		return err
	}
	if err := file.Commit(); err != nil {
		return err
	}
	return disk.SyncFolders(slices.Concat([]string{s.Dir, s.area.dir}, s.area.parents)...)
}

func writeCheckpoint(file *disk.File, header Header, writeState func(io.Writer) error) error {
	if err := json.NewEncoder(file).Encode(header); err != nil {
		return err
	}
	if err := writeState(file); err != nil {
		return err
	}
	sum, err := file.Sum()
	if err != nil {
		return err
	}
	_, err = io.WriteString(file, sum)
	return err
}

// Load returns the slot's checkpoint, or fs.ErrNotExist if it has none.
func (s *Slot) Load() (*Header, io.Reader, error) {
	data, err := os.ReadFile(s.checkpointPath())
	if err != nil {
		return nil, nil, err
	}
	end := len(data) - sumLength
	if end < 0 || disk.Sum(data[:end]) != string(data[end:]) {
		return nil, nil, errAltered
	}
	line, state, _ := bytes.Cut(data[:end], []byte("\n"))
	header, err := s.parseHeader(line)
	return header, bytes.NewReader(state), err
}

// Peek returns the checkpoint's header without reading or checking the rest.
func (s *Slot) Peek() (*Header, error) {
	file, err := os.Open(s.checkpointPath())
	if err != nil {
		return nil, err
	}
	defer file.Close()
	line, err := bufio.NewReader(file).ReadBytes('\n')
	if err != nil {
		return nil, errAltered
	}
	return s.parseHeader(line)
}

func (s *Slot) parseHeader(line []byte) (*Header, error) {
	var h Header
	err := json.Unmarshal(line, &h)
	switch m := &h.Manifest; {
	case err != nil || m.RunID != store.RunID(m.AsOf, m.Digest):
		return nil, errAltered
	case m.FormatVersion < manifest.PlainFormat || m.FormatVersion > manifest.FormatVersion:
		return nil, Damage(fmt.Sprintf("its checkpoint has format %d, and this program writes %d", m.FormatVersion, manifest.FormatVersion))
	case h.Shard != s.Shard || h.Shards != s.Shards:
		return nil, Damage(fmt.Sprintf("its folder holds the work of %v", s.area.Shard(h.Shard, h.Shards)))
	}
	for _, output := range h.Manifest.Outputs {
		if !filepath.IsLocal(filepath.FromSlash(output.Path)) {
			return nil, errAltered
		}
	}
	return &h, nil
}

// Began returns the as-of date of the area's work on a digest, looking at its shards or else at its whole run.
func (a *Area) Began(digest string, shards bool) (asOf string, ok bool) {
	for _, slot := range a.Slots() {
		if (slot.Shards > 0) != shards {
			continue
		}
		if header, err := slot.Peek(); err == nil && header.Manifest.Digest == digest {
			return header.Manifest.AsOf, true
		}
	}
	return "", false
}

// Forget removes the slots whose work a published run has made needless: its
// own, and those that hold nothing. Other runs' work stays.
func (a *Area) Forget(runID string) {
	for _, slot := range a.Slots() {
		if header, err := slot.Peek(); err != nil || header.Manifest.RunID == runID {
			slot.Remove()
		}
	}
	a.Merging().Remove()
}
