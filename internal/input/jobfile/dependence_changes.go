package jobfile

import (
	"cmp"
	"maps"
	"slices"
)

// DependenceOver returns base with the scenario's keys in place of its own, less
// those that no longer apply. It is base itself if the scenario gives none.
func (s Scenario) DependenceOver(base *Dependence) *Dependence {
	return s.Dependence.over(base)
}

func (d *Dependence) over(base *Dependence) *Dependence {
	if d == nil || len(d.Keys) == 0 {
		return base
	}
	joined := *d
	joined.Groups = d.groupsOver(base)
	if base == nil {
		joined.Copula = cmp.Or(d.Copula, "independent")
		return &joined
	}
	joined.Keys = maps.Clone(d.Keys)
	inherit := func(key string, applies bool, take func()) {
		if applies && d.Keys[key] == nil && base.Keys[key] != nil && slices.Contains(keysOfCopula(joined.Copula), key) {
			joined.Keys[key] = base.Keys[key]
			take()
		}
	}
	inherit("copula", true, func() { joined.Copula = base.Copula })
	inherit(base.Key, d.Key == "", func() { joined.Strength, joined.Drivers = base.Strength, base.Drivers })
	driven := joined.Drivers != nil
	inherit("df", true, func() { joined.DF = base.DF })
	inherit("mixing", driven, func() { joined.Mixing = base.Mixing })
	inherit("driver_rho", len(joined.Roots()) > 1, func() { joined.DriverRho = base.DriverRho })
	inherit("persistence", driven, func() { joined.Persistence = base.Persistence })
	inherit("between", !driven, func() { joined.Between = base.Between })
	inherit("survival", true, func() { joined.Survival = base.Survival })
	inherit("repair", true, func() { joined.Repair = base.Repair })
	if d.Keys["loadings"] == nil && base.Keys["loadings"] != nil {
		joined.Keys["loadings"], joined.Loadings = base.Keys["loadings"], base.Loadings
	}
	joined.dropStaleLoadings(base)
	return &joined
}
