package cluster

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
)

// Slurm says how a plan runs under Slurm.
type Slurm struct {
	Options []string // for sbatch, for the shards and the merge alike
	Program string   // aggregate on the nodes; empty for a copy of this program
}

// Submission is a plan frozen in a folder that the nodes share.
type Submission struct {
	Dir string // holds the job, the scripts and the logs

	plan    Plan
	options []string
}

// Freeze writes all that the nodes need into a new hidden folder beside the run's.
// Later changes to the job, its tables or the program do not reach it.
func (s Slurm) Freeze(p Plan) (*Submission, error) {
	if err := checkOptions(s.Options); err != nil {
		return nil, err
	}
	var err error
	if p.Out, err = filepath.Abs(p.Out); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(p.Out), 0o777); err != nil {
		return nil, err
	}
	// os.MkdirTemp would ignore the umask, and shut colleagues out of the logs.
	dir := filepath.Join(filepath.Dir(p.Out), "."+p.label()+"-"+strconv.FormatUint(uint64(rand.Uint32()), 10))
	if err := os.Mkdir(dir, 0o777); err != nil {
		return nil, err
	}
	if err = staging.TryRename(dir, p.Out); err == nil {
		err = s.fill(dir, p)
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return &Submission{Dir: dir, plan: p, options: s.Options}, nil
}

func (s Slurm) fill(dir string, p Plan) (err error) {
	program := s.Program
	switch {
	case program == "":
		program, err = "./aggregate", copyProgram(filepath.Join(dir, "aggregate"))
	case strings.Contains(program, "/"):
		program, err = filepath.Abs(program)
	}
	if err != nil {
		return err
	}
	job := filepath.Join(dir, "job.yaml")
	shard, merge := p.scripts("slurm", script{Program: program, Job: job})
	return errors.Join(
		os.WriteFile(job, p.Job, 0o444),
		os.WriteFile(filepath.Join(dir, "shard.sh"), []byte(shard), 0o777),
		os.WriteFile(filepath.Join(dir, "merge.sh"), []byte(merge), 0o777),
	)
}

func copyProgram(to string) error {
	path, err := os.Executable()
	if err != nil {
		return err
	}
	source, err := os.Open(path)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o555)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Close())
}

// checkOptions refuses the sbatch options that would undo the submission's own.
func checkOptions(options []string) error {
	reserved := []struct{ long, short, instead string }{
		{"--array", "-a", "use --shards"},
		{"--wait", "-W", "put --wait before the --"},
		{"--quiet", "-Q", "sbatch would not print the job's id; put --quiet before the --"},
		{"--cpus-per-task", "-c", "use --workers"},
		{"--output", "-o", "the logs go to the submission's folder"},
		{"--error", "-e", "the logs go to the submission's folder"},
		{"--chdir", "-D", "the tasks run in the submission's folder"},
		{"--wrap", "--wrap", "submit writes the scripts"},
		{"--test-only", "--test-only", "use --print"},
	}
	var found problem.List
	for _, option := range options {
		name, _, _ := strings.Cut(option, "=")
		// sbatch takes any start of a long option, and short ones in a bundle such as -vQ.
		short := option
		if letters, ok := strings.CutPrefix(option, "-"); ok {
			short = "-" + strings.TrimLeft(letters, "HOsv")
		}
		for _, r := range reserved {
			if len(name) > len("--") && strings.HasPrefix(r.long, name) || strings.HasPrefix(short, r.short) {
				found = append(found, problem.Usage("the sbatch option %q cannot be passed on: %s", option, r.instead))
			}
		}
	}
	return found.Err()
}

// sbatchOptions puts the user's options after those that they may override, and before the rest.
func (s *Submission) sbatchOptions(role string, own ...string) []string {
	return slices.Concat(
		[]string{"--job-name=" + s.plan.label() + "-" + role},
		s.options,
		[]string{"--parsable", "--cpus-per-task=" + strconv.Itoa(s.plan.Workers), "--chdir=" + s.Dir},
		own,
	)
}

func (s *Submission) shardOptions() []string {
	return s.sbatchOptions("shard", s.output("shard-%a.log"), fmt.Sprintf("--array=0-%d", s.plan.Shards-1))
}

func (s *Submission) mergeOptions() []string { return s.sbatchOptions("merge", s.output("merge.log")) }

// output names a log. Slurm reads the whole path as a pattern, even one relative
// to --chdir. A backslash turns patterns off, so the shards then share one log.
func (s *Submission) output(pattern string) string {
	special := "%"
	if strings.Contains(s.Dir, `\`) {
		special = `\`
	}
	return "--output=" + filepath.Join(strings.ReplaceAll(s.Dir, special, special+special), pattern)
}

func (s *Submission) file(name string) string { return filepath.Join(s.Dir, name) }

// Commands returns shell commands that do what Submit does.
func (s *Submission) Commands() string {
	return fmt.Sprintf("shards=$(sbatch %s %s) &&\nsbatch %s --dependency=\"afterany:${shards%%%%;*}\" %s\n",
		shellWords(s.shardOptions()), shellWord(s.file("shard.sh")), shellWords(s.mergeOptions()), shellWord(s.file("merge.sh")))
}
