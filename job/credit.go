package job

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskagg/aggregate/copula"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/credit"
)

// cutoffOf returns the score below which a risk has its other value, or a loan defaults, and false if there is none.
func (j *Job) cutoffOf(risk int) (float64, bool) {
	if cutoff, _, _, twoValued := j.Risks[risk].Loss.Step(); twoValued && !j.hasRandomLGD(risk) {
		return cutoff, true
	}
	spec := j.file.Risks[risk].Marginal
	if spec == nil || spec.Family != jobfile.LoanFamily || !j.hasRandomLGD(risk) && j.file.Periods <= 1 {
		return 0, false
	}
	pd := j.file.DefaultProbability(spec)
	return credit.Cutoff(pd), pd > 0 && pd < 1
}

func (j *Job) hasRandomLGD(risk int) bool {
	spec := j.file.Risks[risk].Marginal
	return spec != nil && spec.Numbers["lgd_sd"] > 0
}

// checkCredit holds the loans of one obligor to one rating, and what needs drivers to having some.
// A scenario's job is excused from the second, since it may have taken the drivers away.
// So is one whose drivers could not be read.
func (j *Job) checkCredit(r *doc.Reader, isScenario bool) {
	excused := isScenario || j.file.Dependence != nil && j.file.Dependence.Broken
	firstRated := map[string]*jobfile.Risk{}
	var unloaded []*jobfile.Risk
	for _, risk := range j.file.Risks {
		if risk.Broken || risk.Marginal == nil {
			continue
		}
		if rating := risk.Marginal.Rating; rating != "" && risk.Obligor != "" {
			if first := firstRated[risk.Obligor]; first == nil {
				firstRated[risk.Obligor] = risk
			} else if first.Marginal.Rating != rating {
				r.Fail(risk.Origin.Place("marginal", "rating"), "%s has the rating %s, but %s of the same obligor, %s, has %s (%s); an obligor has one rating",
					doc.Quote(risk.Name), rating, doc.Quote(first.Name), doc.Quote(risk.Obligor), first.Marginal.Rating, location(first.Origin.Place("marginal", "rating")))
			}
		}
		if excused || slices.ContainsFunc(risk.Loadings, func(l jobfile.Loading) bool { return l.Value != 0 }) {
			continue
		}
		if risk.RSquared != nil && *risk.RSquared > 0 {
			r.Fail(risk.Origin.Place("r_squared"), "r_squared scales a risk's loadings, and this one has none; name its drivers with loadings or drivers_from")
		} else if risk.Marginal.Numbers["lgd_loading"] != 0 {
			unloaded = append(unloaded, risk)
		}
	}
	if unloaded == nil {
		return
	}
	if at := unloaded[0].Origin.Place("marginal", "lgd_loading"); len(j.file.Dependence.DriverNames()) == 0 {
		r.Fail(at, "lgd_loading ties the LGD to a loan's drivers, so it needs a gaussian or t copula with drivers")
	} else {
		r.Warn(at, "lgd_loading has no effect on %s, which loads on no driver%s", doc.Quote(unloaded[0].Name), likewise(unloaded))
	}
}

// scaleLoadings scales the loadings of each risk with an r_squared, so that the drivers explain that share of its variance.
func (b *copulaBuilder) scaleLoadings(drivers []copula.Node, rho [][]float64, risks []copula.Node) error {
	written := b.job.file.Risks
	if !slices.ContainsFunc(written, func(risk *jobfile.Risk) bool { return risk.RSquared != nil }) {
		return nil
	}
	// A risk with the loading 1 on a driver is that driver, so a graph of such risks knows the drivers' correlations.
	copies := make([]copula.Node, len(drivers))
	for i, driver := range drivers {
		copies[i] = copula.Node{Name: driver.Name, Loadings: []copula.Loading{{Driver: driver.Name, Value: 1}}}
	}
	graph, err := copula.NewGraph(drivers, rho, copies)
	if err != nil {
		return err
	}
	b.job.file.LoadingScales = make([]float64, len(risks))
	position, known := jobfile.Positions(b.written.DriverNames()), map[[2]string]float64{}
	correlation := func(x, y string) float64 {
		if _, ok := known[[2]string{x, y}]; !ok {
			known[[2]string{x, y}] = graph.Correlation(position[x], position[y])
		}
		return known[[2]string{x, y}]
	}
	for i, risk := range risks {
		if written[i].RSquared == nil || len(risk.Loadings) == 0 {
			continue
		}
		// In one order, the loans of an obligor get the same bits however their loadings are listed.
		slices.SortFunc(risk.Loadings, func(x, y copula.Loading) int { return cmp.Compare(x.Driver, y.Driver) })
		var explained, size float64
		for _, x := range risk.Loadings {
			size += x.Value * x.Value
			for _, y := range risk.Loadings {
				explained += x.Value * y.Value * correlation(x.Driver, y.Driver)
			}
		}
		scale := math.Sqrt(*written[i].RSquared / explained)
		if !(explained > 1e-12*size) {
			if scale = 0; *written[i].RSquared > 0 && size > 0 {
				b.r.Fail(written[i].Origin.Place("r_squared"), "the loadings of %s cancel each other, so no multiple of them explains anything", doc.Quote(risk.Name))
			}
		}
		b.job.file.LoadingScales[i] = scale
		for k := range risk.Loadings {
			risk.Loadings[k].Value *= scale
		}
	}
	return nil
}

func sameRSquared(a, b *jobfile.Risk) bool {
	return a.RSquared == b.RSquared || a.RSquared != nil && b.RSquared != nil && *a.RSquared == *b.RSquared
}
