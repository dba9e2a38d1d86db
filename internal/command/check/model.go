package check

import (
	"errors"
	"strings"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/job"
)

// model is a job's network. Risks have no children, so only those asked about are added.
type model struct {
	network
	job      *job.Job
	mixed    bool
	mixing   int // the shared mixing variable, or −1
	drivers  map[string]variable
	obligors map[string]variable
	risks    map[*jobfile.Risk]variable
}

// variable is a driver or a risk. Under a Gaussian copula its score is the latent
// variable that loadings act on; under t it is a child of that and of the mixing.
type variable struct{ latent, score int }

func newModel(j *job.Job, d *jobfile.Dependence, mixed bool) *model {
	m := &model{
		job: j, mixed: mixed, mixing: -1,
		drivers: map[string]variable{}, obligors: map[string]variable{}, risks: map[*jobfile.Risk]variable{},
	}
	if mixed && d.Mixing != "drivers" {
		m.mixing = m.add("(the shared mixing variable)")
	}
	for _, driver := range d.Drivers {
		m.drivers[driver.Name] = m.addVariable(driver.Name)
	}
	for _, driver := range d.Drivers {
		m.load(m.drivers[driver.Name], driver.Loadings)
	}
	if d.DriverRho != nil {
		roots := d.Roots()
		rho, _ := d.DriverRho.Matrix(roots)
		for a := range roots {
			for b := range a {
				// A repair may have moved any zero.
				if rho[a][b] != 0 || j.Dependence.Repair != nil {
					cause := m.add("(driver_rho)")
					m.link(cause, m.drivers[roots[a]].latent)
					m.link(cause, m.drivers[roots[b]].latent)
				}
			}
		}
	}
	return m
}

func (m *model) addVariable(name string) variable {
	latent := m.add(name)
	if !m.mixed {
		return variable{latent, latent}
	}
	score := m.add(name)
	m.link(latent, score)
	if m.mixing >= 0 {
		m.link(m.mixing, score)
	}
	return variable{latent, score}
}

func (m *model) load(v variable, loadings []jobfile.Loading) {
	for _, l := range loadings {
		if l.Value != 0 {
			m.link(m.drivers[l.Driver].latent, v.latent)
		}
	}
}

func (m *model) risk(r *jobfile.Risk) variable {
	if v, ok := m.risks[r]; ok {
		return v
	}
	v, ok := m.obligors[r.Obligor]
	if !ok {
		name := r.Name
		if r.Obligor != "" {
			name = "(the score of the obligor " + r.Obligor + ")"
		}
		v = m.addVariable(name)
		m.load(v, r.Loadings)
	}
	if m.risks[r] = v; r.Obligor != "" {
		m.obligors[r.Obligor] = v
	}
	return v
}

// scores finds what a name stands for. A driver wins over a group of its name.
func (m *model) scores(flag, name string, groups bool) ([]int, error) {
	if v, ok := m.drivers[name]; ok {
		return []int{v.score}, nil
	}
	var scores []int
	known := jobfile.Of(m.job).Dependence.DriverNames()
	for _, r := range jobfile.Of(m.job).Risks {
		known = append(known, r.Name)
		if r.Name == name || groups && name != "" && r.IsIn(name) {
			scores = append(scores, m.risk(r).score)
		}
	}
	switch {
	case scores != nil:
		return scores, nil
	case groups:
		return nil, problem.Usage("%s names %q, which is no driver, risk or group%s", flag, name, problem.Suggest(name, known))
	}
	return nil, problem.Usage("%s names %q, which is no driver or risk%s", flag, name, problem.Suggest(name, known))
}

func (m *model) answer(q Question) (Answer, error) {
	from, errA := m.scores("--independent", q.A, true)
	to, errB := m.scores("--independent", q.B, true)
	errs, known := []error{errA, errB}, []int(nil)
	for _, name := range q.Given {
		scores, err := m.scores("--given", name, false)
		errs, known = append(errs, err), append(known, scores...)
	}
	if err := errors.Join(errs...); err != nil {
		return Answer{}, err
	}
	path := m.openPath(from, to, known)
	if path == nil {
		return Answer{Question: q, Independent: true}, nil
	}
	if len(path) == 1 {
		return Answer{Question: q, Path: "both depend on " + strings.Trim(m.spell(path), "()")}, nil
	}
	return Answer{Question: q, Path: m.spell(path)}, nil
}
