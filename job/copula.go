package job

import (
	"errors"

	"github.com/riskagg/aggregate/copula"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/correlation"
)

// copulaBuilder calls the constructors for a dependence whose keys go together.
// Its methods return nil once they have reported a problem.
type copulaBuilder struct {
	r       *doc.Reader
	job     *Job
	written *jobfile.Dependence
	repair  *Repair
}

func (b *copulaBuilder) build() copula.Copula {
	var c copula.Copula
	var err error
	switch d := b.written; d.Copula {
	case "independent":
		c = copula.Independent()
	case "comonotonic":
		c = copula.Comonotonic()
	case "countermonotonic":
		c = copula.Countermonotonic()
	case "gaussian", "t":
		c, err = b.elliptical()
	case "marshall_olkin":
		c, err = copula.NewMarshallOlkin(d.Theta[0], d.Theta[len(d.Theta)-1])
	case "empirical":
		c, err = copula.NewEmpirical(d.Sample)
	default:
		c, err = b.oneParameter(copula.Family(d.Copula))
	}
	if err != nil {
		b.job.reportCopula(b.r, b.written, err)
		return nil
	}
	if c != nil && b.written.Survival {
		return copula.Survival(c)
	}
	return c
}

func (b *copulaBuilder) oneParameter(family copula.Family) (copula.Copula, error) {
	d := b.written
	if len(d.Theta) == 1 {
		return copula.New(family, d.Theta[0])
	}
	if d.Correlation != nil {
		if x, ok := d.Correlation.Uniform(); ok && d.Key == "tau" {
			return copula.FromTau(family, x)
		} else if ok {
			return copula.FromSpearman(family, x)
		}
	}
	b.r.Fail(d.Place(d.Key), "the %s copula takes one number here, the same for every pair", family)
	return nil, nil
}

func (b *copulaBuilder) elliptical() (copula.Copula, error) {
	d := b.written
	build := b.correlated
	if d.Drivers != nil {
		build = b.graph
	}
	structure, err := build()
	if err != nil || structure == nil {
		return nil, err
	}
	if d.Copula == "gaussian" {
		return copula.NewGaussian(structure), nil
	}
	options := copula.TOptions{DF: d.DF, MixByDrivers: d.Mixing == "drivers"}
	for i, risk := range b.job.file.Risks {
		if risk.DF == 0 && risk.Skew == 0 {
			continue
		}
		if options.Shapes == nil {
			options.Shapes = make([]copula.Shape, len(b.job.Risks))
		}
		options.Shapes[i] = copula.Shape{DF: risk.DF, Skew: risk.Skew}
	}
	return copula.NewT(structure, options)
}

func (b *copulaBuilder) graph() (copula.Structure, error) {
	d := b.written
	var rho [][]float64
	if d.DriverRho != nil && d.Roots() != nil { // without roots there is a cycle, which NewGraph names
		var missing string
		if rho, missing = d.DriverRho.Matrix(d.Roots()); missing != "" {
			b.r.Fail(d.Place("drivers"), "the job's driver_rho has no row for %s; give driver_rho again", doc.Quote(missing))
			return nil, nil
		}
		if indefinite, ok := errors.AsType[*correlation.Indefinite](correlation.Check(rho)); ok {
			if rho = b.mend("driver_rho", indefinite, rho, rho, d.Roots()); rho == nil {
				return nil, nil
			}
		}
	}
	drivers := make([]copula.Node, len(d.Drivers))
	for i, driver := range d.Drivers {
		drivers[i] = graphNode(driver.Name, driver.Loadings)
		drivers[i].Persistence = d.PersistenceOf(driver)
	}
	risks := make([]copula.Node, len(b.job.Risks))
	for i, risk := range b.job.file.Risks {
		if risk.Broken {
			risks[i].Name = risk.Name
			continue
		}
		risks[i] = graphNode(risk.Name, risk.Loadings)
	}
	if err := b.scaleLoadings(drivers, rho, risks); err != nil {
		return nil, err
	}
	return copula.NewGraph(drivers, rho, risks)
}

func graphNode(name string, written []jobfile.Loading) copula.Node {
	node := copula.Node{Name: name, Loadings: make([]copula.Loading, len(written))}
	for i, l := range written {
		node.Loadings[i] = copula.Loading{Driver: l.Driver, Value: l.Coefficient()}
	}
	return node
}
