package findings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// membersNamed is how many of a dependence's members its row names.
const membersNamed = 6

// DependenceTreeSheet shows each dependence of a job that lists groups, under the one around it.
func DependenceTreeSheet(j *job.Job, most int) Sheet {
	branches := jobfile.BranchesOf(j)
	sheet := Sheet{Title: "Tree of dependence", Subject: "group", Columns: []Column{
		{Heading: "copula", Words: true, Wide: true}, {Heading: "between", Words: true, Wide: true},
	}}
	var around []string // the paths of the listed groups that hold the branch in hand
	var spanning []string
	for i, b := range branches[:min(len(branches), most)] {
		for len(around) > 0 && !strings.HasPrefix(b.Name, around[len(around)-1]+"/") {
			around = around[:len(around)-1]
		}
		row := Row{Name: b.Name, Style: Strong}
		if i > 0 {
			row.Style, row.Depth, row.Name = Ordinary, len(around)+1, within(around, b.Name)
			around = append(around, b.Name)
		}
		lifted := map[string]bool{} // the catalogues and obligors, which also stand for their risks in no listed group
		for _, m := range jobfile.Of(b).Risks {
			if m.Obligor != "" && isLiftedOut(j, b, m) {
				lifted[m.Obligor] = true
			}
		}
		var members []string
		for _, m := range jobfile.Of(b).Risks {
			name := within(around, m.Name)
			if lifted[m.Obligor] {
				if name = m.Obligor; slices.Contains(members, name) {
					continue
				}
				spanning = append(spanning, name)
			}
			members = append(members, name)
		}
		copula := strings.Replace(strings.TrimSuffix(b.Dependence.Description, " risks"), " copula", "", 1)
		row.Cells = []Cell{{Text: copula}, {Text: text.List(members, membersNamed)}}
		sheet.Rows = append(sheet.Rows, row)
	}
	sheet.Note = fmt.Sprintf("A group is one member of the copula around it, where its score ranks its gross total among %s years simulated ahead (presample). "+
		"Given its total, a group is independent of the rest.", text.Count(j.Presample()))
	if spanning != nil {
		sheet.Note += " A catalogue or obligor with risks in several groups stays out of their ranking, and is a member beside them: " + text.List(spanning, membersNamed) + "."
	}
	if len(branches) > most {
		sheet.Note += fmt.Sprintf(" These are the first %d of %s.", most-1, text.Counted(len(branches)-1, "group"))
	}
	return sheet
}

// within returns a path without that of the innermost group around it.
func within(around []string, path string) string {
	if len(around) == 0 {
		return path
	}
	return strings.TrimPrefix(path, around[len(around)-1]+"/")
}

// isLiftedOut reports whether a member of a branch lies in a listed group further in.
func isLiftedOut(j, branch *job.Job, member *jobfile.Risk) bool {
	return slices.ContainsFunc(jobfile.Of(j).Dependence.Groups, func(g jobfile.Group) bool {
		return member.IsIn(g.Path) && (branch.Name == job.Total || strings.HasPrefix(g.Path, branch.Name+"/"))
	})
}

// ByBranch makes one sheet out of one for each dependence of a job's tree, with a heading
// above the rows of each. For a job that lists no groups it is just that job's sheet.
func ByBranch(j *job.Job, most int, sheetOf func(branch *job.Job) Sheet) Sheet {
	branches := jobfile.BranchesOf(j)
	if branches == nil {
		return sheetOf(j)
	}
	var joined Sheet
	var notes []string
	for _, b := range branches[:min(len(branches), most)] {
		sheet := sheetOf(b)
		if len(sheet.Rows) == 0 {
			continue
		}
		sheet.Rows = slices.Concat(joined.Rows, []Row{{Name: "in " + BranchName(b), Style: Divider}}, sheet.Rows)
		for sentence := range strings.SplitAfterSeq(sheet.Note+" ", ". ") {
			if !slices.Contains(notes, sentence) {
				notes = append(notes, sentence)
			}
		}
		joined = sheet
	}
	joined.Note = strings.TrimSpace(strings.Join(notes, ""))
	if len(branches) > most {
		joined.Note += fmt.Sprintf(" Only the first %d of %s are looked into.", most-1, text.Counted(len(branches)-1, "group"))
	}
	return joined
}

// BranchName names a dependence of the tree by what it adds up to.
func BranchName(branch *job.Job) string {
	if branch.Name == job.Total {
		return "the total"
	}
	return branch.Name
}
