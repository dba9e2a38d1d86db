package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// Question asks whether A and B are independent once the scores of Given are known.
// Each name is a driver's or a risk's. A or B may also be a group, for all its risks.
type Question struct {
	A, B  string
	Given []string
}

// Answer is what the driver graph says.
type Answer struct {
	Question
	Independent bool
	Path        string // that joins them, if they are not
	Reason      string // where the path needs one
}

func (a Answer) String() string {
	given := ""
	if len(a.Given) > 0 {
		given = " given " + text.List(a.Given, len(a.Given))
	}
	if a.Independent {
		return text.Safe(fmt.Sprintf("%s and %s are independent%s.", a.A, a.B, given)) + "\n"
	}
	lines := text.Safe(fmt.Sprintf("%s and %s are not independent%s.", a.A, a.B, given)) + "\n  " + text.Safe(a.Path) + "\n"
	if a.Reason != "" {
		lines += strings.Join(text.Wrap(a.Reason, 100), "\n") + "\n"
	}
	return lines
}

// Ask answers by d-separation. Independence then holds whatever the loadings are.
// An open path means dependence, unless the loadings happen to cancel it.
func Ask(j *job.Job, q Question) (Answer, error) {
	if branches := jobfile.BranchesOf(j); branches != nil {
		return askBranch(branches, q)
	}
	d := jobfile.Of(j).Dependence
	if d == nil {
		d = &jobfile.Dependence{Copula: "independent"}
	}
	if d.Drivers == nil && d.Copula != "independent" {
		return Answer{}, problem.Usage("--independent asks the driver graph, but this job has none: its dependence is the %s", j.Dependence.Description)
	}
	if names := append([]string{q.A, q.B}, q.Given...); q.A == q.B || slices.Contains(q.Given, q.A) || slices.Contains(q.Given, q.B) {
		return Answer{}, problem.Usage("--independent and --given must name different things, but they name %s", text.List(names, len(names)))
	}
	mixed := d.Copula == "t"
	answer, err := newModel(j, d, mixed).answer(q)
	if err != nil || answer.Independent || !mixed {
		return answer, err
	}
	if gaussian, _ := newModel(j, d, false).answer(q); gaussian.Independent {
		answer.Reason = "Under a t copula all share one mixing variable, so they are extreme together. Under a Gaussian copula they would be independent."
		if d.Mixing == "drivers" {
			answer.Reason = "Under a t copula a score is a normal variable divided by a mixing variable, and knowing it fixes neither. " +
				"Under a Gaussian copula they would be independent."
		}
	}
	return answer, nil
}
