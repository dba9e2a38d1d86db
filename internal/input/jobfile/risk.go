package jobfile

import (
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/catalogue"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/marginals"
	"github.com/riskagg/aggregate/results"
)

// maxGroupDepth bounds the parts of a group's path, each of which is a node to sum.
const maxGroupDepth = 20

// Risk is one risk, from the job file or from a row of a table.
type Risk struct {
	Origin   Origin
	Broken   bool
	Name     string
	Group    string
	Marginal *marginals.Spec
	Table    *catalogue.Table // nil unless the marginal is a catastrophe table
	Weight   float64
	Tags     []string // the segments that it is in, such as country=IT
	Ties

	exposure float64 // see ForgetPlainLoans
}

// IsIn reports whether the risk is summed in a group, in a segment, or in the total.
func (risk *Risk) IsIn(group string) bool {
	rest, ok := strings.CutPrefix(risk.Group, group)
	return ok && (rest == "" || rest[0] == '/') || group == string(results.Total) || slices.Contains(risk.Tags, group)
}

// Ties are the keys of a risk that belong to the dependence.
type Ties struct {
	Obligor  string
	Loadings []Loading
	DF, Skew float64  // 0 if not given
	RSquared *float64 // if set, the loadings are scaled so that the drivers explain this share of the score
}

// Loading is a loading on a driver, or an asset correlation, which is its square.
type Loading struct {
	Driver  string
	Value   float64 // as written
	Squared bool
}

// Coefficient is what the driver's score is multiplied by.
func (l Loading) Coefficient() float64 {
	if l.Squared {
		return math.Sqrt(l.Value)
	}
	return l.Value
}

// Key names the key under which the loading was written.
func (l Loading) Key() string {
	if l.Squared {
		return "asset_correlation"
	}
	return "loadings"
}

// Origin says where the keys of a risk were written.
type Origin interface {
	// Place returns the nearest place to a path such as marginal, severity, mu.
	Place(keys ...string) doc.Place
}

// Under is the Origin of what is written under a node.
type Under struct{ Node *doc.Node }

// Place follows the keys as far as they exist.
func (u Under) Place(keys ...string) doc.Place { return u.Node.Near(keys...) }

// RiskKeys is a risk as written in YAML: whole, as a scenario's change, or as a table's fill.
type RiskKeys struct {
	doc.Written
	Name, Group string
	Marginal    *marginals.Spec
	Weight      *float64
	Obligor     string
	// Loadings and Squared are nil if their keys are not given.
	Loadings, Squared []doc.Entry[float64]
	DF, Skew          *float64
	RSquared          *float64
	Tags              []string

	table *catalogue.Table
}

// maxSkew is the range of copula.NewT, held here because the risk's name and line are known here.
const maxSkew = 20

func skewType() doc.Type[float64] { return doc.Number(doc.Range{Low: -maxSkew, High: maxSkew}) }

func loadingsType() doc.Type[[]doc.Entry[float64]] { return doc.Map("driver", doc.AnyNumber()) }

// sharedRiskFields are the keys that a risk has in all three places. The keys
// for the t copula get a prefix in a fill, where df is the marginal's.
func sharedRiskFields(copulaPrefix string) []doc.Field[RiskKeys] {
	correlations := doc.Map("driver", doc.Number(doc.Range{High: 1}))
	return []doc.Field[RiskKeys]{
		doc.Key("weight", "The loss is weight x the marginal's value. Default: 1.", doc.Pointer(doc.AnyNumber()), func(k *RiskKeys) **float64 { return &k.Weight }),
		doc.Key("obligor", "Risks with the same obligor share one score.", nameType(), func(k *RiskKeys) *string { return &k.Obligor }),
		doc.Key("loadings", "The risk's loading on each driver.", loadingsType(), func(k *RiskKeys) *[]doc.Entry[float64] { return &k.Loadings }),
		doc.Key("asset_correlation", "For each driver, r gives the loading sqrt(r).", correlations, func(k *RiskKeys) *[]doc.Entry[float64] { return &k.Squared }),
		doc.Key(copulaPrefix+"df", "The risk's own degrees of freedom under a t copula.", doc.Pointer(positive()), func(k *RiskKeys) **float64 { return &k.DF }),
		doc.Key(copulaPrefix+"skew", "The risk's skew under a t copula. Default: 0.", doc.Pointer(skewType()), func(k *RiskKeys) **float64 { return &k.Skew }),
		doc.Key("r_squared", "Scales the loadings so that the drivers explain this share of the score's variance.", doc.Pointer(rSquaredType()), func(k *RiskKeys) **float64 { return &k.RSquared }),
	}
}

func groupField() doc.Field[RiskKeys] {
	group := doc.Then(nameType(), func(r *doc.Reader, n *doc.Node, path string) string {
		n.Text = groupPath(r, n, path)
		return n.Text
	})
	return doc.Key("group", "A path such as non_life/retail. Each level of it is summed.", group, func(k *RiskKeys) *string { return &k.Group })
}

