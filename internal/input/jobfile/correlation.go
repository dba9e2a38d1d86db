package jobfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/num/correlation"
)

// Correlation is one number for every pair, with exceptions, or a whole matrix.
type Correlation struct {
	at       *doc.Node
	fallback *float64
	pairs    []pair
	rows     [][]float64
	names    []string // of the rows
	source   source
}

type pair struct {
	at    *doc.Node
	a, b  string
	value float64
}

func correlationType() doc.Type[*Correlation] {
	number := doc.Convert(coefficient(), func(x float64) Correlation { return Correlation{fallback: &x} })
	file := doc.Convert(pathType(), func(s source) Correlation { return Correlation{source: s} })
	row := doc.List(doc.Number(doc.Range{Low: -1, High: 1, Slack: table.RoundingSlack}), 1, correlation.MaxSize)
	matrix := doc.Convert(doc.List(row, 1, correlation.MaxSize), func(rows [][]float64) Correlation { return Correlation{rows: rows} })
	object := doc.Object(append([]doc.Field[Correlation]{
		doc.Key("default", "The correlation of every pair that is not listed.", doc.Pointer(coefficient()), func(c *Correlation) **float64 { return &c.fallback }),
		doc.Key("pairs", "Each is [name, name, correlation].", doc.List(pairType(), 0, doc.MaxValues), func(c *Correlation) *[]pair { return &c.pairs }),
	}, doc.Within(sourceFields(), func(c *Correlation) *source { return &c.source })...)...)

	// A mistyped number, such as 0,25, should be refused as a number and not looked for on disk.
	isPath := func(n *doc.Node) bool { return strings.Trim(n.Text, "0123456789.,_+-eE% ") != "" }
	anyForm := doc.Either(doc.Either(doc.Either(number, isPath, file), doc.Is(doc.Sequence), matrix), doc.Is(doc.Mapping), object)
	return doc.Then(anyForm, func(_ *doc.Reader, n *doc.Node, c Correlation) *Correlation {
		c.at = n
		return &c
	})
}

func pairType() doc.Type[pair] {
	const wants = "[name, name, correlation]"
	name, value := doc.Text(), coefficient()
	schema := doc.List(name, 3, 3).Schema
	return doc.Type[pair]{Wants: wants, Schema: schema, Read: func(r *doc.Reader, n *doc.Node) pair {
		if n.Kind != doc.Sequence || len(n.Items) != 3 {
			doc.Refuse(r, n, wants, "")
			return pair{}
		}
		return pair{n, name.Read(r, n.Items[0]), name.Read(r, n.Items[1]), value.Read(r, n.Items[2])}
	}}
}

// Uniform returns the correlation if it is one number for every pair.
func (c *Correlation) Uniform() (float64, bool) {
	if c.rows != nil || len(c.pairs) > 0 || c.fallback == nil {
		return 0, false
	}
	return *c.fallback, true
}

// Matrix returns a new full matrix over some names, or else a name that it does not cover.
func (c *Correlation) Matrix(names []string) (matrix [][]float64, missing string) {
	matrix = make([][]float64, len(names))
	if c.rows != nil {
		position, order := Positions(c.names), make([]int, len(names))
		for i, name := range names {
			var ok bool
			if order[i], ok = position[name]; !ok {
				return nil, name
			}
		}
		for i := range matrix {
			matrix[i] = make([]float64, len(names))
			for j := range i {
				x := c.rows[max(order[i], order[j])][min(order[i], order[j])]
				matrix[i][j], matrix[j][i] = x, x
			}
			matrix[i][i] = 1
		}
		return matrix, ""
	}
	for i := range matrix {
		matrix[i] = slices.Repeat([]float64{*c.fallback}, len(names))
		matrix[i][i] = 1
	}
	position := Positions(names)
	for _, p := range c.pairs {
		i, hasA := position[p.a]
		if j, hasB := position[p.b]; hasA && hasB { // a scenario may have dropped a driver
			matrix[i][j], matrix[j][i] = p.value, p.value
		}
	}
	return matrix, ""
}

