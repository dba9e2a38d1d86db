// Command aggregate simulates the joint losses of many risks and reports their capital.
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/riskagg/aggregate/internal/present/progress"
)

func main() {
	deferCollection()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal lets a run save its work. A second one ends it at once.
	context.AfterFunc(ctx, stop)
	stdout, stderr := outlets()
	os.Exit(execute(ctx, os.Args[1:], stdout, stderr))
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	log := progress.New(stderr)
	defer log.Close()

	root := newRootCommand(log)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	began := watchForStart(root)

	command, err := root.ExecuteContextC(ctx)
	if err != nil && !*began {
		// Parsing stopped at the mistake, which may come before --log-format.
		readLogFormat(args, log)
		err = usageError(command, err)
	}
	return conclude(err, log)
}
