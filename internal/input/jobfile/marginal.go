package jobfile

import (
	"math"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/marginals"
)

// marginalUse says where a marginal is written, and names its definition in the schema.
type marginalUse string

const (
	wholeMarginal  marginalUse = "marginal"
	marginalChange marginalUse = "marginal_change" // in a scenario, where null removes a term
)

// untilParameter is no key of its own: it is the first of each pair under hazard.
const untilParameter = "until"

// marginalKeys is a marginal as it is written. Its family may be missing, since
// a scenario or a table's fill gives only some keys.
type marginalKeys struct {
	spec   marginals.Spec
	sample source
	column string
}

// marginalObject defines the type on first use, since it holds itself.
func (f *files) marginalObject(use marginalUse) *doc.Type[marginalKeys] {
	if f.marginal == nil {
		f.marginal = map[marginalUse]*doc.Type[marginalKeys]{}
	}
	if f.marginal[use] == nil {
		f.marginal[use] = new(doc.Object(f.marginalFields(use)...))
	}
	return f.marginal[use]
}

func (f *files) marginalType(use marginalUse) doc.Type[*marginals.Spec] {
	const wants = "a mapping such as {family: lognormal, mean: 100, cv: 0.2}"
	return doc.Type[*marginals.Spec]{Wants: wants, Schema: doc.Ref(string(use)), Read: func(r *doc.Reader, n *doc.Node) *marginals.Spec {
		if n.Kind != doc.Mapping {
			doc.Refuse(r, n, wants, "")
			return &marginals.Spec{}
		}
		refuseStrangeKeys(r, n, f.marginalObject(use).Schema)
		dropKeysOfUnknownFamily(n, f.marginalObject(use).Schema)
		before := r.Failures()
		m := f.marginalObject(use).Read(r, n)
		if r.Failures() == before {
			f.readObservations(r, n, &m)
		}
		return &m.spec
	}}
}

// refuseStrangeKeys reports keys that no family has, with the keys of this
// family alone. Package marginals explains the ones that belong to another.
func refuseStrangeKeys(r *doc.Reader, n *doc.Node, known *doc.Schema) {
	family := strings.ToLower(n.Near("family").Text)
	if words().takes[family] == nil {
		return
	}
	n.Items = slices.DeleteFunc(n.Items, func(item *doc.Node) bool {
		if known.Properties[item.Key] != nil {
			return false
		}
		doc.UnknownKey(r, item, keysOf(family))
		return true
	})
}

// dropKeysOfUnknownFamily leaves the family as the one error, where it is unknown. Its
// parameters are then likely right, and a list of every other family's would not help.
func dropKeysOfUnknownFamily(n *doc.Node, known *doc.Schema) {
	if family := n.Get("family"); family != nil && words().takes[strings.ToLower(strings.TrimSpace(family.Text))] == nil {
		n.Items = slices.DeleteFunc(n.Items, func(item *doc.Node) bool { return known.Properties[item.Key] == nil })
	}
}

// keysOf lists the keys that a marginal of a family may have.
func keysOf(family string) []string {
	keys := []string{"family"}
	if family == "empirical" {
		keys = slices.Concat(keys, sourceKeys(), []string{"column"})
	}
	for _, parameter := range words().takes[family] {
		key, _, _ := strings.Cut(parameter, ".")
		if key != untilParameter {
			keys = append(keys, key)
		}
	}
	return distinct(keys)
}

func (f *files) marginalSchema(use marginalUse) *doc.Schema {
	schema := *f.marginalObject(use).Schema
	for _, family := range words().families {
		schema.AllOf = append(schema.AllOf, &doc.Schema{
			If:   &doc.Schema{Required: []string{"family"}, Properties: map[string]*doc.Schema{"family": {Enum: []string{family}}}},
			Then: &doc.Schema{PropertyNames: &doc.Schema{Enum: keysOf(family)}},
		})
	}
	return &schema
}

func (f *files) marginalFields(use marginalUse) []doc.Field[marginalKeys] {
	fields := []doc.Field[marginals.Spec]{
		doc.Key("family", "The family of distributions.", familyType(), func(s *marginals.Spec) *string { return &s.Family }),
	}
	for _, parameter := range words().parameters {
		if parameter != "truncate.max" && parameter != untilParameter {
			fields = append(fields, f.parameterField(parameter, use))
		}
	}
	return slices.Concat(
		doc.Within(fields, func(m *marginalKeys) *marginals.Spec { return &m.spec }),
		[]doc.Field[marginalKeys]{doc.Key("column", "The column of an empirical marginal's observations.", doc.Text(), func(m *marginalKeys) *string { return &m.column })},
		doc.Within(sourceFields(), func(m *marginalKeys) *source { return &m.sample }),
	)
}

