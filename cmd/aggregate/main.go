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
	stdout, stderr := outlets()
	log := progress.New(stderr)
	watchMemory(log)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal lets a run save its work. A second one ends it at once.
	context.AfterFunc(ctx, stop)
	watchSignal(ctx, log)
	os.Exit(executeWith(ctx, os.Args[1:], stdout, stderr, log))
}

// executeWith runs one command line, with a log that writes to stderr, and returns its exit status.
func executeWith(ctx context.Context, args []string, stdout, stderr io.Writer, log *progress.Log) int {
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
