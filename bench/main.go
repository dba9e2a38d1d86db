//go:build unix

// Command bench builds aggregate, times it beside its peers, and prints the figures.
//
//	go run ./bench                                      everything
//	go run ./bench -jobs t20 -peers tuned -figures none one ratio
//	go run ./bench -jobs none -figures shards,start     some of the other figures
//
// The peers need Debian's python3-scipy, python3-openturns, python3-numba and
// python3-yaml. Each time is the best of several runs. Ours covers the whole
// process, with every table and the report; a peer's covers only simulating the
// total and finding its VaR. A missed target is marked. The exit status is 1 only
// if a run fails or a peer's VaR disagrees with ours.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

// bench is one round of measurements.
type bench struct {
	workers     int
	repeats     int
	scale       float64
	peerSeconds float64
	python      string

	source  string // the bench folder
	scratch string
	program string

	ours   map[run]timing
	theirs map[pairing]*peerResult
	failed []error // disagreements, which do not stop the round
}

func main() {
	b := &bench{}
	flag.IntVar(&b.workers, "workers", 2, "cores for every program")
	flag.IntVar(&b.repeats, "repeats", 3, "runs to take the best of; one that takes over 15 s is made once")
	flag.Float64Var(&b.scale, "scale", 1, "share of each job's draws to make; the targets hold for 1")
	flag.Float64Var(&b.peerSeconds, "peer-seconds", 2, "a peer makes fewer draws if a run would take longer")
	flag.StringVar(&b.python, "python", "/usr/bin/python3", "the Python that has the peers")
	jobs := choice("jobs", benchmarks, func(j benchmark) string { return j.name })
	rivals := choice("peers", peers, func(p string) string { return p })
	groups := choice("figures", figureGroups, func(g figureGroup) string { return g.name })
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := b.measure(ctx, os.Stdout, *jobs, *rivals, *groups)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// choice defines a flag that picks some of all by name.
func choice[T any](flagName string, all []T, name func(T) string) *[]T {
	names := make([]string, len(all))
	for i, item := range all {
		names[i] = name(item)
	}
	allowed := "none, or some of " + strings.Join(names, ",")
	chosen := all
	flag.Func(flagName, allowed+" (default all)", func(list string) error {
		chosen = nil
		if list == "none" {
			return nil
		}
		for word := range strings.SplitSeq(list, ",") {
			i := slices.Index(names, word)
			if i < 0 {
				return errors.New("want " + allowed)
			}
			chosen = append(chosen, all[i])
		}
		return nil
	})
	return &chosen
}

func (b *bench) measure(ctx context.Context, w io.Writer, jobs []benchmark, rivals []string, groups []figureGroup) (err error) {
	if b.workers < 1 || b.repeats < 1 || !(b.scale > 0) {
		return errors.New("-workers, -repeats and -scale must be above 0")
	}
	if b.scratch, err = os.MkdirTemp("", "aggregate-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	if err := b.build(ctx); err != nil {
		return err
	}
	b.ours, b.theirs = map[run]timing{}, map[pairing]*peerResult{}

	if err := b.compare(ctx, w, jobs, rivals); err != nil {
		return err
	}
	if err := b.otherFigures(ctx, w, groups); err != nil {
		return err
	}
	b.describeSetting(w)
	return errors.Join(b.failed...)
}

func (b *bench) build(ctx context.Context) error {
	root, err := output(exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}"))
	if err != nil {
		return err
	}
	b.source = filepath.Join(strings.TrimSpace(string(root)), "bench")
	b.program = filepath.Join(b.scratch, "aggregate")
	_, err = output(exec.CommandContext(ctx, "go", "build", "-o", b.program, "github.com/riskagg/aggregate/cmd/aggregate"))
	return err
}
