package job

import (
	"errors"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// buildRisks makes each risk's loss, unless base has it already. A risk with a problem gets none.
func (j *Job) buildRisks(r *doc.Reader, base *Job) {
	written := j.file.Risks
	if base != nil && slices.Equal(written, base.file.Risks) {
		return
	}
	j.Risks = make([]Risk, len(written))
	errs := make([]error, len(written))
	// On all cores, since a compound takes as long as tens of thousands of loans.
	parallel.For(len(written), func(i int) { j.Risks[i], errs[i] = j.buildRisk(i, base) })
	for i, err := range errs {
		if err != nil {
			reportMarginal(r, written[i], err)
		}
	}
	j.buildCatalogues(r, base)
}

func (j *Job) buildRisk(i int, base *Job) (risk Risk, err error) {
	written := j.file.Risks[i]
	risk = Risk{Name: written.Name, Group: written.Group}
	if written.Broken || written.Marginal == nil || written.Marginal.Rating != "" && j.file.Ratings != nil && j.file.Ratings.Broken {
		return risk, nil
	}
	if risk.Family = written.Marginal.Family; written.Table != nil {
		return risk, nil // its loss comes with its catalogue
	}
	var m marginals.Marginal
	if base == nil || base.file.Risks[i].Marginal != written.Marginal {
		spec := *written.Marginal
		spec.Bitwise, spec.Ratings = j.file.ByRelease1, j.file.Ratings.Scale()
		m, err = marginals.New(spec)
	} else if base.file.Risks[i].Weight == written.Weight {
		return base.Risks[i], nil
	} else {
		m = base.Risks[i].Loss.Marginal()
	}
	if err == nil {
		risk.Loss, err = marginals.NewLoss(m, written.Weight)
	}
	return risk, err
}

// reportMarginal puts each of a constructor's complaints at the parameter that it is about.
func reportMarginal(r *doc.Reader, written *jobfile.Risk, err error) {
	for _, err := range unjoin(err) {
		keys, message := []string{"marginal"}, err.Error()
		if e, ok := errors.AsType[*marginals.Error](err); ok && e.Parameter == "weight" {
			keys = []string{"weight"}
		} else if ok && e.Parameter != "" {
			keys = append(keys, strings.Split(e.Parameter, ".")...)
		}
		// A family that was given has been checked on reading.
		if keys[len(keys)-1] == "family" {
			message = "the key family is missing; it takes one of " + strings.Join(jobfile.Families(), ", ")
		}
		r.Fail(written.Origin.Place(keys...), "%s", message)
	}
}

func unjoin(err error) []error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return joined.Unwrap()
	}
	return []error{err}
}

// warnOfMarginals leaves out what is already true of base, if there is one.
func (j *Job) warnOfMarginals(r *doc.Reader, base *Job) {
	isTime := func(j *Job, i int) bool { return j.Risks[i].Loss.Marginal().IsTime() }
	hidesDefault := func(j *Job, i int) bool {
		return j.Dependence.Family != "independent" && !j.Dependence.BetweenLosses && holdsDefault(j.file.Risks[i].Marginal)
	}
	newly := func(holds func(*Job, int) bool) (risks []*jobfile.Risk) {
		for i := range j.Risks {
			if holds(j, i) && (base == nil || !holds(base, i)) {
				risks = append(risks, j.file.Risks[i])
			}
		}
		return risks
	}
	if times := newly(isTime); times != nil && slices.ContainsFunc(j.Risks, func(risk Risk) bool { return !risk.Loss.Marginal().IsTime() }) {
		r.Warn(times[0].Origin.Place("marginal"), "a default_time is a time, and the total adds it to amounts of money; only the events are meaningful%s", likewise(times))
	}
	if loans := newly(hidesDefault); loans != nil {
		r.Warn(loans[0].Origin.Place("marginal"), "a default inside a %s happens at high scores, and a plain default at low ones; "+
			"mind the signs of this risk's loadings or correlations%s", loans[0].Marginal.Family, likewise(loans))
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
