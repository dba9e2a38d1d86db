package staging

import (
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/results"
)

// TableStream writes the measures and allocation of a large run as their rows
// are worked out, and keeps only a [store.Brief] of them.
type TableStream struct {
	files   *Files
	stamp   store.Stamp
	open    []*disk.File
	writers []*store.TableWriter
	brief   store.Brief
}

// TableStream returns a stream, whose files are created with its first rows.
func (f *Files) TableStream(stamp store.Stamp, brief store.Brief) *TableStream {
	return &TableStream{files: f, stamp: stamp, brief: brief}
}

// Drain writes the measures and allocation that t holds, and empties them.
func (s *TableStream) Drain(t *results.Tables) error {
	if s.writers == nil {
		s.writers = store.LongTableWriters()
		for _, w := range s.writers {
			file, err := s.files.create(w.Path)
			if err != nil {
				return err
			}
			s.open = append(s.open, file)
			if err := w.Start(file, s.stamp); err != nil {
				return err
			}
		}
	}
	for _, w := range s.writers {
		if err := w.Write(t); err != nil {
			return err
		}
	}
	s.brief.Add(t)
	t.Measures, t.Allocation = t.Measures[:0], t.Allocation[:0]
	return nil
}

// Close drains t for the last time, finishes the two files, and gives t the rows that were kept.
func (s *TableStream) Close(t *results.Tables) error {
	if err := s.Drain(t); err != nil {
		return err
	}
	for i, w := range s.writers {
		if err := w.Close(); err != nil {
			return err
		}
		if err := s.files.finish(s.open[i], w.Output); err != nil {
			return err
		}
	}
	t.Measures, t.Allocation = s.brief.Measures, s.brief.Allocation
	return nil
}
