package fit

import (
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// longestName, in bytes as written, is within what a job allows for a name and YAML for a key. An escape takes up to four bytes for one.
const longestName = 900

// nameRisks names each risk and observed driver after its column, unless a job cannot have that name.
func (m *Model) nameRisks() {
	var taken []string
	for _, column := range m.columns() {
		taken = append(taken, column.Name)
	}
	used := map[string]bool{} // the labels a_b, c and a, b_c make one name
	rename := func(column string) string {
		name := column
		if len(document.Spell(name)) > longestName {
			name = strings.ToValidUTF8(name[:longestName/5], "")
		}
		if name == column && name != job.Total && !used[name] {
			used[name] = true
			return name
		}
		stem := name
		for n := 1; n == 1 || slices.Contains(taken, name); n++ {
			name = stem + "_" + strconv.Itoa(n)
		}
		taken = append(taken, name)
		m.warn("%s %q is called %q in the job, where its own name is reserved, taken or too long", m.noun(), text.Shorten(column, 60), text.Shorten(name, 60))
		return name
	}
	for i := range m.risks {
		m.risks[i].node = rename(m.risks[i].Name)
	}
	for i := range m.observed {
		m.observed[i].Name = rename(m.observed[i].Name)
	}
}

// nameGroups puts cells with several labels in a group named after the first, unless a job cannot have that name.
func (m *Model) nameGroups() {
	for i, r := range m.risks {
		group := strings.TrimSpace(strings.ReplaceAll(r.labels[0], "/", "-"))
		isTaken := slices.ContainsFunc(m.risks, func(other risk) bool { return other.node == group })
		if len(r.labels) > 1 && group != job.Total && !isTaken && len(document.Spell(group)) <= longestName {
			m.risks[i].group = group
		}
	}
}
