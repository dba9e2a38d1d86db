package job

import (
	"errors"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/copula"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// byGroups is the Family of a dependence that lists groups.
const byGroups = "groups"

// treeBuilder builds dependence by groups. Each dependence of the tree is built as a
// small job of its own, called a branch, whose risks are that dependence's members.
// So every copula and every check of a plain job serves a group too.
type treeBuilder struct {
	r        *doc.Reader
	job      *Job
	ofBase   map[string]*Job // the base job's branches, by name
	branches []*Job          // each before those inside it; named by its path, or Total
	drivers  unique
}

func (j *Job) buildTree(r *doc.Reader, base *Job, given []copula.Condition) {
	d := j.file.Dependence
	j.Dependence = Dependence{}
	if d.Broken || !j.file.AllRisksKnown {
		return
	}
	b := &treeBuilder{r: r, job: j, ofBase: map[string]*Job{}, drivers: unique{}}
	if base != nil {
		for _, branch := range jobfile.BranchesOf(base) {
			b.ofBase[branch.Name] = branch
		}
	}
	outermost, before := j.file.Branches(d)[""], r.Failures()
	// The outermost branch is a plain job too, and so must not list the groups.
	alone := *d
	alone.Groups, outermost.Dependence = nil, &alone
	if b.check(outermost); r.Failures() > before {
		return
	}
	top := b.branch(outermost)
	outer, inner := top.splitConditions(given)
	top.buildDependence(r, nil, outer)
	groups := map[string]*copula.Sampler{}
	for _, branch := range b.branches {
		if branch.Dependence.Sampler == nil {
			return
		}
		if branch != top {
			groups[branch.Name] = branch.Dependence.Sampler
		}
		if j.Dependence.Repair == nil {
			j.Dependence.Repair = branch.Dependence.Repair
		}
	}
	sampler, err := copula.NewTree(top.Dependence.Sampler, groups, j.file.RiskNames(), inner)
	if err != nil {
		j.reportCopula(r, d, err)
		return
	}
	j.Dependence.Family, j.Dependence.Description = byGroups, describeTree(top.Dependence, len(groups))
	j.Dependence.BetweenLosses, j.Dependence.Copula, j.Dependence.Sampler = top.Dependence.BetweenLosses, top.Dependence.Copula, sampler
	j.source = jobfile.NewSource(j.file, derive, b.branches...)
	j.checkYearsUnderConditions(r, outer, inner)
}

func describeTree(top Dependence, groups int) string {
	own := text.Counted(groups, "group") + " with their own dependence"
	if groups == 1 {
		own = "1 group with its own dependence"
	}
	if how, ok := strings.CutSuffix(top.Description, " risks"); ok {
		return own + ", otherwise " + how
	}
	return own + ", joined by the " + top.Description
}

// check reports what is wrong with a branch's place in the tree, and likewise for those inside it.
func (b *treeBuilder) check(branch *jobfile.Branch) {
	d := branch.Dependence
	if d.Copula == "" {
		b.r.Fail(d.At, "the job does not list this group, so the scenario must give its copula")
		return
	}
	for _, driver := range d.Drivers {
		b.drivers.claim(b.r, driver.Origin.Place("name"), driver.Name)
	}
	own, all := jobfile.Positions(d.DriverNames()), jobfile.Positions(b.job.file.Dependence.DriverNames())
	for _, m := range branch.Members {
		for _, l := range m.Loadings {
			_, near := own[l.Driver]
			if _, known := all[l.Driver]; known && !near {
				b.r.Fail(m.Origin.Place(l.Key(), l.Driver), "%s is a member of %s, and the driver %s belongs to another; "+
					"a listed group loads on the drivers around it, and its risks on its own", doc.Quote(m.Name), describeBranch(branch), doc.Quote(l.Driver))
				return
			}
		}
		if m.Group != nil && d.Key == "pearson" {
			b.r.Fail(d.Place("pearson"), "pearson is matched to each member's distribution, and that of the group %s is only simulated; use rho, tau or spearman", doc.Quote(m.Name))
		} else if m.Group != nil {
			b.check(m.Group)
		}
	}
}

func describeBranch(b *jobfile.Branch) string {
	if b.Path == "" {
		return "the outermost dependence"
	}
	return "the dependence of " + doc.Quote(b.Path)
}

// branch returns the small job of a branch, with those of the groups inside it built.
// It is the base job's own if the scenario changes nothing in it, and is otherwise left
// for the caller to build its dependence.
func (b *treeBuilder) branch(written *jobfile.Branch) *Job {
	made, file := &Job{Name: written.Path}, *b.job.file
	if written.Path == "" {
		made.Name = Total
	}
	file.Risks, file.Dependence = written.Risks(), written.Dependence
	made.setFile(&file)
	place, old := len(b.branches), b.ofBase[made.Name]
	b.branches = append(b.branches, made)

	unchanged := old != nil && old.file.Dependence == written.Dependence && len(old.Risks) == len(written.Members)
	for i, m := range written.Members {
		if m.Group == nil {
			made.Risks = append(made.Risks, b.job.Risks[m.Index])
			unchanged = unchanged && old.file.Risks[i] == m.Risk
			continue
		}
		inner := b.branch(m.Group)
		if inner != b.ofBase[m.Name] {
			inner.buildDependence(b.r, nil, nil)
		}
		made.Risks = append(made.Risks, Risk{Name: m.Name, Family: byGroups, Loss: risingLoss})
		unchanged = unchanged && inner == b.ofBase[m.Name] && old.Risks[i].Name == m.Name
	}
	if unchanged {
		b.branches[place] = old
	}
	return b.branches[place]
}

// risingLoss stands for a group's total among the members of a branch. All
// that a copula asks of it is that it rises with its score.
var risingLoss = func() *marginals.Loss {
	uniform, err := marginals.New(marginals.Spec{Family: "uniform", Numbers: map[string]float64{"min": 0, "max": 1}})
	loss, lossErr := marginals.NewLoss(uniform, 1)
	if err := errors.Join(err, lossErr); err != nil {
		panic(err)
	}
	return loss
}()

// checkMembers refuses a correlation that a scenario has inherited for other members, by listing other groups.
func (j *Job) checkMembers(r *doc.Reader, d *jobfile.Dependence) bool {
	if d.Correlation == nil || d.Correlation.Joins(j.file.Risks) {
		return true
	}
	r.Fail(d.Place(d.Key), "this %s was written for other members than %s; give it again", d.Key, doc.Listed(j.file.RiskNames()))
	return false
}

// splitConditions tells the conditions on a branch's own members and drivers from those on something deeper.
func (j *Job) splitConditions(given []copula.Condition) (own, deeper []copula.Condition) {
	for _, c := range given {
		names := j.file.RiskNames()
		if c.Driver {
			names = j.file.Dependence.DriverNames()
		}
		if slices.Contains(names, c.Name) {
			own = append(own, c)
		} else {
			deeper = append(deeper, c)
		}
	}
	return own, deeper
}
