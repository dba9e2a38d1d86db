package main

import (
	"context"
	"os"
	"time"

	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/process"
)

// patience is how long a command has to stop by itself after a signal. The
// workers of a run take up to a second to finish their draws for a checkpoint.
const patience = 1300 * time.Millisecond

// watchSignal ends a command that is slow to notice a signal, as it is while it reads a
// large job or fits its tables. Nothing is lost that a kill would not lose: files
// appear whole or not at all, and a checkpoint under way is finished first.
func watchSignal(ctx context.Context, log *progress.Log) {
	context.AfterFunc(ctx, func() {
		time.Sleep(patience)
		process.AwaitProtected()
		time.Sleep(100 * time.Millisecond) // A command that has just saved its work says so, and ends by itself.
		os.Exit(conclude(ctx.Err(), log))
	})
}
