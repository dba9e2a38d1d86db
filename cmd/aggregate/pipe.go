package main

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
)

// outlet is a standard stream whose reader may leave early, as head does.
// That must not end a run, nor hide a breach or a failed audit from the exit status.
type outlet struct{ file *os.File }

func outlets() (stdout, stderr outlet) {
	// Unlike Ignore, Notify is not handed down to the programs that submit starts.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	return outlet{os.Stdout}, outlet{os.Stderr}
}

func (o outlet) Write(p []byte) (int, error) {
	n, err := o.file.Write(p)
	if errors.Is(err, syscall.EPIPE) {
		return len(p), nil
	}
	return n, err
}

// Fd lets a terminal be recognised.
func (o outlet) Fd() uintptr { return o.file.Fd() }