// parameterField reads a parameter's shape. Package marginals checks its range.
func (f *files) parameterField(name string, use marginalUse) doc.Field[marginals.Spec] {
	about := describeParameter(name)
	switch {
	case name == "frequency":
		return doc.Key(name, "A compound's number of claims.", f.marginalType(use), func(s *marginals.Spec) **marginals.Spec { return &s.Frequency })
	case name == "severity":
		return doc.Key(name, "A compound's size of each claim.", f.marginalType(use), func(s *marginals.Spec) **marginals.Spec { return &s.Severity })
	case name == "components":
		component := doc.Convert(f.marginalType(wholeMarginal), func(s *marginals.Spec) marginals.Spec { return *s })
		return doc.Key(name, "The marginals that a mixture picks from.", doc.List(component, 1, maxListed), func(s *marginals.Spec) *[]marginals.Spec { return &s.Components })
	case name == "truncate.min":
		return doc.KeyFunc("truncate", "Conditions the value on a range.", truncateType(use), merge)
	case name == "mean":
		number := doc.Convert(doc.AnyNumber(), func(x float64) marginals.Spec { return marginals.Spec{Numbers: map[string]float64{name: x}} })
		uncertain := doc.Convert(f.marginalType(use), func(s *marginals.Spec) marginals.Spec { return marginals.Spec{Mean: s} })
		return doc.KeyFunc(name, about+" A poisson's may be a marginal.", doc.Either(number, doc.Is(doc.Mapping), uncertain), merge)
	case name == quantilesParameter:
		return doc.KeyFunc(name, about, quantilesType(), merge)
	case name == "rating":
		return doc.Key(name, "A loan's rating at the start, among those of ratings.transitions.", nameType(), func(s *marginals.Spec) *string { return &s.Rating })
	case name == "values":
		return doc.KeyFunc(name, about+" A migration's are a mapping from each rating.", valuesType(), merge)
	case name == "hazard":
		return doc.KeyFunc(name, "A rate of default, or for default_time a list of [until, rate].", hazardType(), merge)
	case marginals.KindOf(name) == marginals.List:
		return doc.KeyFunc(name, about, doc.List(doc.AnyNumber(), 1, doc.MaxValues), func(s *marginals.Spec, xs []float64) { setList(s, name, xs) })
	case slices.Contains(marginals.Terms(), name):
		return numberField(name, name, about, removable(use, doc.AnyNumber(), removed()))
	default:
		return numberField(name, name, about, doc.AnyNumber())
	}
}

func numberField(key, parameter, about string, number doc.Type[float64]) doc.Field[marginals.Spec] {
	return doc.KeyFunc(key, about, number, func(s *marginals.Spec, x float64) { setNumber(s, parameter, x) })
}

func merge(s *marginals.Spec, part marginals.Spec) {
	if part.Mean != nil {
		s.Mean = part.Mean
	}
	for parameter, x := range part.Numbers {
		setNumber(s, parameter, x)
	}
	for parameter, xs := range part.Lists {
		setList(s, parameter, xs)
	}
}

func describeParameter(name string) string {
	families := slices.DeleteFunc(slices.Clone(words().families), func(family string) bool { return !takes(family, name) })
	if len(families) == len(words().families) {
		return "A term of any marginal. The order is truncate, shift, zero_probability, franchise, deductible, limit."
	}
	return "A parameter of " + strings.Join(families, ", ") + "."
}

func truncateType(use marginalUse) doc.Type[marginals.Spec] {
	end := removable(use, doc.AnyNumber(), removed())
	ends := doc.Object(numberField("min", "truncate.min", "The lower end.", end), numberField("max", "truncate.max", "The upper end.", end))
	return removable(use, ends, marginals.Spec{Numbers: map[string]float64{"truncate.min": removed(), "truncate.max": removed()}})
}

func hazardType() doc.Type[marginals.Spec] {
	flat := doc.Convert(doc.AnyNumber(), func(rate float64) (s marginals.Spec) {
		setNumber(&s, "hazard", rate)
		return s
	})
	step := doc.List(doc.Number(doc.Range{High: math.Inf(1)}), 2, 2)
	step.Wants = "[until, rate]"
	steps := doc.Then(doc.List(step, 1, doc.MaxValues), func(_ *doc.Reader, _ *doc.Node, steps [][]float64) (s marginals.Spec) {
		for _, step := range steps {
			setList(&s, untilParameter, append(s.Lists[untilParameter], step[0]))
			setList(&s, "hazard", append(s.Lists["hazard"], step[1]))
		}
		return s
	})
	return doc.Either(flat, doc.Is(doc.Sequence), steps)
}

// readObservations reads the table of an empirical marginal, if one is named.
func (f *files) readObservations(r *doc.Reader, n *doc.Node, m *marginalKeys) {
	keys := given(n, append(sourceKeys(), "column")...)
	switch {
	case keys == nil:
		if m.spec.Family == "empirical" && m.spec.Lists["values"] == nil {
			r.Fail(n, "an empirical marginal needs the file and column of its observations")
		}
		return
	case m.spec.Family != "empirical" && m.spec.Family != "":
		r.Fail(n.Get(keys[0]), "only an empirical marginal reads a table, and this one is %s", m.spec.Family)
		return
	case m.spec.Lists["values"] != nil:
		r.Fail(n.Get("values"), "the observations come from values or from a table, and both are given")
		return
	}
	t := f.open(r, n, m.sample)
	if t == nil {
		return
	}
	if m.column == "" {
		var ok bool
		if m.column, ok = onlyNumericColumn(t); !ok {
			r.Fail(n, "the key column is missing; %s has %s", t.Name, doc.Listed(t.Header))
			return
		}
	}
	if columns := f.readSample(r, n, t, []string{m.column}); columns != nil {
		setList(&m.spec, "values", columns[0])
	}
}
