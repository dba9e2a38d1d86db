package jobfile

import (
	"slices"
	"strconv"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/num/credit"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// The families of loans.
const (
	LoanFamily      = "default"
	MigrationFamily = "migration"
)

func isLoan(family string) bool { return family == LoanFamily || family == MigrationFamily }

// IsLoan reports whether the risk is a default or a migration.
func (risk *Risk) IsLoan() bool { return risk.Marginal != nil && isLoan(risk.Marginal.Family) }

// LoadingsOf returns a risk's loadings as they act, after any r_squared.
func (j *Job) LoadingsOf(risk int) []Loading {
	written := j.Risks[risk]
	if written.RSquared == nil || j.LoadingScales == nil {
		return written.Loadings
	}
	scaled := make([]Loading, len(written.Loadings))
	for i, l := range written.Loadings {
		scaled[i] = Loading{Driver: l.Driver, Value: l.Coefficient() * j.LoadingScales[risk]}
	}
	return scaled
}

// DefaultProbability returns a loan's chance of default in the first period.
func (j *Job) DefaultProbability(loan *marginals.Spec) float64 {
	if loan.Rating == "" {
		return credit.DefaultProbability(loan.Numbers)
	}
	row := j.Ratings.Transitions[slices.Index(j.Ratings.Names, loan.Rating)]
	return row[len(row)-1]
}

// tapeColumn makes sense of a header such as tag.country or value.BBB, whose second part keeps its letter case.
func tapeColumn(header string) *column {
	outer, inner, _ := strings.Cut(header, ".")
	switch outer, inner = strings.ToLower(strings.TrimSpace(outer)), strings.TrimSpace(inner); {
	case inner == "":
	case outer == "tag" || outer == "tags":
		return &column{name: tagPrefix + inner, tag: inner, segments: map[string]string{}}
	case outer == "value" || outer == "values":
		return &column{name: credit.ValuePrefix + inner, parameter: true}
	}
	return nil
}

// onlyLabels reports whether a column is read as tags or as drivers' names. Its header may have another meaning as well.
func (c *column) onlyLabels() bool { return c.tag != "" || c.namesDriver }

// matchDriverColumns adds the columns that drivers_from names.
func (tr *tableReader) matchDriverColumns() {
	for i, e := range tr.entry.driversFrom {
		if index, err := tr.table.Column(e.Name); err != nil {
			tr.r.Fail(e.At, "%v", err)
		} else if tr.job.Dependence != nil && tr.job.Dependence.Broken {
			continue
		} else if len(tr.drivers) == 0 {
			tr.r.Fail(e.At, "drivers_from needs a gaussian or t copula with drivers, or with a driver_rho whose labels name them")
		} else {
			tr.columns = append(tr.columns, &column{index: index, name: "driver_" + strconv.Itoa(i+1), namesDriver: true, share: e.Value, mapped: true})
		}
	}
}

// keepDriverColumns makes drivers_from name its columns as the inlined table does.
func (tr *tableReader) keepDriverColumns() {
	for i, e := range tr.entry.driversFrom {
		e.At.Key = "driver_" + strconv.Itoa(i+1)
	}
}

// loadOnNamed gives a row its loading on the driver that a cell names, and returns the driver's own spelling.
func (tr *tableReader) loadOnNamed(risk *Risk, c *column, at cell, name string) string {
	driver, known := tr.driverNames[name]
	if !known {
		alike := slices.DeleteFunc(slices.Clone(tr.drivers), func(d string) bool { return !table.SameName(d, name) })
		if slices.Contains(alike, name) {
			driver = name
		} else if len(alike) == 1 {
			driver = alike[0]
		}
		tr.driverNames[name] = driver
	}
	if driver == "" {
		if !known { // The first row with the name stands for all.
			tr.r.Fail(at, "there is no driver %s; the drivers are %s%s", doc.Quote(name), doc.Listed(tr.drivers), problem.Suggest(name, tr.drivers))
		}
		risk.Broken = true
		return name
	}
	if own := tr.column("loading." + driver); own != nil && tr.table.Text(at.row, own.index) != "" {
		tr.r.Fail(at, "the row also has a loading on %s in the column %s; keep one", doc.Quote(driver), doc.Quote(tr.table.Header[own.index]))
	}
	// Two columns may name one driver, as a country of risk and a country of domicile do.
	if i := slices.IndexFunc(risk.Loadings, func(l Loading) bool { return l.Driver == driver && !l.Squared }); i >= 0 {
		risk.Loadings[i].Value += c.share
	} else {
		risk.Loadings = append(risk.Loadings, Loading{Driver: driver, Value: c.share})
	}
	return driver
}

// warnOfRowsWithoutDriver finds the empty cells of drivers_from. Such a row may be meant, as a sovereign without a sector is.
func (tr *tableReader) warnOfRowsWithoutDriver() {
	for _, c := range tr.columns {
		first, count := 0, 0
		for row := 0; c.namesDriver && row < tr.table.Rows(); row++ {
			if tr.table.Text(row, c.index) == "" {
				if count++; count == 1 {
					first = row
				}
			}
		}
		if count > 0 {
			tr.r.Warn(cell{tr.table, first, c.index}, "the cell names no driver, so the row loads only on its others (%s in all)", text.Counted(count, "such cell"))
		}
	}
}

// settleRatings decides whether a column of ratings sets the loans' chances of default.
// In a job without a transition matrix it only describes loans that have their own.
func (tr *tableReader) settleRatings(families []string) {
	rating, pd := tr.column("rating"), tr.column("pd")
	if rating == nil || !slices.Contains(families, LoanFamily) {
		return
	}
	ownChance := pd != nil || tr.column("hazard") != nil || given(tr.entry.fill.At, "pd", "hazard") != nil
	if tr.job.Ratings == nil && !rating.mapped && ownChance && !slices.Contains(families, MigrationFamily) {
		tr.columns = slices.DeleteFunc(tr.columns, func(c *column) bool { return c == rating })
		return
	}
	for row, family := range tr.families {
		if pd != nil && family == LoanFamily && !tr.table.Missing(row, rating.index) && !tr.table.Missing(row, pd.index) {
			tr.r.Fail(rowOrigin{tr, row}, "the loan has both a rating and a pd, and takes its chance of default from one; put %s or %s under ignore",
				doc.Quote(tr.table.Header[rating.index]), doc.Quote(tr.table.Header[pd.index]))
			return
		}
	}
}

// nameDrivers takes the drivers from the labels of driver_rho, where they are not listed.
func (f *files) nameDrivers(r *doc.Reader, d *Dependence) {
	if d == nil {
		return
	}
	for _, g := range d.Groups {
		f.nameDrivers(r, g.Dependence)
	}
	if d.Broken || d.DriverRho == nil || d.DriverRho.source == (source{}) || given(d.At, allStrengths()...) != nil {
		return
	}
	before := r.Failures()
	if t := f.open(r, d.DriverRho.at, d.DriverRho.source); t != nil {
		labels, err := t.MatrixLabels()
		if err != nil {
			addTableError(r, d.DriverRho.at, err)
		} else if len(labels) > maxDrivers {
			r.Fail(d.DriverRho.at, "the matrix names %d drivers, and the limit is %d", len(labels), maxDrivers)
		}
		for _, label := range labels {
			d.Drivers = append(d.Drivers, Driver{Name: label, Origin: Under{d.DriverRho.at}})
		}
	}
	d.Broken = r.Failures() > before
}

func rSquaredType() doc.Type[float64] { return doc.Number(doc.Range{Low: 0, High: 1}) }
