package job

import (
	"errors"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/document"
	"github.com/riskagg/aggregate/internal/jobfile"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// buildRisks makes each risk's loss, unless base has it already. A risk with a problem gets none.
func (j *Job) buildRisks(r *doc.Reader, base *Job) {
	if base != nil && slices.Equal(j.file.Risks, base.file.Risks) {
		return
	}
	j.Risks = make([]Risk, len(j.file.Risks))
	for i, written := range j.file.Risks {
		risk := &j.Risks[i]
		risk.Name, risk.Group = written.Name, written.Group
		if written.Broken || written.Marginal == nil {
			continue
		}
		risk.Family = written.Marginal.Family
		switch {
		case base == nil || base.file.Risks[i].Marginal != written.Marginal:
			if m, err := marginals.New(*written.Marginal); err == nil {
				risk.Loss = lossOf(r, written, m)
			} else {
				reportMarginal(r, written, err, "marginal")
			}
		case base.file.Risks[i].Weight != written.Weight:
			risk.Loss = lossOf(r, written, base.Risks[i].Loss.Marginal())
		default:
			risk.Loss = base.Risks[i].Loss
		}
	}
}

func lossOf(r *doc.Reader, written *jobfile.Risk, m marginals.Marginal) *marginals.Loss {
	loss, err := marginals.NewLoss(m, written.Weight)
	if err != nil {
		reportMarginal(r, written, err)
	}
	return loss
}

// reportMarginal puts each of a constructor's complaints at the parameter that it is about.
func reportMarginal(r *doc.Reader, written *jobfile.Risk, err error, under ...string) {
	for _, err := range unjoin(err) {
		keys := under
		if e, ok := errors.AsType[*marginals.Error](err); ok && e.Parameter != "" {
			keys = slices.Concat(under, strings.Split(e.Parameter, "."))
		}
		r.Fail(written.Origin.Place(keys...), "%v", err)
	}
}

func unjoin(err error) []error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return joined.Unwrap()
	}
	return []error{err}
}

func (j *Job) warnOfMarginals(r *doc.Reader) {
	level := j.Levels[len(j.Levels)-1]
	for _, e := range j.Events {
		if !e.Lower {
			level = max(level, e.Level)
		}
	}
	var times, shortCurves []*jobfile.Risk
	for i, risk := range j.Risks {
		m := risk.Loss.Marginal()
		if m.IsTime() {
			times = append(times, j.file.Risks[i])
		}
		// The slack lets 99.6% count as within a curve that ends at 250.
		if last, ok := m.LastReturnPeriod(); ok && (1-level)*last < 1-1e-9 && !risk.Loss.Falls() {
			shortCurves = append(shortCurves, j.file.Risks[i])
		}
	}
	if len(times) > 0 && len(times) < len(j.Risks) {
		r.Warn(times[0].Origin.Place("marginal"), "a default_time is a time, and the total adds it to amounts of money; only the events are meaningful%s", likewise(times))
	}
	if len(shortCurves) > 0 {
		r.Warn(shortCurves[0].Origin.Place("marginal", "return_periods"),
			"the level %s is a return period of %s, beyond the curve's last point, where the loss is taken as flat%s",
			text.Level(level), text.Amount(1/(1-level)), likewise(shortCurves))
	}
}

// likewise names the risks after the first to which a message applies too.
func likewise(risks []*jobfile.Risk) string {
	switch len(risks) {
	case 1:
		return ""
	case 2:
		return " (likewise " + doc.Quote(risks[1].Name) + ")"
	default:
		return " (likewise " + doc.Quote(risks[1].Name) + " and " + text.Count(len(risks)-2) + " more)"
	}
}
