//go:build unix

// Command bench builds aggregate, times it beside its peers, and prints the figures as Markdown.
//
//	go run ./bench                                        everything
//	go run ./bench -update docs/performance.md            and put the tables in that page
//	go run ./bench -sections peers -jobs t20 -peers tuned one ratio
//	go run ./bench -sections against -against ./older     side by side with another build
//	go run ./bench -sections others -figures shards,start some of the other figures
//
// The peers need Debian's python3-scipy, python3-openturns, python3-numba and
// python3-yaml. Each time is the best of several runs. Ours covers the whole
// process, with every table and the report; a peer's covers only simulating the
// total and finding its VaR. The exit status is 1 if a run fails, or if the VaR
// of a peer or of another way of sampling disagrees with ours.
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
	against     string // another build of aggregate, if any

	sections []section
	jobs     []benchmark
	rivals   []string
	groups   []figureGroup

	source  string // the bench folder
	scratch string
	program string

	software []string // that the peers used
	failed   []error  // disagreements, which do not stop the round
}

// section is one table. If it fails, measure still returns the rows that it has.
type section struct {
	name, title string
	measure     func(*bench, context.Context) (string, error)
}

var sections = []section{
	{"jobs", "Plain draws; a value is one risk in one draw", (*bench).jobTimes},
	{"against", "Plain draws beside the other build", (*bench).besideOtherBuild},
	{"precision", "Time to a precision", (*bench).timeToPrecision},
	{"precision-against", "Time to a precision, beside the other build's plain draws", (*bench).timeToPrecisionBesideOtherBuild},
	{"shares", "The loans' shares of ES in bank20000", (*bench).loanShares},
	{"peers", "Nanoseconds a value beside the peers, and how many times as fast we are", (*bench).besidePeers},
	{"treaties", "A reinsured insurer beside NumPy", (*bench).reinsuredBesideNumPy},
	{"credit", "Richer models of the loans in bank20000", (*bench).creditModels},
	{"others", "Other figures", (*bench).otherFigures},
}

func main() {
	b := &bench{}
	flag.IntVar(&b.workers, "workers", 2, "cores for every program")
	flag.IntVar(&b.repeats, "repeats", 5, "runs to take the best of; no more are started once they have taken "+patience.String())
	flag.Float64Var(&b.scale, "scale", 1, "share of each job's draws to make")
	flag.Float64Var(&b.peerSeconds, "peer-seconds", 0.7, "a peer makes fewer draws if a run would take longer")
	flag.StringVar(&b.python, "python", "/usr/bin/python3", "the Python that has the peers")
	flag.StringVar(&b.against, "against", "", "another build of aggregate, to run the same jobs")
	page := flag.String("update", "", "a Markdown page whose marked tables are to be replaced")
	chosen := choice("sections", sections, func(s section) string { return s.name })
	jobs := choice("jobs", benchmarks, func(j benchmark) string { return j.name })
	rivals := choice("peers", peers, func(p string) string { return p })
	groups := choice("figures", figureGroups, func(g figureGroup) string { return g.name })
	flag.Parse()
	b.sections, b.jobs, b.rivals, b.groups = *chosen, *jobs, *rivals, *groups

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	measured, err := b.measure(ctx, os.Stdout)
	stop()
	if *page != "" {
		err = errors.Join(err, updatePage(*page, measured))
	}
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

// measure prints each section, and returns by name those that were completed. One that fails does not stop the rest.
func (b *bench) measure(ctx context.Context, w io.Writer) (measured map[string]string, err error) {
	if b.workers < 1 || b.repeats < 1 || !(b.scale > 0) {
		return nil, errors.New("-workers, -repeats and -scale must be above 0")
	}
	if b.scratch, err = os.MkdirTemp("", "aggregate-bench-"); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	if err := b.build(ctx); err != nil {
		return nil, err
	}
	measured = map[string]string{}
	for _, s := range b.sections {
		table, err := s.measure(b, ctx)
		if table != "" {
			fmt.Fprintf(w, "%s:\n\n%s\n\n", s.title, table)
		}
		if ctx.Err() != nil {
			return measured, ctx.Err()
		}
		if err != nil {
			b.failed = append(b.failed, fmt.Errorf("%s: %w", s.name, err))
		} else if table != "" {
			measured[s.name] = table
		}
	}
	measured["setting"] = b.setting()
	fmt.Fprintln(w, measured["setting"])
	if len(b.software) > 0 {
		measured["software"] = b.peerSoftware()
		fmt.Fprintln(w, measured["software"])
	}
	return measured, errors.Join(b.failed...)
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
