package pipeline

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/job"
)

// attempt is what a scheduler would run until it succeeds: a whole run, or two
// shards and their merge, over another run, with a checkpoint at every chance.
func attempt(j *job.Job, out string, sharded bool) error {
	o := Options{Out: out, AsOf: testDay, Workers: 2, Resume: true, Force: true, checkpointEvery: time.Nanosecond}
	if !sharded {
		_, err := Run(context.Background(), j, o)
		return err
	}
	for shard := range 2 {
		if _, err := RunShard(context.Background(), j, shard, 2, o); err != nil {
			return err
		}
	}
	_, err := Merge(context.Background(), out, o)
	return err
}

// A trial starts from a copy of an earlier run that the new one is to replace.
type trial struct {
	job           *job.Job
	earlierDir    string
	earlier, want string
}

const trialDraws = "draws=1500"

func newTrial(t *testing.T) trial {
	j, earlier := load(t, trialDraws), mustRun(t, load(t, trialDraws, "seed=2"), fresh(t)).Dir
	return trial{j, earlier, bits(t, earlier), referenceBits(t, j)}
}

func (c trial) start(t *testing.T, occupied bool) (out string) {
	if out = fresh(t).Out; occupied {
		check(t, os.CopyFS(out, os.DirFS(c.earlierDir)))
	}
	return out
}

// recover checks that a mishap left a whole run or what was there before, and that trying again ends well.
func (c trial) recover(t *testing.T, out string, occupied, sharded bool) {
	t.Helper()
	if occupied || exists(out) {
		if got := bits(t, out); got != c.earlier && got != c.want {
			t.Fatalf("the folder holds neither run:\n%s", got)
		}
	}
	check(t, attempt(c.job, out, sharded))
	expectOnly(t, out, c.want)
}

// step names an operation on a file, the same way in every folder.
func step(operation, path, out string) string {
	return operation + " " + strings.TrimPrefix(path, filepath.Dir(out))
}

// steps lists each different thing that an attempt does to the disk.
func (c trial) steps(t *testing.T, sharded bool) (steps []string) {
	out := c.start(t, true)
	var mu sync.Mutex
	defer disk.Inject(func(operation, path string) error {
		mu.Lock()
		defer mu.Unlock()
		steps = append(steps, step(operation, path, out))
		return nil
	})()
	check(t, attempt(c.job, out, sharded))
	slices.Sort(steps)
	return slices.Compact(steps)
}

// repeats reports whether a step is just like one that is tried: one table of figures
// stands for all, one part for the draws, and a whole run's files for a merge's.
func repeats(step string, sharded bool) bool {
	alike := "allocation|exceedance|curve|drivers|limits|nodes|scenarios|part-0000[02]-"
	if sharded {
		alike += "|measures|report|shard-0-of-2.(draws|checkpoint)|merge.job"
	}
	return regexp.MustCompile(alike).MatchString(step)
}

func TestAFailureAtAnyStepPublishesNothingAndCanBeResumed(t *testing.T) {
	c := newTrial(t)
	for _, sharded := range []bool{false, true} {
		for i, failing := range c.steps(t, sharded) {
			if repeats(failing, sharded) || testing.Short() && i%8 > 0 {
				continue
			}
			t.Run(failing, func(t *testing.T) {
				occupied := i%2 == 0 || regexp.MustCompile(`^exchange|^sync .*next`).MatchString(failing)
				out := c.start(t, occupied)
				undo := disk.Inject(func(operation, path string) error {
					if step(operation, path, out) == failing {
						return syscall.ENOSPC
					}
					return nil
				})
				err := attempt(c.job, out, sharded)
				undo()
				if !errors.Is(err, syscall.ENOSPC) || exists(out) != occupied || occupied && bits(t, out) != c.earlier {
					t.Fatalf("got %v, and a folder: %v", err, exists(out))
				}
				for _, path := range filesIn(hiddenOf(out), "") {
					if filepath.Ext(path) == ".parquet" {
						t.Errorf("%s is left for a query to find", path)
					}
				}
				c.recover(t, out, occupied, sharded)
			})
		}
	}
}

func TestARunIsReplacedOnlyOnceTheNewOnesNamesAreSynced(t *testing.T) {
	c := newTrial(t)
	out := c.start(t, true)
	var synced, late atomic.Bool
	defer disk.Inject(func(operation, path string) error {
		if operation == "sync" && filepath.Base(path) == "measures" {
			synced.Store(true)
		}
		if operation == "exchange" {
			late.Store(!synced.Load())
		}
		return nil
	})()
	if check(t, attempt(c.job, out, false)); late.Load() {
		t.Error("the folders were exchanged first")
	}
}