// Positions maps each name to its index.
func Positions(names []string) map[string]int {
	position := make(map[string]int, len(names))
	for i, name := range names {
		position[name] = i
	}
	return position
}

// resolve holds a correlation against the names that it is between, and reads its table.
func (f *files) resolve(r *doc.Reader, c *Correlation, what string, names []string) {
	if _, uniform := c.Uniform(); uniform && c.source == (source{}) {
		return
	}
	c.names = names
	switch {
	case len(names) > correlation.MaxSize:
		r.Fail(c.at, "a matrix of %d risks is past the limit of %d; use drivers, or one number for every pair", len(names), correlation.MaxSize)
	case c.rows != nil:
		c.checkRows(r, what)
	case c.source == (source{}):
		c.checkPairs(r, what)
	case c.fallback != nil || c.pairs != nil:
		r.Fail(c.at, "give either a table, or default and pairs")
	default:
		f.readMatrix(r, c)
	}
}

func (f *files) readMatrix(r *doc.Reader, c *Correlation) {
	t := f.open(r, c.at, c.source)
	if t == nil {
		return
	}
	var err error
	if c.rows, err = t.Correlations(c.names); err != nil {
		addTableError(r, c.at, err)
		return
	}
	var text csvText
	text.text("")
	for _, name := range c.names {
		text.text(name)
	}
	text.endRow()
	for i, row := range c.rows {
		text.text(c.names[i])
		for _, x := range row[:i+1] {
			text.number(x)
		}
		text.endRow()
	}
	f.inline(r, c.at, t, &text)
}

// checkRows accepts a full matrix or its lower triangle, diagonal included.
func (c *Correlation) checkRows(r *doc.Reader, what string) {
	n := len(c.names)
	if len(c.rows) != n {
		r.Fail(c.at, "the matrix has %d rows, expected %d: one for each %s, in order", len(c.rows), n, what)
		return
	}
	triangle := len(c.rows[0]) == 1
	for i, row := range c.rows {
		width := n
		if triangle {
			width = i + 1
		}
		if len(row) != width {
			r.Fail(c.at.Items[i], "the row has %d numbers, expected %d", len(row), width)
			return
		}
		if math.Abs(row[i]-1) > table.RoundingSlack {
			r.Fail(c.at.Items[i].Near(strconv.Itoa(i)), "got %v on the diagonal, expected 1", row[i])
		}
		for j := range i {
			if row[j] = min(max(row[j], -1), 1); !triangle && math.Abs(row[j]-c.rows[j][i]) > table.RoundingSlack {
				r.Fail(c.at.Items[i].Items[j], "the matrix is not symmetric: %s and %s have %v here and %v above the diagonal",
					doc.Quote(c.names[i]), doc.Quote(c.names[j]), row[j], c.rows[j][i])
			}
		}
	}
}

func (c *Correlation) checkPairs(r *doc.Reader, what string) {
	if c.fallback == nil && c.pairs == nil {
		r.Fail(c.at, "a correlation needs default and pairs, or a file")
		return
	}
	position, seen := Positions(c.names), map[[2]string]*doc.Node{}
	for _, p := range c.pairs {
		for _, name := range []string{p.a, p.b} {
			if _, known := position[name]; !known {
				r.Unknown(p.at, what, name, func() []string { return c.names })
			}
		}
		key := [2]string{min(p.a, p.b), max(p.a, p.b)}
		if p.a == p.b {
			r.Fail(p.at, "the pair names %s twice", doc.Quote(p.a))
		} else if first := seen[key]; first != nil {
			r.Fail(p.at, "%s and %s are already paired on line %d", doc.Quote(p.a), doc.Quote(p.b), first.Line)
		}
		seen[key] = p.at
	}
	if c.fallback == nil {
		c.fallback = new(0.0)
		if n := len(c.names); len(seen) < n*(n-1)/2 {
			r.Warn(c.at, "pairs that are not listed get the correlation 0; write default: 0 if that is meant")
		}
	}
}
