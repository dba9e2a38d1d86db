package jobfile

import (
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
)

// Dependence is the job's dependence, a scenario's changes to it, or the two joined.
type Dependence struct {
	doc.Written
	// Keys holds each key that is given. Once joined, they lie in two places.
	Keys map[string]*doc.Node

	Copula      string
	DF          float64
	Mixing      string
	Between     string
	Survival    bool
	Repair      string
	Drivers     []Driver
	DriverRho   *Correlation
	Persistence float64 // of the drivers that have none of their own
	Strength
	Groups   []Group   // those with a dependence of their own
	Loadings []Loading // of such a group, on the drivers around it
}

// Strength says how strongly the risks depend on each other.
type Strength struct {
	Key         string       // the one that is given, which may be drivers
	Correlation *Correlation // under rho, tau, spearman or pearson
	Theta       []float64
	Sample      [][]float64 // of an empirical copula: a column for each risk

	sample source
}

// Driver is an entry of drivers.
type Driver struct {
	Name        string
	Loadings    []Loading
	Origin      Origin
	Persistence *float64
}

func correlationKeys() []string { return []string{"rho", "tau", "spearman", "pearson"} }

// strengths lists, for a family, the keys of which it needs exactly one.
func strengths(family string) []string {
	switch family {
	case "gaussian", "t":
		return append(correlationKeys(), "drivers")
	case "clayton", "gumbel", "frank", "joe", "fgm":
		return []string{"theta", "tau", "spearman"}
	case "frechet":
		return []string{"theta", "spearman"}
	case "marshall_olkin":
		return []string{"theta"}
	case "empirical":
		return []string{"file", "csv"}
	default:
		return nil
	}
}

func allStrengths() []string { return append(strengths("t"), "theta", "file", "csv") }

// keysOfCopula lists every key that a family takes.
func keysOfCopula(family string) []string {
	keys := append([]string{"copula"}, strengths(family)...)
	switch family {
	case "t":
		keys = append(keys, "df", "mixing", "driver_rho", "persistence", "repair")
	case "gaussian":
		keys = append(keys, "driver_rho", "persistence", "repair")
	case "empirical":
		keys = append(keys, "sheet", "decimal")
	}
	return append(keys, "between", "survival")
}

func dependenceType(whole bool) doc.Type[Dependence] {
	return doc.Object(append(dependenceFields(whole), groupsField(whole))...)
}

// dependenceFields are the keys that the job's dependence and a group's have in common.
func dependenceFields(whole bool) []doc.Field[Dependence] {
	families := doc.Choice("independent", "comonotonic", "countermonotonic", "gaussian", "t", "clayton", "gumbel", "frank", "joe", "fgm", "frechet", "marshall_olkin", "empirical")
	family := doc.Key("copula", "The family of copulas.", families, func(d *Dependence) *string { return &d.Copula })
	if whole {
		family = family.Required()
	}
	correlation := func(key, about string) doc.Field[Dependence] {
		return doc.Key(key, about, correlationType(), func(d *Dependence) **Correlation { return &d.Correlation })
	}
	return append([]doc.Field[Dependence]{
		family,
		doc.Key("df", "The degrees of freedom of a t copula.", positive(), func(d *Dependence) *float64 { return &d.DF }),
		doc.Key("mixing", "Under t: one mixing variable for all risks (shared, the default), or one for each from the driver graph.", doc.Choice("shared", "drivers"), func(d *Dependence) *string { return &d.Mixing }),
		doc.Key("between", "What the copula joins where some losses rise with their value and some fall.", doc.Choice("losses", "values"), func(d *Dependence) *string { return &d.Between }),
		doc.Key("survival", "Turns the copula by 180 degrees.", doc.Flag(), func(d *Dependence) *bool { return &d.Survival }),
		doc.Key("repair", "Uses the nearest correlation matrix if the one given is not valid.", doc.Choice("nearest"), func(d *Dependence) *string { return &d.Repair }),
		doc.Key("theta", "The copula's parameter; [a, b] for marshall_olkin.", doc.OneOrMore(doc.AnyNumber(), 2), func(d *Dependence) *[]float64 { return &d.Theta }),
		correlation("rho", "The correlation parameter of a gaussian or t copula."),
		correlation("tau", "Kendall's tau."),
		correlation("spearman", "Spearman's rank correlation."),
		correlation("pearson", "The linear correlation of the marginals' values."),
		doc.Key("drivers", "Common causes that risks, and other drivers, load on.", doc.List(driverType(), 1, maxDrivers), func(d *Dependence) *[]Driver { return &d.Drivers }),
		doc.Key("driver_rho", "The correlation of the drivers that have no parents.", correlationType(), func(d *Dependence) **Correlation { return &d.DriverRho }),
		doc.Key("persistence", "Over several periods, the correlation of each driver's own noise with that of the period before. Default: 0.", coefficient(), func(d *Dependence) *float64 { return &d.Persistence }),
	}, doc.Within(sourceFields(), func(d *Dependence) *source { return &d.sample })...)
}

// driverKeys is a driver as it is written.
type driverKeys struct {
	RiskKeys
	persistence *float64
}

