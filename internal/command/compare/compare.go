// Package compare tells what changed between two runs: the inputs, the figures,
// whether each move is beyond simulation noise, and which risks account for the
// move of the total.
package compare

import (
	"cmp"
	"context"
	"fmt"

	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/results"
)

// Status says what became of something on the way from run A to run B.
type Status string

// The statuses.
const (
	Same    Status = "same"
	Changed Status = "changed"
	Added   Status = "added"
	Removed Status = "removed"
)

// Diff is all that differs between two runs. The lists of figures hold those
// that stayed the same too; the other lists do not.
type Diff struct {
	A Identity `json:"a"`
	B Identity `json:"b"`
	// SharedNoise is set if the runs have one seed, so that their errors partly cancel.
	SharedNoise bool     `json:"shared_noise"`
	Warnings    []string `json:"warnings"`

	Files     []Edit `json:"files"`     // with their digests
	Inputs    []Edit `json:"inputs"`    // keys of the job and cells of its tables
	Scenarios []Edit `json:"scenarios"` // with their descriptions
	Nodes     []Edit `json:"nodes"`     // with their kinds and parents

	Measures   []*Figure       `json:"measures"`
	Allocation []*Contribution `json:"allocation"`
	Exceedance []*Event        `json:"exceedance"`
	Limits     []Limit         `json:"limits"`
}

// Identity is one of the runs.
type Identity struct {
	RunID   string `json:"run_id"`
	Dir     string `json:"dir"`
	Job     string `json:"job"`
	AsOf    string `json:"as_of"`
	Seed    uint64 `json:"seed"`
	Draws   int64  `json:"draws"`
	Unit    string `json:"unit"`
	Version string `json:"version"` // of the program

	manifest *manifest.Manifest
}

// Edit is something that was added, removed or changed. A or B is nil where that run lacks it.
type Edit struct {
	Name   string  `json:"name"`
	Status Status  `json:"status"`
	A      *string `json:"a"`
	B      *string `json:"b"`
}

// side is one run with its tables.
type side struct {
	*store.Run
	tables *results.Tables
}

func (s side) identity() Identity {
	m := s.Manifest
	id := Identity{RunID: m.RunID, Dir: s.Dir, Job: m.Job, AsOf: m.AsOf, Seed: m.Seed, Draws: m.Draws, Version: m.Program.Version, manifest: m}
	if len(s.tables.Measures) > 0 {
		id.Unit = s.tables.Measures[0].Unit
	}
	return id
}

// Runs compares two finished runs.
func Runs(ctx context.Context, runA, runB *store.Run) (*Diff, error) {
	a, b := side{Run: runA}, side{Run: runB}
	for _, s := range []*side{&a, &b} {
		var err error
		if s.tables, err = s.Tables(); err != nil {
			return nil, err
		}
	}
	d := &Diff{A: a.identity(), B: b.identity(), SharedNoise: a.Manifest.Seed == b.Manifest.Seed, Warnings: []string{}}
	if d.A.Unit != d.B.Unit {
		d.warn("the amounts are in %q in A and in %q in B; they are compared as they stand", d.A.Unit, d.B.Unit)
	}
	if d.A.Version != d.B.Version {
		d.warn("A was made by version %s and B by version %s, which may account for some of the moves", d.A.Version, d.B.Version)
	}
	if a.Manifest.ByRelease1() != b.Manifest.ByRelease1() {
		d.warn("only one of the runs has the shares of VaR and capital by the rule of release 1, which was corrected since; run its job again to compare those")
	}
	if err := d.compareInputs(a, b); err != nil {
		return nil, err
	}
	d.compareFigures(a.tables, b.tables)
	if err := d.judgeMoves(ctx, a, b); err != nil {
		return nil, err
	}
	return d, nil
}

// judgeMoves says of each move whether it is beyond noise, allowing for any noise that the runs share.
func (d *Diff) judgeMoves(ctx context.Context, a, b side) error {
	if d.SharedNoise {
		if err := d.measureSharedNoise(ctx, a, b); err != nil {
			return err
		}
	}
	for move := range d.moves() {
		move.judge()
	}
	return nil
}

func (d *Diff) warn(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// match visits the items of two lists in pairs of one key: those of B in their
// order, and then those that only A has. An item that is absent is nil.
func match[T any, K comparable](a, b []T, key func(*T) K, visit func(a, b *T)) {
	waiting := make(map[K][]int, len(a))
	for i := range a {
		waiting[key(&a[i])] = append(waiting[key(&a[i])], i)
	}
	paired := make([]bool, len(a))
	for j := range b {
		k := key(&b[j])
		if queue := waiting[k]; len(queue) > 0 {
			paired[queue[0]], waiting[k] = true, queue[1:]
			visit(&a[queue[0]], &b[j])
		} else {
			visit(nil, &b[j])
		}
	}
	for i := range a {
		if !paired[i] {
			visit(&a[i], nil)
		}
	}
}

// edits lists the items whose content differs.
func edits[T any](a, b []T, name, content func(*T) string) []Edit {
	list := []Edit{}
	match(a, b, name, func(x, y *T) {
		if e, differs := editOf(name(cmp.Or(y, x)), x, y, content); differs {
			list = append(list, e)
		}
	})
	return list
}

func editOf[T any](name string, a, b *T, content func(*T) string) (e Edit, differs bool) {
	e = Edit{Name: name, Status: presence(a, b)}
	if a != nil {
		e.A = new(content(a))
	}
	if b != nil {
		e.B = new(content(b))
	}
	return e, e.Status != Changed || *e.A != *e.B
}

// presence is Added or Removed, or Changed for what both runs have.
func presence[T any](a, b *T) Status {
	switch {
	case a == nil:
		return Added
	case b == nil:
		return Removed
	}
	return Changed
}
