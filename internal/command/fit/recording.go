package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// recording says how the losses of a column or a cell came to be in the file, and what to fit to them.
type recording struct {
	threshold, limit float64 // 0 for none
	request          margin.Request
}

// recordingOf returns the settings under the first of some names that has them.
func (o Options) recordingOf(names ...string) (recording, error) {
	r := recording{threshold: o.Threshold.of(names...), limit: o.Cap.of(names...), request: margin.Request{Family: cmp.Or(o.FamilyOf.of(names...), o.Family)}}
	splice := o.Splice.of(names...)
	r.request.Splice, r.request.FindSplice = max(splice, 0), splice == AutoSplice
	switch family := r.request.Family; {
	case o.Period != "" && slices.Contains(margin.CountFamilies(), family):
		return r, problem.Usage("with --amount, --family is that of the size of a loss, and %s is for counts", family)
	case splice != 0 && family != Auto && !slices.Contains(margin.Families(), family):
		return r, problem.Usage("--splice needs a continuous family for the body, and --family is %s", family)
	case r.limit > 0 && r.limit <= r.threshold:
		return r, problem.Usage("--cap is %s; it must be above --threshold, %s", text.Number(r.limit), text.Number(r.threshold))
	case splice > 0 && (splice <= r.threshold || r.limit > 0 && splice >= r.limit):
		return r, problem.Usage("--splice is %s; it must be above any --threshold and below any --cap", text.Number(splice))
	}
	return r, nil
}

func (o Options) checkNames(noun string, known []string) error {
	return errors.Join(o.FamilyOf.check("family", noun, known), o.Threshold.check("threshold", noun, known), o.Cap.check("cap", noun, known),
		o.Splice.check("splice", noun, known), o.Censored.check("censored", noun, known))
}

// add puts a recorded amount into a sample.
func (r recording) add(s *margin.Sample, amount float64, marked bool) {
	switch {
	case r.limit > 0 && amount >= r.limit:
		s.Censored = append(s.Censored, r.limit)
	case marked && amount != 0:
		s.Censored = append(s.Censored, amount)
	default:
		s.Exact = append(s.Exact, amount)
	}
}

// oddRows counts the rows of one odd kind, and remembers where the first is.
type oddRows struct{ count, line int }

func (o *oddRows) note(line int) {
	if o.count++; o.count == 1 {
		o.line = line
	}
}

// warn says what became of the rows. The format takes their number.
func (o oddRows) warn(m *Model, lead, format string) {
	if o.count > 0 {
		m.warn("%s%s; the first is on line %d", lead, fmt.Sprintf(format, text.Counted(o.count, "row")), o.line)
	}
}

const (
	underThreshold = "left out %s with an amount below the threshold"
	overCap        = "took %s with an amount above the cap as censored there"
)

// sampleOf sorts a column's values by how much they tell. One below the threshold is then missing, unless it is 0: no loss.
func (m *Model) sampleOf(r *risk) (s margin.Sample, err error) {
	if r.recording, err = m.options.recordingOf(r.Name); err != nil {
		return s, err
	}
	marks := m.data.Flags[m.options.Censored.of(r.Name)]
	s.Threshold, r.Values = r.threshold, slices.Clone(r.Values)
	var under, over oddRows
	for row, x := range r.Values {
		switch {
		case math.IsNaN(x):
			continue
		case r.threshold > 0 && x < r.threshold && x != 0:
			under.note(m.data.Lines[row])
			r.Values[row] = math.NaN()
			continue
		case r.limit > 0 && x > r.limit:
			over.note(m.data.Lines[row])
		}
		r.add(&s, x, marks != nil && marks[row])
	}
	lead := fmt.Sprintf("column %q: ", r.Name)
	under.warn(m, lead, underThreshold)
	over.warn(m, lead, overCap)
	if len(s.Exact) < dataset.LeastRows {
		return s, m.data.Problem("column %q has too few rows: %s neither below the threshold nor censored, where at least %d are needed",
			r.Name, text.Counted(len(s.Exact), "value"), dataset.LeastRows)
	}
	return s, nil
}
