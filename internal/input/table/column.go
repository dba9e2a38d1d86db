package table

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/text/unicode/norm"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// column is what is known of one column of a table.
type column struct {
	source int // its place in the grid
	survey survey
	mark   Decimal // empty if nothing settles it

	numberDoubts []string // warnings that apply once it is read as numbers
	readAsNumber atomic.Bool
	dateDoubt    atomic.Pointer[string]
}

func (c *column) warnings() []string {
	var warnings []string
	if c.readAsNumber.Load() {
		warnings = slices.Clone(c.numberDoubts)
	}
	if doubt := c.dateDoubt.Load(); doubt != nil {
		warnings = append(warnings, *doubt)
	}
	return warnings
}

// nameColumns keeps the columns that have a name or any cell.
func (t *Table) nameColumns(header record) error {
	g := t.grid
	longest := slices.MaxFunc(t.rows, func(a, b record) int { return int(a.cells - b.cells) })
	used := make([]bool, max(header.cells, longest.cells))
	for _, r := range t.rows {
		for col := range int(r.cells) {
			used[col] = used[col] || g.cell(r, col) != ""
		}
	}
	var found faults
	places := map[string]int{}
	for col := range used {
		name := strings.ReplaceAll(g.cell(header, col), "\n", " ")
		if name == "" && !used[col] {
			continue
		}
		if header.cells == 0 {
			name = fmt.Sprintf("column_%d", len(t.Header)+1)
		}
		if earlier, ok := places[name]; ok && name != "" {
			if !t.options.ignores(name) {
				found.add(problem.At(t.Name, t.HeaderLine, "columns %d and %d are both named %s; %s", earlier+1, col+1, quote(name), t.options.remedy("rename one")))
			}
			continue
		}
		if name == "" && len(t.Header) > 0 {
			r := t.rows[slices.IndexFunc(t.rows, func(r record) bool { return g.cell(r, col) != "" })]
			g.warn(r.line, "column %d has no name in the header, yet holds %s", col+1, quote(g.cell(r, col)))
		}
		places[name] = col
		t.Header = append(t.Header, name)
		t.columns = append(t.columns, &column{source: col})
	}
	return found.err()
}

// Column finds a column by its exact name or, failing that, in any letter case.
func (t *Table) Column(name string) (int, error) {
	col, err := newLabels(t.Header).find(name)
	if err != nil {
		return 0, problem.At(t.Name, t.HeaderLine, "no column %v", err)
	}
	return col, nil
}

// SameName reports whether Column would take one name for the other.
func SameName(a, b string) bool { return fold(a) == fold(b) }

// labels finds names among those that a user typed elsewhere.
type labels struct {
	names  []string
	exact  map[string]int
	folded map[string][]int
}

func newLabels(names []string) labels {
	l := labels{names: names, exact: map[string]int{}, folded: map[string][]int{}}
	for i, name := range names {
		l.exact[name] = i
		l.folded[fold(name)] = append(l.folded[fold(name)], i)
	}
	return l
}

// fold evens out letter case, spaces, and the two ways Unicode writes an accent.
func fold(name string) string {
	return strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(name), " ")))
}

func (l labels) lookup(name string) (int, bool) {
	if i, ok := l.exact[name]; ok {
		return i, true
	}
	if alike := l.folded[fold(name)]; len(alike) == 1 {
		return alike[0], true
	}
	return 0, false
}

// find is lookup with an error that completes "no column ...".
func (l labels) find(name string) (int, error) {
	if i, ok := l.lookup(name); ok {
		return i, nil
	}
	if alike := l.folded[fold(name)]; len(alike) > 1 {
		return 0, fmt.Errorf("is named exactly %s, and both %s and %s are like it", quote(name), quote(l.names[alike[0]]), quote(l.names[alike[1]]))
	}
	return 0, fmt.Errorf("is named %s (there are %s)%s", quote(name), listNames(l.names), problem.Suggest(name, l.names))
}

func listNames(names []string) string {
	const most = 12
	quoted := make([]string, len(names))
	for i := range min(len(names), most+1) {
		quoted[i] = quote(names[i])
	}
	return text.List(quoted, most)
}
