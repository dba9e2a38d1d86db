package check

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/job"
)

// mostBranches is how many dependences of a tree are shown without Options.All.
const mostBranches = 12

// dependenceSheets describes a job's dependence, or each one of its tree, and warns of their tails.
func dependenceSheets(ctx context.Context, j *job.Job, s sizes, o Options) (sheets []findings.Sheet, warnings []string, err error) {
	pairSheet := findings.ByBranch(j, o.rows(mostBranches), func(b *job.Job) findings.Sheet {
		if b != j {
			s = memberSizes(j, b)
		}
		p := pairsOf(b, s)
		for i := 0; b != j && i < len(p.all); i++ { // The heading above the rows has the path that their groups share.
			p.all[i].a, p.all[i].b = strings.TrimPrefix(p.all[i].a, b.Name+"/"), strings.TrimPrefix(p.all[i].b, b.Name+"/")
		}
		switch {
		case b == j || b.Name == job.Total:
			warnings = append(warnings, p.warnings()...)
		case p.hasWrongSide(): // A group without tail dependence is usual, and the tree shows it.
			warnings = append(warnings, fmt.Sprintf("in the group %q, %s", b.Name, p.warnings()[0]))
		}
		sheet, sheetErr := p.sheet(ctx, o.rows(mostPairs))
		err = errors.Join(err, sheetErr)
		return sheet
	})
	drivers := findings.ByBranch(j, o.rows(mostBranches), func(b *job.Job) findings.Sheet { return driverSheet(b, o.rows(mostDrivers)) })
	return []findings.Sheet{findings.DependenceTreeSheet(j, o.rows(mostRisks)), drivers, pairSheet}, warnings, err
}

// memberSizes ranks the members of one dependence of a tree. Its groups count as the largest.
func memberSizes(j, branch *job.Job) sizes {
	measured := *branch
	measured.Levels = j.Levels
	s := sizesOf(&measured)
	for i, member := range branch.Risks {
		if jobfile.Of(j).Dependence.Group(member.Name) != nil {
			s[i] = math.Inf(1)
		}
	}
	return s
}

func (p pairs) hasWrongSide() bool {
	return slices.ContainsFunc(p.all, func(q pair) bool { return q.tails.Lower >= q.tails.Upper+lopsided })
}

// askBranch puts a question to the one dependence of a tree that has all its names as members or drivers.
func askBranch(branches []*job.Job, q Question) (Answer, error) {
	for _, b := range branches {
		known := slices.Concat(jobfile.Of(b).RiskNames(), jobfile.Of(b).Dependence.DriverNames())
		if !slices.ContainsFunc(append([]string{q.A, q.B}, q.Given...), func(name string) bool { return !slices.Contains(known, name) }) {
			return Ask(b, q)
		}
	}
	return Answer{}, problem.Usage("with dependence by groups, --independent and --given must name members or drivers of one dependence; " +
		"`aggregate check` lists the members of each")
}
