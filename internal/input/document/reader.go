package document

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// maxProblems keeps a table with a mistake in every row from filling the screen.
const maxProblems = 100

// Place is somewhere that a problem can be: a Node, or a row of a table.
type Place interface {
	Problem(format string, args ...any) *problem.Problem
}

// About returns a place whose problems start by naming their subject.
func About(at Place, subject string) Place { return about{at, subject} }

type about struct {
	at      Place
	subject string
}

func (a about) Problem(format string, args ...any) *problem.Problem {
	return a.at.Problem("%s: %s", a.subject, fmt.Sprintf(format, args...))
}

// Reader collects the problems and warnings of one document.
type Reader struct {
	First    string // the file whose problems are listed first
	Warnings []string

	problems problem.List
	failures int // repeats included
	unlisted int
}

// Fail records a problem.
func (r *Reader) Fail(at Place, format string, args ...any) {
	r.record(func() *problem.Problem { return at.Problem(format, args...) })
}

// record leaves out repeats, such as one mistake in what fills every row of a table.
func (r *Reader) record(describe func() *problem.Problem) {
	r.failures++
	if r.Full() {
		r.unlisted++
	} else if p := describe(); !slices.ContainsFunc(r.problems, func(q *problem.Problem) bool { return *p == *q }) {
		r.problems = append(r.problems, p)
	}
}

// Add records the problems in an error that has its own files and lines, or
// else the error at the place given.
func (r *Reader) Add(at Place, err error) {
	switch err := err.(type) { //nolint:errorlint // a wrapped problem needs its wrapper's words
	case nil:
	case problem.List:
		for _, p := range err {
			r.Add(at, p)
		}
	case *problem.Problem:
		if err.File == "" {
			r.Fail(at, "%s", err.Text)
		} else {
			r.record(func() *problem.Problem { return err })
		}
	default:
		r.Fail(at, "%v", err)
	}
}

// Unknown records that a name is not among the known ones, with the nearest.
// They are listed only while problems are still shown, since there may be a million.
func (r *Reader) Unknown(at Place, what, name string, known func() []string) {
	hint := ""
	if !r.Full() {
		hint = problem.Suggest(name, known())
	}
	r.Fail(at, "there is no %s %s%s", what, Quote(name), hint)
}

// Warn records a warning.
func (r *Reader) Warn(at Place, format string, args ...any) {
	r.Warnings = append(r.Warnings, at.Problem(format, args...).Error())
}

// Failures counts the problems so far. Compare two counts to learn whether a step went well.
func (r *Reader) Failures() int { return r.failures }

// Full reports whether further problems are only counted.
func (r *Reader) Full() bool { return len(r.problems) >= maxProblems }

// Err returns the problems by file and line, or nil.
func (r *Reader) Err() error {
	order := map[string]int{r.First: 0}
	list := slices.Clone(r.problems)
	for _, p := range r.problems {
		if _, ok := order[p.File]; !ok {
			order[p.File] = len(order)
		}
	}
	slices.SortStableFunc(list, func(a, b *problem.Problem) int {
		return cmp.Or(order[a.File]-order[b.File], a.Line-b.Line)
	})
	if r.unlisted > 0 {
		list = append(list, problem.Usage("and %d more problems", r.unlisted))
	}
	return list.Err()
}
