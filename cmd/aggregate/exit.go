package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/progress"
)

const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitBreached    = 3
	exitInterrupted = 130
)

const exitStatusHelp = `
Exit status:
  0     done
  1     the run failed
  2     bad job or usage
  3     done, but a limit is breached
  130   interrupted
`

// errBreached ends a command that has written its results and named each breach.
const errBreached = exitStatus(exitBreached)

// exitStatus ends a command that has already said all there is to say.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// conclude reports how a command ended and returns the exit status for it.
func conclude(err error, log *progress.Log) int {
	status, chosen := errors.AsType[exitStatus](err)
	switch {
	case err == nil:
		return exitDone
	case chosen:
		return int(status)
	case errors.Is(err, context.Canceled):
		log.Error(errors.New("interrupted"))
		return exitInterrupted
	case problem.Is(err):
		log.Error(err)
		return exitBadInput
	default:
		log.Error(err)
		return exitFailed
	}
}
