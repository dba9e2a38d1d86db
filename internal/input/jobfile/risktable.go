package jobfile

import (
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/process"
)

// riskTable is an entry of risks that names a table.
type riskTable struct {
	doc.Written
	source      source
	columns     []doc.Entry[string]
	fill        RiskKeys
	ignore      []string
	driversFrom []doc.Entry[float64]
}

// ignores reports whether a header is under ignore, and not mapped as well.
func (t *riskTable) ignores(header string) bool {
	return slices.ContainsFunc(t.ignore, func(name string) bool { return table.SameName(name, header) }) &&
		!slices.ContainsFunc(t.columns, func(e doc.Entry[string]) bool { return table.SameName(e.Value, header) }) &&
		!slices.ContainsFunc(t.driversFrom, func(e doc.Entry[float64]) bool { return table.SameName(e.Name, header) })
}

// riskTableType reads a table of whole risks, or else one of a scenario's changes to them.
func (f *files) riskTableType(whole bool) doc.Type[riskTable] {
	fields := append([]doc.Field[riskTable]{
		doc.Key("columns", "For each of our column names, the table's own header.", doc.Map("column name", doc.Text()), func(t *riskTable) *[]doc.Entry[string] { return &t.columns }),
		doc.Key("fill", "Values for whatever a row lacks.", f.fillType(), func(t *riskTable) *RiskKeys { return &t.fill }),
		doc.Key("drivers_from", "For each header, the proportion in which a row loads on the driver that its cell names.", doc.Map("header", doc.AnyNumber()), func(t *riskTable) *[]doc.Entry[float64] { return &t.driversFrom }),
		doc.Key("ignore", "Headers to leave out without a warning.", doc.OneOrMore(doc.Text(), doc.MaxValues), func(t *riskTable) *[]string { return &t.ignore }),
	}, doc.Within(sourceFields(), func(t *riskTable) *source { return &t.source })...)
	if !whole {
		fields = slices.DeleteFunc(fields, func(key doc.Field[riskTable]) bool { return key.Name == "fill" || key.Name == "drivers_from" })
	}
	path := doc.Then(pathType(), func(_ *doc.Reader, n *doc.Node, s source) riskTable {
		return riskTable{Written: doc.Written{At: n}, source: s}
	})
	return doc.Either(path, doc.Is(doc.Mapping), doc.Object(fields...))
}

// fillKeys is a row written in YAML: the marginal's keys stand beside the risk's.
type fillKeys struct {
	risk     RiskKeys
	marginal marginalKeys
}

func (f *files) fillType() doc.Type[RiskKeys] {
	fill := doc.Object(slices.Concat(
		doc.Within(f.marginalFields(wholeMarginal), func(k *fillKeys) *marginalKeys { return &k.marginal }),
		doc.Within(append(sharedRiskFields("copula."), groupField(), tagsField()), func(k *fillKeys) *RiskKeys { return &k.risk }),
	)...)
	fill.Wants = "a mapping such as {family: default, lgd: 0.45}"
	fill.Schema.PatternProperties = map[string]*doc.Schema{`^((loading|tag|value|asset_correlation|truncate|frequency|severity|mean)\.|p[0-9.]+$)`: {}}
	return doc.Type[RiskKeys]{Wants: fill.Wants, Schema: fill.Schema, Read: func(r *doc.Reader, n *doc.Node) RiskKeys {
		nestColumnNames(n)
		dropKeysOfUnknownFamily(n, fill.Schema)
		before := r.Failures()
		keys := fill.Read(r, n)
		if r.Failures() == before {
			f.readObservations(r, n, &keys.marginal)
		}
		keys.risk.At, keys.risk.Marginal = n, &keys.marginal.spec
		return keys.risk
	}}
}

// nestColumnNames lets a fill use the names of columns: loading.economy for loadings: {economy}.
func nestColumnNames(fill *doc.Node) {
	for _, item := range slices.Clone(fill.Items) {
		_, isQuantile := QuantileLevel(item.Key)
		switch outer, inner, dotted := strings.Cut(item.Key, "."); {
		case isQuantile:
			fill.Nest(item, quantilesParameter, item.Key)
		case !dotted:
		case outer == "loading" || outer == "tag" || outer == "value":
			fill.Nest(item, outer+"s", inner)
		case slices.Contains([]string{"asset_correlation", "truncate", "frequency", "severity", "mean"}, outer):
			fill.Nest(item, outer, inner)
		}
	}
	for _, key := range []string{"frequency", "severity", "mean"} {
		if part := fill.Get(key); part != nil && part.Kind == doc.Mapping {
			nestColumnNames(part)
		}
	}
}

