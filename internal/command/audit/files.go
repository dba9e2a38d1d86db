package audit

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// checkFiles holds the folder against the manifest's list.
func (a *auditor) checkFiles(ctx context.Context, c *Check) error {
	advance := a.meter("checking digests", a.Manifest.Outputs, func(o manifest.Output) int64 { return o.Bytes })
	var size int64
	for _, output := range a.Manifest.Outputs {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err := a.checkFile(output); err != nil {
			c.fail("%s: %v", output.Path, err)
		}
		size += output.Bytes
		advance(output.Bytes)
	}
	c.Summary = fmt.Sprintf("%s (%s) match the manifest's digests", text.Counted(len(a.Manifest.Outputs), "file"), text.Bytes(size))
	return a.checkStrays(c)
}

func (a *auditor) checkFile(output manifest.Output) error {
	switch info, err := os.Stat(a.Path(output)); {
	case errors.Is(err, fs.ErrNotExist):
		return errors.New("missing")
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("not a file")
	case info.Size() != output.Bytes:
		return fmt.Errorf("has %s, and the manifest says %s", text.Counted(info.Size(), "byte"), text.Count(output.Bytes))
	}
	digest, err := disk.SumOf(a.Path(output))
	if err == nil && digest != output.SHA256 {
		return errors.New("changed: its digest is not the manifest's")
	}
	return err
}

// checkStrays looks for files that the manifest lacks. One in a table's folder
// is a fault, since a query would read it too, unless it is hidden from queries.
func (a *auditor) checkStrays(c *Check) error {
	listed := map[string]bool{store.ManifestFile: true}
	tables := map[string]bool{store.DrawsTable: true}
	for _, output := range a.Manifest.Outputs {
		listed[output.Path], tables[output.Table] = true, true
	}
	var strays []string
	err := fs.WalkDir(os.DirFS(a.Dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || listed[name] {
			return err
		}
		folder, _, _ := strings.Cut(name, "/")
		if tables[folder] && !strings.HasPrefix(path.Base(name), ".") || name == store.JobFile || name == store.ReportFile {
			c.fail("%s: not in the manifest", name)
		} else {
			strays = append(strays, name)
		}
		return nil
	})
	if len(strays) > 0 {
		c.Summary += "; not part of the run: " + text.List(strays, 5)
	}
	return err
}

// checkJob loads the stored job, and checks that it is the one that the run is named after.
func (a *auditor) checkJob(_ context.Context, c *Check) error {
	m := a.Manifest
	resolved, err := os.ReadFile(a.JobPath())
	if err != nil {
		return err
	}
	if a.cases, err = a.Cases(); err != nil {
		return err
	}
	a.job = a.cases[0].Job
	if digest := store.Digest(resolved, a.cases); digest != m.Digest || store.RunID(m.AsOf, digest) != m.RunID {
		c.fail("%s and the manifest's scenarios and date do not give the run_id %s", store.JobFile, m.RunID)
	}
	j := a.job
	draws := j.Draws
	if j.Precision > 0 && m.Draws > 0 { // The job's draws are then only the most.
		draws = min(draws, m.Draws)
	}
	if m.IsWeighted() != (j.Sampling == job.TailSampling) {
		c.fail("the manifest and %s do not agree on whether the draws are weighted", store.JobFile)
	}
	stated := []any{m.Job, m.Seed, m.Draws, job.Kept(m.DrawsKept), job.Format(m.DrawsFormat)}
	if stored := []any{j.Name, j.Seed, draws, j.Output.Draws, j.Output.Format}; !slices.Equal(stated, stored) {
		c.fail("the name, seed, draws and output are %v in the manifest and %v in %s", stated, stored, store.JobFile)
	}
	// The later checks go by the manifest's lists, and would pass over what those lack.
	if !slices.EqualFunc(m.Scenarios, a.cases, func(s manifest.Scenario, c scenarios.Case) bool { return s.Name == c.Name }) {
		c.fail("the manifest does not list the scenarios that were run")
	}
	if !slices.EqualFunc(m.Events, j.Events, func(stated manifest.Event, e job.Event) bool { return stated.Name == e.Name }) {
		c.fail("the manifest does not list the events of %s", store.JobFile)
	}
	c.Summary = store.JobFile + " loads on its own and gives the run_id"
	return nil
}