func (f *files) marginalField(use marginalUse) doc.Field[RiskKeys] {
	return doc.KeyFunc("marginal", "The distribution of the risk's value.", f.riskMarginalType(use), func(k *RiskKeys, m riskMarginal) { k.Marginal, k.table = m.spec, m.table })
}

// groupPath drops the padding around the parts of a path.
func groupPath(r *doc.Reader, at doc.Place, path string) string {
	parts := strings.Split(path, "/")
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	switch {
	case slices.Contains(parts, ""):
		r.Fail(at, "the group %s has an empty part; write a path such as non_life/retail", doc.Quote(path))
	case len(parts) > maxGroupDepth:
		r.Fail(at, "the group %s is %d levels deep, and the limit is %d", doc.Quote(path), len(parts), maxGroupDepth)
	default:
		return strings.Join(parts, "/")
	}
	return ""
}

// Over returns a risk with the keys that k gives in place of base's.
func (k *RiskKeys) Over(base Risk) *Risk {
	base.Origin, base.Broken = Under{k.At}, base.Broken || k.Broken
	k.takeMarginal(&base)
	for target, value := range map[*float64]*float64{&base.Weight: k.Weight, &base.DF: k.DF, &base.Skew: k.Skew} {
		if value != nil {
			*target = *value
		}
	}
	if k.Obligor != "" {
		base.Obligor = k.Obligor
	}
	if k.RSquared != nil {
		base.RSquared = k.RSquared
	}
	if k.Tags != nil {
		base.Tags = k.Tags
	}
	loadings := k.loadings()
	for _, old := range base.Loadings {
		if k.At.Get(old.Key()) == nil && !loadsOn(loadings, old.Driver) {
			loadings = append(loadings, old)
		}
	}
	base.Loadings = loadings
	return &base
}

func (k *RiskKeys) loadings() []Loading {
	var loadings []Loading
	for _, e := range k.Loadings {
		loadings = append(loadings, Loading{e.Name, e.Value, false})
	}
	for _, e := range k.Squared {
		loadings = append(loadings, Loading{e.Name, e.Value, true})
	}
	return loadings
}

func loadsOn(loadings []Loading, driver string) bool {
	return slices.ContainsFunc(loadings, func(l Loading) bool { return l.Driver == driver })
}

// riskEntry is an item of risks: one risk, or a table.
type riskEntry struct {
	risk  *RiskKeys
	table *riskTable
}

func (f *files) risksType() doc.Type[[]riskEntry] {
	name := doc.Key("name", "The risk's name, unique among the nodes.", nameType(), func(k *RiskKeys) *string { return &k.Name })
	fields := append([]doc.Field[RiskKeys]{name.Required(), groupField(), tagsField(), f.marginalField(wholeMarginal).Required()}, sharedRiskFields("")...)
	risk := doc.Convert(doc.Object(fields...), func(k RiskKeys) riskEntry { return riskEntry{risk: &k} })
	risk.Wants = "a risk with a name and a marginal"
	table := doc.Convert(f.riskTableType(true), func(t riskTable) riskEntry { return riskEntry{table: &t} })
	table.Wants = "a table's file"
	namesTable := func(n *doc.Node) bool {
		return n.Kind == doc.Scalar || n.Get("marginal") == nil && given(n, "file", "csv", "columns", "fill") != nil
	}
	entry := doc.Either(risk, namesTable, table)
	alone := doc.Convert(table, func(e riskEntry) []riskEntry { return []riskEntry{e} })
	return doc.Either(doc.List(entry, 1, maxRisks), namesTable, alone)
}

func (f *files) expandRisks(r *doc.Reader, j *Job) {
	j.AllRisksKnown = len(j.entries) > 0
	for _, e := range j.entries {
		if e.table != nil {
			risks, whole := f.readRiskTable(r, e.table, j)
			j.Risks, j.AllRisksKnown = append(j.Risks, risks...), j.AllRisksKnown && whole
		} else if e.risk.Name != "" {
			j.Risks = append(j.Risks, e.risk.Over(Risk{Name: e.risk.Name, Group: e.risk.Group, Weight: 1}))
		} else {
			j.AllRisksKnown = false
		}
	}
	if len(j.Risks) > maxRisks {
		r.Fail(j.At.Get("risks"), tooManyRisks, len(j.Risks), maxRisks)
	}
	j.entries = nil
	j.listSegments(r)
}

const tooManyRisks = "the job has at least %d risks, and the limit is %d"

// RiskNames lists the risks' names in order.
func (j *Job) RiskNames() []string {
	names := make([]string, len(j.Risks))
	for i, risk := range j.Risks {
		names[i] = risk.Name
	}
	return names
}
