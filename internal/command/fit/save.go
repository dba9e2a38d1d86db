package fit

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/report"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/text"
)

// Outputs says where a model is written.
type Outputs struct {
	Job    string // empty for the writer given to Save
	Scores string // empty for none
	Report string // the page of plots; empty for none
}

// Check refuses, before any work, a file that cannot be written or that would replace the data.
func (o Outputs) Check(data string) error {
	paths := slices.DeleteFunc([]string{o.Job, o.Scores, o.Report}, func(path string) bool { return path == "" })
	for i, path := range paths {
		if slices.ContainsFunc(paths[:i], func(other string) bool { return filepath.Clean(other) == filepath.Clean(path) }) {
			return problem.At(path, 0, "the job, the scores and the report need a file each")
		}
	}
	if o.Report != "" && !slices.Contains([]string{".html", ".htm"}, strings.ToLower(filepath.Ext(o.Report))) {
		return problem.At(o.Report, 0, "the report is a web page, so it needs a name such as fit.html")
	}
	if slices.Contains([]string{".csv", ".tsv", ".xlsx", ".parquet"}, strings.ToLower(filepath.Ext(o.Job))) {
		return problem.At(o.Job, 0, "is the name of a table, and any data there would be lost; the job needs one such as job.yaml")
	}
	for _, path := range paths {
		if err := checkOutput(path, data); err != nil {
			return err
		}
	}
	return nil
}

func checkOutput(path, data string) error {
	target, err := os.Stat(path)
	source, _ := os.Stat(data) // if there is none, reading it says so
	switch {
	case errors.Is(err, fs.ErrNotExist) && !os.IsPathSeparator(path[len(path)-1]):
		return nil
	case errors.Is(err, fs.ErrNotExist) || err == nil && target.IsDir():
		return problem.At(path, 0, "is a folder; name a file in it")
	case err != nil:
		return problem.At(path, 0, "cannot be written: %v", errors.Unwrap(err))
	case os.SameFile(target, source):
		return problem.At(path, 0, "is the data being fitted, and would be lost; name another file")
	}
	return nil
}

// Save writes the job last, so that the files it reads are there.
func (m *Model) Save(o Outputs, stdout io.Writer, log dataset.Log) error {
	attachments, err := m.observations()
	if err != nil {
		return err
	}
	stem, err := m.stem(o.Job, attachments)
	if err != nil {
		return err
	}
	if o.Scores != "" {
		scores, err := m.scoresFile()
		if err != nil {
			return err
		}
		if err := m.write(o.Scores, scores); err != nil {
			return err
		}
		log.Note("Wrote the factor scores to " + text.Safe(o.Scores) + ".")
	}
	if o.Report != "" {
		var page bytes.Buffer
		if err := report.WriteFit(&page, m.page()); err != nil {
			return err
		}
		if err := m.write(o.Report, page.Bytes()); err != nil {
			return err
		}
		log.Note("Wrote the report to " + text.Safe(o.Report) + ".")
	}
	for _, file := range attachments {
		if err := m.write(stem+file.suffix, file.content); err != nil {
			return err
		}
		if o.Job == "" {
			log.Warn("the job reads its observations from " + stem + file.suffix + ", which was written now; with -o FILE they go beside the job, and can move with it")
		} else {
			log.Note("Wrote the observations that the job reads to " + text.Safe(stem+file.suffix) + ".")
		}
	}
	if o.Job == "" {
		_, err := stdout.Write(m.jobFile(filepath.ToSlash(stem)))
		return err
	}
	if err := m.write(o.Job, m.jobFile(filepath.Base(stem))); err != nil {
		return err
	}
	log.Note("Wrote the job to " + text.Safe(o.Job) + ".")
	return nil
}

// stem begins the paths of the attachments. A printed job may be saved anywhere, so its files are in the
// working folder under their full path, and a digest in their name keeps a later fit from replacing them.
func (m *Model) stem(job string, attachments []attachment) (string, error) {
	// A job reads a backslash as a separator on every system.
	base := func(path string) string {
		return strings.ReplaceAll(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), `\`, "_")
	}
	if job != "" {
		return filepath.Join(filepath.Dir(job), cmp.Or(strings.Trim(base(job), ". "), "job")), nil
	}
	digest := sha256.New()
	for _, file := range attachments {
		digest.Write(file.content)
	}
	return filepath.Abs(fmt.Sprintf("%s-%x", base(m.data.Source), digest.Sum(nil)[:4]))
}

// write replaces a file whole or not at all. A link, pipe or device is written through, not replaced.
func (m *Model) write(path string, content []byte) error {
	if err := checkOutput(path, m.data.Source); err != nil {
		return err
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, content, 0o666)
	}
	if err := disk.MakeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	file, err := disk.Create(path)
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w", path, errors.Unwrap(err))
	}
	if _, err := file.Write(content); err != nil {
		file.Discard()
		return err
	}
	return file.Commit()
}