func TestAReadOnlyPlaceIsNotWorthAnotherTry(t *testing.T) {
	j := load(t, trialDraws)
	defer disk.Inject(func(string, string) error { return syscall.EROFS })()
	for _, sharded := range []bool{false, true} {
		if err := attempt(j, fresh(t).Out, sharded); !problem.Is(err) {
			t.Errorf("got %v, want a problem", err)
		}
	}
}

func TestAFinishedRunWhoseJobWasEditedIsMadeAgain(t *testing.T) {
	c := newTrial(t)
	out := c.start(t, false)
	check(t, attempt(c.job, out, false))
	path := filepath.Join(out, "job.yaml")
	check(t, os.WriteFile(path, bytes.Replace(c.job.Resolved(), []byte("1500"), []byte("1600"), 1), 0o666))
	check(t, attempt(c.job, out, false))
	if stored, err := os.ReadFile(path); err != nil || !bytes.Equal(stored, c.job.Resolved()) {
		t.Errorf("the folder has %s, %v", stored, err)
	}
}

func TestWithoutAnExchangeTheEarlierRunIsStillNeverLost(t *testing.T) {
	c := newTrial(t)
	out := c.start(t, true)
	var full atomic.Bool
	defer disk.Inject(func(operation, path string) error {
		if operation == "exchange" {
			return errors.ErrUnsupported
		} else if step(operation, path, out) == step("rename", out, out) && full.Load() {
			return syscall.ENOSPC
		}
		return nil
	})()
	full.Store(true)
	if err := attempt(c.job, out, false); !errors.Is(err, syscall.ENOSPC) || bits(t, out) != c.earlier {
		t.Fatalf("got %v", err)
	}
	full.Store(false)

	// This is what a crash between the two renames leaves.
	check(t, os.Rename(out, filepath.Join(hiddenOf(out), "replaced")))
	_, err := Run(t.Context(), c.job, Options{Out: out})
	if expectError(t, err, "another run"); bits(t, out) != c.earlier {
		t.Fatal("the earlier run was not put back")
	}
	c.recover(t, out, true, false)
}

const victimVariable = "PIPELINE_TEST_VICTIM"

func TestMain(m *testing.M) {
	if os.Getenv(victimVariable) == "" {
		os.Exit(m.Run())
	}
	if err := victim(os.Args[1], os.Args[2] == "true", os.Args[3], os.Args[4]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
}

// victim makes an attempt, and kills itself a delay after its so-manyth
// operation on the disk. Counting operations spreads the kills over the whole
// attempt however busy the machine is.
func victim(out string, sharded bool, operations, delay string) error {
	after, badCount := strconv.ParseInt(operations, 10, 64)
	wait, badDelay := time.ParseDuration(delay)
	self, noSelf := os.FindProcess(os.Getpid())
	j, err := job.Load(testJob, job.Options{Set: []string{trialDraws}})
	if err := errors.Join(badCount, badDelay, noSelf, err); err != nil {
		return err
	}
	var count atomic.Int64
	disk.Inject(func(string, string) error {
		if count.Add(1) == after {
			time.AfterFunc(wait, func() { _ = self.Kill() })
		}
		return nil
	})
	return attempt(j, out, sharded)
}

func TestFiftyKillsNeverLeaveAFalseFolderAndResumeToTheSameBits(t *testing.T) {
	c := newTrial(t)
	operations := map[bool]int64{}
	for _, sharded := range []bool{false, true} {
		var count atomic.Int64
		undo := disk.Inject(func(string, string) error { count.Add(1); return nil })
		check(t, attempt(c.job, c.start(t, true), sharded))
		undo()
		operations[sharded] = count.Load()
	}
	r := rand.New(rand.NewPCG(5, 0))
	wanted := 50
	if testing.Short() {
		wanted = 8
	}
	for kills, tries := 0, 0; kills < wanted; tries++ {
		if tries > 4*wanted {
			t.Fatalf("only %d of %d tries were killed", kills, tries)
		}
		sharded, occupied := tries%2 == 0, tries%4 < 2
		out := c.start(t, occupied)
		for range 1 + r.IntN(2) { // some are killed again as they resume
			command := exec.Command(os.Args[0], out, strconv.FormatBool(sharded),
				strconv.FormatInt(1+r.Int64N(operations[sharded]), 10), fmt.Sprintf("%dus", r.IntN(500)))
			command.Env = append(os.Environ(), victimVariable+"=1")
			if complaint, err := command.CombinedOutput(); len(complaint) > 0 || command.ProcessState == nil {
				t.Fatalf("%v: %s", err, complaint)
			} else if err != nil {
				kills++
			}
		}
		c.recover(t, out, occupied, sharded)
	}
}
