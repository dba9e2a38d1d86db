package jobfile

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/input/catalogue"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/marginals"
)

// RateFactor is the one number of an event table's marginal: what its rates are multiplied by. It lets a scenario multiply them.
const RateFactor = "rate"

func tableFamilies() []string { return []string{catalogue.EventTable, catalogue.YearTable} }

// catastropheKeys is a marginal that is a catastrophe table, as it is written.
type catastropheKeys struct {
	catalogue.Keys
	source source
}

// riskMarginal is what a risk's key marginal holds. A catastrophe table has a spec too, with its family.
type riskMarginal struct {
	spec  *marginals.Spec
	table *catalogue.Table
}

// riskMarginalType reads a risk's own marginal, which unlike a part of one may be a catastrophe table.
func (f *files) riskMarginalType(use marginalUse) doc.Type[riskMarginal] {
	plain := doc.Convert(f.marginalType(use), func(s *marginals.Spec) riskMarginal { return riskMarginal{spec: s} })
	isTable := func(n *doc.Node) bool {
		family := n.Get("family")
		return family != nil && slices.Contains(tableFamilies(), strings.ToLower(strings.TrimSpace(family.Text)))
	}
	either := doc.Either(plain, isTable, doc.Then(catastropheType(), f.readCatastrophes))
	either.Wants = plain.Wants
	return either
}

// familyType reads the family of any marginal but a catastrophe table, and knows of those for its advice.
func familyType() doc.Type[string] {
	family := doc.Then(doc.Choice(slices.Concat(words().families, tableFamilies())...), func(r *doc.Reader, n *doc.Node, family string) string {
		if slices.Contains(tableFamilies(), family) {
			r.Fail(n, "%s", tableStandsAlone(family))
			return ""
		}
		return family
	})
	family.Schema = doc.Choice(words().families...).Schema
	return family
}

func tableStandsAlone(family string) string {
	return "the family " + family + " is the whole marginal of a risk that is written in the job file; it cannot be part of another marginal, or a row of a table of risks"
}

func catastropheType() doc.Type[catastropheKeys] {
	type keys = catastropheKeys
	count := doc.Whole(1, catalogue.MaxYears)
	return doc.Object(append([]doc.Field[keys]{
		doc.Key("family", "An event_table has a Poisson rate for each event, and a year_table the events of simulated years.", doc.Choice(tableFamilies()...), func(k *keys) *string { return &k.Family }).Required(),
		doc.Key("years", "How many years a year_table stands for, those without a loss included.", count, func(k *keys) *uint64 { return &k.Years }),
		doc.Key("samples", "How many samples each year of a year_table has. Default: the largest id.", count, func(k *keys) *uint64 { return &k.Samples }),
		doc.Key("catalogue", "Risks with the same catalogue have the same years and events, and one score. Default: their file.", nameType(), func(k *keys) *string { return &k.Catalogue }),
		doc.Key("columns", "For each of our column names, the table's own header.", doc.Map("column name", doc.Text()), func(k *keys) *[]doc.Entry[string] { return &k.Columns }),
		doc.Key("where", "For each header, the value or values of the rows to keep.", doc.Map("header", doc.OneOrMore(doc.Text(), maxListed)), func(k *keys) *[]doc.Entry[[]string] { return &k.Where }),
	}, doc.Within(sourceFields(), func(k *keys) *source { return &k.source })...)...)
}

// readCatastrophes reads a risk's rows, and puts them into the job's tree in place of the file's name.
func (f *files) readCatastrophes(r *doc.Reader, n *doc.Node, k catastropheKeys) riskMarginal {
	k.At = n
	if keys := given(n, "years", "samples"); keys != nil && k.Family == catalogue.EventTable {
		r.Fail(n.Get(keys[0]), "%s goes with a year_table; the rates of an event_table are for one year", keys[0])
		return riskMarginal{}
	}
	file := f.open(r, n, k.source)
	if file == nil {
		return riskMarginal{}
	}
	t := catalogue.Read(r, file, k.Keys)
	if t == nil {
		return riskMarginal{}
	}
	if k.source.file != "" {
		name := path.Clean(strings.ReplaceAll(k.source.file, `\`, "/"))
		t.Catalogue = cmp.Or(t.Catalogue, strings.TrimSuffix(name+":"+k.source.sheet, ":"))
	}

	// The keys are put back in the order in which they are read, so that the resolved job resolves to itself.
	n.Delete("years", "samples", "catalogue", "columns", "where")
	putCount(r, n, "years", t.Years)
	putCount(r, n, "samples", t.Samples)
	if t.Catalogue != "" {
		n.Put("catalogue", t.Catalogue)
	}
	var text csvText
	t.Write(catalogue.Writer{Text: text.text, Number: text.number, EndRow: text.endRow})
	f.inline(r, n, file, &text)

	spec := &marginals.Spec{Family: t.Family}
	if t.Family == catalogue.EventTable {
		setNumber(spec, RateFactor, 1)
	}
	return riskMarginal{spec, t}
}

// putCount writes a key that is a whole number, unless that is 0.
func putCount(r *doc.Reader, n *doc.Node, key string, count int) {
	if count > 0 {
		n.Put(key, strconv.Itoa(count))
		doc.Whole(1, catalogue.MaxYears).Read(r, n.Get(key)) // which marks it as a number
	}
}

// takeMarginal gives a risk the marginal that k has, if any. The risks of a catalogue share a score, as an obligor's do.
func (k *RiskKeys) takeMarginal(risk *Risk) {
	if k.Marginal == nil {
		return
	}
	if risk.Table != nil {
		if risk.Obligor == risk.Table.Catalogue {
			risk.Obligor = ""
		}
		risk.Marginal = nil // a table has no keys to keep
	}
	risk.Marginal, risk.Table = patched(risk.Marginal, k.Marginal), k.table
	if k.table != nil {
		k.table.Catalogue = cmp.Or(k.table.Catalogue, risk.Name)
		risk.Obligor = cmp.Or(risk.Obligor, k.table.Catalogue)
	}
}

// Claims returns a compound's number of claims and the loss from each, if the risk's loss is
// their sum. Terms on the sum itself, such as a limit for the year, belong to no one claim.
func (risk *Risk) Claims() (count, size *marginals.Loss, ok bool) {
	m := risk.Marginal
	if m == nil || m.Frequency == nil || m.Severity == nil || len(m.Numbers) > 0 {
		return nil, nil, false
	}
	lossOf := func(spec marginals.Spec, weight float64) *marginals.Loss {
		part, _ := marginals.New(spec) // the compound itself has reported any mistake
		loss, _ := marginals.NewLoss(part, weight)
		return loss
	}
	severity := *m.Severity
	severity.Inflation = cmp.Or(severity.Inflation, 1) * cmp.Or(m.Inflation, 1)
	count, size = lossOf(*m.Frequency, 1), lossOf(severity, risk.Weight)
	return count, size, count != nil && size != nil
}

// ConditionsOn returns a scenario's conditions on a risk's score: on the risk itself, or on another of its obligor or catalogue.
func (j *Job) ConditionsOn(risk int) (conditions []copula.Condition) {
	own := j.Risks[risk]
	for _, c := range j.Conditions {
		sharesScore := func(other *Risk) bool { return other.Name == c.Name && other.Obligor == own.Obligor }
		if !c.Driver && (c.Name == own.Name || own.Obligor != "" && slices.ContainsFunc(j.Risks, sharesScore)) {
			conditions = append(conditions, c)
		}
	}
	return conditions
}
