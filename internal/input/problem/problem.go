// Package problem describes mistakes in what the user gave: a job, a table or a flag.
package problem

import (
	"errors"
	"fmt"
	"strings"
)

// Problem is one mistake and where it is.
type Problem struct {
	File string // empty for a flag
	Line int    // from 1; 0 if the mistake has no line
	Text string
}

// At returns a problem at a line of a file.
func At(file string, line int, format string, args ...any) *Problem {
	return &Problem{File: file, Line: line, Text: fmt.Sprintf(format, args...)}
}

// Usage returns a problem that lies in no file.
func Usage(format string, args ...any) *Problem {
	return At("", 0, format, args...)
}

func (p *Problem) Error() string {
	switch {
	case p.File == "":
		return p.Text
	case p.Line == 0:
		return p.File + ": " + p.Text
	default:
		return fmt.Sprintf("%s:%d: %s", p.File, p.Line, p.Text)
	}
}

// List is several problems, reported together with one on each line.
type List []*Problem

func (l List) Error() string {
	lines := make([]string, len(l))
	for i, p := range l {
		lines[i] = p.Error()
	}
	return strings.Join(lines, "\n")
}

// Unwrap lets errors.As find the problems.
func (l List) Unwrap() []error {
	errs := make([]error, len(l))
	for i, p := range l {
		errs[i] = p
	}
	return errs
}

// Err returns the list as an error, or nil if it is empty.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	return l
}

// Is reports whether err is the user's mistake, as opposed to a failure of the run.
func Is(err error) bool {
	var p *Problem
	return errors.As(err, &p)
}