// tableReader turns the rows of one table into risks.
type tableReader struct {
	r        *doc.Reader
	job      *Job // as far as it has been read
	entry    *riskTable
	table    *table.Table
	columns  []*column         // those in use, in the table's order
	groups   map[string]string // paths as written and as cleaned
	families []string          // of each row
	fill     Risk
	blanks   int // cells that say NA or the like, read as empty
	blankAt  doc.Place

	drivers     []string
	driverNames map[string]string // as cells spell them and as the dependence does; empty for an unknown one

	noObligors  int // cells of obligors that say NULL or the like
	noObligorAt cell
}

// readRiskTable returns a table's risks, and whether that is all of them.
func (f *files) readRiskTable(r *doc.Reader, entry *riskTable, j *Job) (risks []*Risk, whole bool) {
	if !entry.Sound() {
		return nil, false
	}
	t := f.read(r, entry.At, entry.source, entry.ignores)
	if t == nil {
		return nil, false
	}
	if count := len(j.Risks) + t.Rows(); count > maxRisks {
		r.Fail(entry.At, tooManyRisks, count, maxRisks)
		return nil, false
	}
	const bytesPerRisk = 900 // of the model that is built from a row
	if err := process.Room(bytesPerRisk * float64(t.Rows())); err != nil {
		r.Fail(entry.At, "a table of %d risks %v", t.Rows(), err)
		return nil, false
	}
	tr := &tableReader{r: r, job: j, entry: entry, table: t, groups: map[string]string{"": ""}, drivers: j.Dependence.DriverNames(), driverNames: map[string]string{}}
	tr.fill = *entry.fill.Over(Risk{Group: entry.fill.Group, Weight: 1})
	if count := t.Rows() * len(tr.fill.Loadings); count > maxFilledLoadings {
		r.Fail(entry.fill.At, "this fills in %d loadings, and the limit is %d", count, maxFilledLoadings)
		return nil, false
	}
	if !tr.matchColumns() {
		return nil, false
	}

	const bytesPerCell = 8 // a guess that spares most of the copying as the text grows
	text := csvText{bytes: make([]byte, 0, t.Rows()*min(len(tr.columns), 10)*bytesPerCell)}
	unnamed := tr.column("name") == nil
	if unnamed {
		text.text("name")
	}
	for _, c := range tr.columns {
		text.text(c.name)
	}
	text.endRow()
	whole = true
	rows := make([]Risk, t.Rows())
	risks = make([]*Risk, 0, len(rows))
	for i := range rows {
		if unnamed {
			tr.fill.Name = tr.rowName(i)
			text.text(tr.fill.Name)
		}
		tr.readRow(i, &rows[i], &text)
		if rows[i].Name == "" {
			whole = false
			continue
		}
		risks = append(risks, &rows[i])
	}
	if tr.blanks > 0 {
		r.Warn(tr.blankAt, "this cell is read as empty (%d such in all)", tr.blanks)
	}
	tr.warnOfLabels()
	tr.warnOfOutline()
	tr.warnOfRowsWithoutDriver()
	tr.keepMappingsThatCount()
	tr.keepDriverColumns()
	f.inline(r, entry.At, t, &text)
	tr.families = nil // The risks' origins keep the reader alive.
	return risks, whole
}

// keepMappingsThatCount suits the entry to the inlined table, which has our own column names.
func (tr *tableReader) keepMappingsThatCount() {
	at := tr.entry.At
	at.Delete("ignore")
	mappings := at.Get("columns")
	if mappings == nil {
		return
	}
	mappings.Items = nil
	for _, c := range tr.columns {
		if c.mapped && c.misleadsForLoans() {
			mappings.Put(c.name, c.name)
		}
	}
	if mappings.Items == nil {
		at.Delete("columns")
	}
}
