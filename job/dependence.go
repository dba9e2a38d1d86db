package job

import (
	"errors"
	"slices"

	"github.com/riskagg/aggregate/copula"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
)

// buildDependence makes the copula and its sampler, unless base has them already.
func (j *Job) buildDependence(r *doc.Reader, base *Job, given []copula.Condition) {
	d := j.file.Dependence
	if d == nil {
		if len(j.Risks) > 1 {
			r.Fail(j.file.At, "the key dependence is missing, and two risks or more need it; if they are independent, say dependence: {copula: independent}")
			return
		}
		d = &jobfile.Dependence{Written: doc.Written{At: j.file.At}, Copula: "independent"}
	}
	if len(d.Groups) > 0 {
		j.buildTree(r, base, given)
		return
	}
	if d.Copula == "" || !d.Check(r) || d.Broken || !j.checkTies(r, d) || !j.file.AllRisksKnown || !j.checkMembers(r, d) {
		return
	}
	j.checkDirection(r, d)
	sameCopula := base != nil && j.keepsCopulaOf(base)
	if !sameCopula {
		b := copulaBuilder{r: r, job: j, written: d}
		c := b.build()
		if c == nil {
			return
		}
		j.Dependence = Dependence{Family: d.Copula, Description: c.String(), BetweenLosses: d.Between == "losses" && d.Drivers == nil, Copula: c, Repair: b.repair}
	}
	if j.lacksLosses() || sameCopula && given == nil && j.keepsMembersOf(base) {
		return
	}
	var err error
	if j.Dependence.Sampler, err = copula.NewSampler(j.Dependence.Copula, j.members(), given); err != nil {
		j.reportCopula(r, d, err)
	}
}

func (j *Job) lacksLosses() bool {
	return slices.ContainsFunc(j.Risks, func(risk Risk) bool { return risk.Loss == nil })
}

func (j *Job) members() []copula.Member {
	members := make([]copula.Member, len(j.Risks))
	for i, flipped := range j.flips(j.Dependence.BetweenLosses) {
		members[i] = copula.Member{Name: j.Risks[i].Name, Obligor: j.file.Risks[i].Obligor, Flipped: flipped}
		if cutoff, ok := j.cutoffOf(i); ok {
			members[i].Cutoff = &cutoff
		}
	}
	return members
}

func (j *Job) keepsCopulaOf(base *Job) bool {
	d := j.file.Dependence
	followsMarginals := d != nil && d.Keys["pearson"] != nil
	return d == base.file.Dependence && slices.EqualFunc(j.file.Risks, base.file.Risks, func(a, b *jobfile.Risk) bool {
		sameValues := a.Marginal == b.Marginal && isShort(a) == isShort(b)
		return a.DF == b.DF && a.Skew == b.Skew && a.Obligor == b.Obligor && slices.Equal(a.Loadings, b.Loadings) && sameRSquared(a, b) && (sameValues || !followsMarginals)
	})
}

func (j *Job) keepsMembersOf(base *Job) bool {
	for i := range j.Risks {
		cutoff, has := j.cutoffOf(i)
		if other, alsoHas := base.cutoffOf(i); cutoff != other || has != alsoHas {
			return false
		}
	}
	return slices.Equal(j.flips(j.Dependence.BetweenLosses), base.flips(base.Dependence.BetweenLosses))
}

// checkTies holds the keys of risks and drivers against the dependence, and reports whether they suit it.
func (j *Job) checkTies(r *doc.Reader, d *jobfile.Dependence) bool {
	before := r.Failures()
	drivers := unique{}
	for _, driver := range d.Drivers {
		drivers.claim(r, driver.Origin.Place("name"), driver.Name)
	}
	checkLoadings := func(origin jobfile.Origin, loadings []jobfile.Loading) {
		mixed := slices.ContainsFunc(loadings, func(l jobfile.Loading) bool { return l.Squared != loadings[0].Squared })
		for i, l := range loadings {
			switch {
			case d.Drivers == nil:
				r.Fail(origin.Place(l.Key(), l.Driver), "a loading on %s needs a gaussian or t copula with drivers, and the dependence has none", doc.Quote(l.Driver))
			case drivers[l.Driver] == nil:
				r.Unknown(origin.Place(l.Key(), l.Driver), "driver", l.Driver, d.DriverNames)
				return
			case mixed && slices.ContainsFunc(loadings[:i], func(other jobfile.Loading) bool { return other.Driver == l.Driver }):
				r.Fail(origin.Place(), "both a loading and an asset_correlation are given for %s; keep one", doc.Quote(l.Driver))
			}
		}
	}
	for _, driver := range d.Drivers {
		checkLoadings(driver.Origin, driver.Loadings)
	}
	loaded := slices.ContainsFunc(j.file.Risks, func(risk *jobfile.Risk) bool { return len(risk.Loadings) > 0 })
	for _, risk := range j.file.Risks {
		checkLoadings(risk.Origin, risk.Loadings)
		key := "df"
		if risk.DF == 0 {
			key = "skew"
		}
		switch strength := d.Key; {
		case risk.DF == 0 && risk.Skew == 0:
		case d.Copula != "t":
			r.Fail(risk.Origin.Place(key), "a risk's own %s needs the t copula, and this one is %s", key, d.Copula)
		case strength != "rho" && strength != "drivers":
			r.Fail(d.Place(strength), "where a risk has its own df or skew, the only correlation accepted is rho")
		}
	}
	if d.Drivers != nil && !loaded && len(j.Risks) > 1 {
		r.Warn(d.Place("drivers"), "no risk has a loading on any driver, so the drivers join nothing")
	}
	return r.Failures() == before
}

// reportCopula puts each of a constructor's complaints at the risk, driver or key that it is about.
func (j *Job) reportCopula(r *doc.Reader, d *jobfile.Dependence, err error) {
	for _, err := range unjoin(err) {
		var at doc.Place = d.At
		if e, ok := errors.AsType[*copula.Error](err); ok && !r.Full() {
			at = j.placeOf(d, e)
		}
		r.Fail(at, "%v", err)
	}
}

func (j *Job) placeOf(d *jobfile.Dependence, e *copula.Error) doc.Place {
	if e.Key == "given" && j.file.Given != nil {
		return j.file.Given
	}
	if i := slices.IndexFunc(j.Risks, func(risk Risk) bool { return risk.Name == e.Risk }); i >= 0 {
		return j.file.Risks[i].Origin.Place(e.Key)
	}
	if i := slices.Index(d.DriverNames(), e.Driver); i >= 0 {
		return d.Drivers[i].Origin.Place(e.Key)
	}
	if e.Key == "rho" || e.Key == "theta" || e.Key == "file" {
		return d.Place(d.Key) // which the constructor's parameter was converted from
	}
	return d.Place(e.Key)
}