func driverType() doc.Type[Driver] {
	object := doc.Object(
		doc.Key("name", "The driver's name.", nameType(), func(k *driverKeys) *string { return &k.Name }).Required(),
		doc.Key("loadings", "The driver's loading on each of its parents.", loadingsType(), func(k *driverKeys) *[]doc.Entry[float64] { return &k.Loadings }),
		doc.Key("persistence", "The driver's own, in place of the dependence's.", doc.Pointer(coefficient()), func(k *driverKeys) **float64 { return &k.persistence }),
	)
	bare := doc.Then(nameType(), func(_ *doc.Reader, n *doc.Node, name string) driverKeys {
		return driverKeys{RiskKeys: RiskKeys{Written: doc.Written{At: n}, Name: name}}
	})
	return doc.Convert(doc.Either(object, doc.Is(doc.Scalar), bare), func(k driverKeys) Driver {
		return Driver{k.Name, k.loadings(), Under{k.At}, k.persistence}
	})
}

// PersistenceOf returns that of one of the dependence's drivers.
func (d *Dependence) PersistenceOf(driver Driver) float64 {
	if driver.Persistence != nil {
		return *driver.Persistence
	}
	return d.Persistence
}

// DriverNames lists the drivers in order, and then those of the groups. It may be called on nil.
func (d *Dependence) DriverNames() []string {
	if d == nil {
		return nil
	}
	names := make([]string, 0, len(d.Drivers))
	for _, driver := range d.Drivers {
		names = append(names, driver.Name)
	}
	for _, g := range d.Groups {
		names = append(names, g.Dependence.DriverNames()...)
	}
	return names
}

// Roots lists the drivers that have no parents.
func (d *Dependence) Roots() (names []string) {
	for _, driver := range d.Drivers {
		if len(driver.Loadings) == 0 {
			names = append(names, driver.Name)
		}
	}
	return names
}

func (d *Dependence) among(keys []string) []string {
	if keys = slices.DeleteFunc(keys, func(key string) bool { return d.Keys[key] == nil }); len(keys) == 0 {
		return nil
	}
	return keys
}

// Place returns where a key is written, or else where the dependence is.
func (d *Dependence) Place(key string) *doc.Node {
	if at := d.Keys[key]; at != nil {
		return at
	}
	return d.At
}

// indexKeys notes which keys are given, here and in the groups.
func (d *Dependence) indexKeys() {
	d.Keys = map[string]*doc.Node{}
	for _, item := range d.At.Items {
		d.Keys[item.Key] = item
	}
	if d.Drivers != nil && d.Keys["drivers"] == nil { // The labels of driver_rho name them.
		d.Keys["drivers"] = d.Keys["driver_rho"]
	}
	if keys := d.among(allStrengths()); keys != nil {
		d.Key = keys[0]
	}
	for _, g := range d.Groups {
		if g.Dependence != nil {
			g.Dependence.indexKeys()
		}
	}
}

// readTables reads what one dependence names. A scenario's may rely on the drivers of base, which it changes.
func (f *files) readTables(r *doc.Reader, j *Job, d, base *Dependence, members []*Risk) {
	before := r.Failures()
	if d.Correlation != nil && j.AllRisksKnown {
		f.resolveMembers(r, d.Correlation, members, len(members) != len(j.Risks) || len(d.Groups) > 0)
	}
	drivers := d
	if d.Drivers == nil && base != nil {
		drivers = base
	}
	if d.DriverRho != nil && !d.Broken && drivers.Drivers != nil {
		f.resolve(r, d.DriverRho, "driver without parents", drivers.Roots())
	}
	if d.among([]string{"file", "csv"}) != nil && j.AllRisksKnown && !d.Broken && (d.Copula == "empirical" || d.Copula == "") {
		if t := f.open(r, d.At, d.sample); t != nil {
			d.Sample = f.readSample(r, d.At, t, (&Job{Risks: members}).RiskNames())
		}
	}
	d.Broken = d.Broken || r.Failures() > before
}

// Check reports keys that do not go together, and returns whether there were none.
func (d *Dependence) Check(r *doc.Reader) bool {
	before := r.Failures()
	allowed := keysOfCopula(d.Copula)
	for _, key := range d.among(distinct(slices.Concat(keysOfCopula("t"), keysOfCopula("empirical"), []string{"theta"}))) {
		if !slices.Contains(allowed, key) {
			r.Fail(d.Keys[key], "the %s copula does not take %s; it takes %s", d.Copula, key, strings.Join(allowed[1:], ", "))
		}
	}
	choices := strengths(d.Copula)
	switch chosen := d.among(strengths(d.Copula)); {
	case len(chosen) > 1:
		r.Fail(d.Keys[chosen[1]], "%s are given, and the %s copula takes only one of them", strings.Join(chosen, " and "), d.Copula)
	case chosen == nil && choices != nil && r.Failures() == before && !d.Broken:
		r.Fail(d.At, "the %s copula needs one of: %s", d.Copula, strings.Join(choices, ", "))
	}
	if d.Copula == "t" && d.Keys["df"] == nil && !d.Broken {
		r.Fail(d.At, "the t copula needs df, its degrees of freedom: any number above 0")
	}
	if d.Keys["drivers"] == nil && r.Failures() == before && !d.Broken {
		if d.Keys["driver_rho"] != nil {
			r.Fail(d.Keys["driver_rho"], "driver_rho needs drivers")
		}
		if d.Persistence != 0 {
			r.Fail(d.Keys["persistence"], "persistence needs drivers: they alone carry over from one period to the next")
		}
		if d.Mixing == "drivers" {
			r.Fail(d.Keys["mixing"], "mixing: drivers needs drivers")
		}
	}
	return r.Failures() == before
}
