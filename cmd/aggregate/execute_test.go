package main

import (
	"context"
	"io"

	"github.com/riskagg/aggregate/internal/present/progress"
)

// execute runs one command line within the test's process.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return executeWith(ctx, args, stdout, stderr, progress.New(stderr))
}
