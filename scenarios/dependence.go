package scenarios

import (
	"slices"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/input/jobfile"
)

// replaceDependence also drops what the base job says of its risks that no longer
// applies. What the scenario itself says of them stays, to be refused.
func (s *stress) replaceDependence() {
	base := s.file.Dependence
	d := s.scenario.DependenceOver(base)
	if d == base {
		return
	}
	s.file.Dependence = d
	if base != nil && d.Copula != base.Copula && d.Key == "theta" && d.Keys["theta"] == base.Keys["theta"] {
		s.r.Warn(d.At, "theta is kept from the %s copula, but means another strength for %s; give tau or theta here", base.Copula, d.Copula)
	}
	if lopsided := []string{"clayton", "gumbel", "joe", "marshall_olkin", "empirical"}; base != nil && d.Copula != base.Copula &&
		d.Survival && d.Keys["survival"] == base.Keys["survival"] && slices.Contains(lopsided, d.Copula) {
		s.r.Warn(d.At, "survival: true is kept from the %s copula, so the tails of %s change places too; give survival here", base.Copula, d.Copula)
	}
	drivers := map[string]bool{}
	for _, name := range d.DriverNames() {
		drivers[name] = true
	}
	own := map[string]jobfile.RiskKeys{}
	for _, e := range s.scenario.Risks {
		own[e.Name] = e.Value
	}
	copulaOf := d.CopulasOf(&s.file)
	for i, risk := range s.file.Risks {
		keys := own[risk.Name]
		stale := func(l jobfile.Loading) bool { return !drivers[l.Driver] && keys.At.Get(l.Key()) == nil }
		unshaped := copulaOf[i] != "t" && (risk.DF != 0 || risk.Skew != 0) && keys.DF == nil && keys.Skew == nil
		if !unshaped && !slices.ContainsFunc(risk.Loadings, stale) {
			continue
		}
		changed := *risk
		changed.Loadings = slices.DeleteFunc(slices.Clone(risk.Loadings), stale)
		if unshaped {
			changed.DF, changed.Skew = 0, 0
		}
		s.file.Risks[i] = &changed
	}
}

func (s *stress) conditions() (given []copula.Condition) {
	s.file.Given = s.scenario.At.Get("given")
	drivers := s.file.Dependence.DriverNames()
	for _, e := range s.scenario.Given {
		name, isDriver := e.Name, slices.Contains(drivers, e.Name)
		if !isDriver && s.file.Dependence.Group(name) == nil {
			name = s.file.RiskScoredAs(name)
		}
		given = append(given, copula.Condition{
			Name: name, Driver: isDriver, Above: e.Value.Above, Below: e.Value.Below, At: e.Value.At, Period: int(e.Value.Period),
		})
	}
	return given
}
