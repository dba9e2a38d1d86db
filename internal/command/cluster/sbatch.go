package cluster

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// Queued is a submission that Slurm has accepted.
type Queued struct {
	Shards, Merge string // job ids

	submission *Submission
	merge      *sbatch
}

// errNoID says that sbatch did not refuse a job, and yet did not name it.
var errNoID = errors.New("sbatch printed no job id, but may have queued the job")

// Submit queues the shards as a job array, and the merge to follow them. If sbatch
// refuses either, neither is left in the queue and the submission's folder is removed.
// With follow, the caller must call Wait.
func (s *Submission) Submit(ctx context.Context, follow bool) (*Queued, error) {
	shards, err := startSbatch(ctx, false, append(s.shardOptions(), s.file("shard.sh")))
	if err != nil {
		return nil, s.abandon(err)
	}
	merge, err := startSbatch(ctx, follow, append(s.mergeOptions(), "--dependency=afterany:"+shards.id, s.file("merge.sh")))
	if err != nil {
		if failure := shards.cancel(); failure != nil {
			return nil, errors.Join(err, failure)
		}
		return nil, s.abandon(err)
	}
	return &Queued{Shards: shards.id, Merge: merge.id, submission: s, merge: merge}, nil
}

// abandon removes the folder of a submission that failed, unless a job in the queue may need it.
func (s *Submission) abandon(cause error) error {
	if errors.Is(cause, errNoID) {
		return errors.Join(cause, fmt.Errorf("%s is kept for that job; `squeue --me --name=%[2]s-shard,%[2]s-merge` finds it", s.Dir, s.plan.label()))
	}
	return errors.Join(cause, os.RemoveAll(s.Dir))
}

// Merged is what the merge printed, and its exit status.
type Merged struct {
	Output, Log []byte
	Status      int
}

// Wait returns when the merge has ended. If ctx ends first, the jobs go on.
func (q *Queued) Wait(ctx context.Context) (*Merged, error) {
	// sbatch's own status cannot tell a merge that was cancelled from one that ran.
	waited := q.merge.command.Wait()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	s := q.submission
	status, err := os.ReadFile(s.file("merge.status"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.Join(
			fmt.Errorf("the merge (job %s) did not finish: it was cancelled, ran out of time, or its node does not share %s", q.Merge, s.Dir),
			q.merge.complaint(waited))
	}
	if err != nil {
		return nil, err
	}
	var m Merged
	var badStatus, noOutput, noLog error
	m.Status, badStatus = strconv.Atoi(string(bytes.TrimSpace(status)))
	m.Output, noOutput = os.ReadFile(s.file("merge.out"))
	m.Log, noLog = os.ReadFile(s.file("merge.log"))
	return &m, errors.Join(badStatus, noOutput, noLog)
}

// sbatch is one call of that program, and the job that it queued.
type sbatch struct {
	command     *exec.Cmd
	stderr      bytes.Buffer
	id, cluster string
}

// startSbatch returns once the job has an id. With follow, sbatch is left running until the job ends.
func startSbatch(ctx context.Context, follow bool, arguments []string) (*sbatch, error) {
	if follow {
		arguments = append([]string{"--wait"}, arguments...)
	}
	s := &sbatch{command: exec.CommandContext(ctx, "sbatch", arguments...)}
	s.command.Stderr = &s.stderr
	stdout, err := s.command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := s.command.Start(); errors.Is(err, exec.ErrNotFound) {
		return nil, errors.New("sbatch is not on the PATH: submit from a machine with Slurm's commands")
	} else if err != nil {
		return nil, err
	}
	// A site's wrapper may print other lines before the id.
	for lines := bufio.NewScanner(stdout); s.id == "" && lines.Scan(); {
		id, cluster, _ := strings.Cut(strings.TrimSpace(lines.Text()), ";")
		if _, err := strconv.ParseUint(id, 10, 64); err == nil {
			s.id, s.cluster = id, cluster
		}
	}
	if follow && s.id != "" {
		return s, nil
	}
	err = s.command.Wait()
	switch {
	case s.id != "":
		return s, nil
	case s.command.ProcessState.ExitCode() > 0:
		return nil, errors.Join(errors.New("sbatch queued no job"), s.complaint(err), ctx.Err())
	default: // It succeeded, or was killed while it waited for Slurm's answer.
		return nil, errors.Join(errNoID, s.complaint(err), ctx.Err())
	}
}

// complaint returns what sbatch said on standard error, or else how it ended.
func (s *sbatch) complaint(ended error) error {
	if said := strings.TrimSpace(s.stderr.String()); said != "" {
		return errors.New(said)
	}
	return ended
}

func (s *sbatch) cancel() error {
	arguments := []string{s.id}
	if s.cluster != "" {
		arguments = append(arguments, "--clusters="+s.cluster)
	}
	if said, err := exec.Command("scancel", arguments...).CombinedOutput(); err != nil {
		return fmt.Errorf("the shards (job %s) are still queued: scancel: %w: %s", s.id, err, bytes.TrimSpace(said))
	}
	return nil
}
