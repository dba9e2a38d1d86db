// Package copula turns random streams into dependent standard normal scores.
//
// A [Copula] is a family with its parameters. A [Sampler] binds one to named
// risks, and perhaps to conditions, and each worker reads it through a [Block].
// Scores stand in for the textbook's uniforms because a uniform rounds to 1
// beyond 8.3 standard deviations, while a score keeps both tails.
//
// Copulas and samplers never change, and are safe for concurrent use.
package copula

import "fmt"

// Copula is a dependence between risks, which are numbered from 0.
type Copula interface {
	// String describes it in one line, such as "t copula (df 5) on 2 drivers".
	String() string
	// Pair is the dependence between two different risks.
	Pair(i, j int) Pair
	// CDF is the probability that the first len(u) risks lie at or below these
	// levels. It reports false where that would be an integral in three
	// dimensions or more, and for more levels than the copula has risks.
	CDF(u ...float64) (float64, bool)

	// bind prepares to sample the risks. The conditions come rarest first.
	bind(r *memberList, given []restriction) (*plan, error)
}

// Error is a parameter or condition that a copula cannot take. A constructor
// that finds several returns them through [errors.Join].
type Error struct {
	Key    string // at fault, as a job file spells it
	Risk   string // that the key belongs to, if any
	Driver string // likewise
	Text   string // the whole message
	cause  error
}

func (e *Error) Error() string { return e.Text }

// Unwrap returns the fault of a correlation matrix, if that is the cause.
func (e *Error) Unwrap() error { return e.cause }

func refuse(key, format string, args ...any) *Error {
	return &Error{Key: key, Text: fmt.Sprintf(format, args...)}
}

func (e *Error) ofRisk(name string) *Error {
	e.Risk = name
	return e
}

func (e *Error) ofDriver(name string) *Error {
	e.Driver = name
	return e
}
