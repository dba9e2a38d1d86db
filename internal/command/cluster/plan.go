// Package cluster hands a job's shards, and the merge that follows them, to Slurm or Kubernetes.
//
// It schedules nothing itself. It writes scripts around `aggregate run --shard`
// and `aggregate merge`, which are both safe to start again.
package cluster

import (
	"slices"
	"strconv"
	"strings"
)

// MaxShards is the most that Kubernetes allows in an Indexed Job.
const MaxShards = 100_000

// Plan is a run to be made in shards.
type Plan struct {
	Name    string // the job's
	Job     []byte // resolved, so that it needs no other file
	RunID   string
	Out     string // the run's folder
	Shards  int
	Workers int // cores for each shard

	ShardFlags []string // for `aggregate run`
	MergeFlags []string // for `aggregate merge`
	JSONLog    bool     // whether those flags make the log JSON
}

// label names the work in a scheduler's queue. It is a DNS label with room for suffixes.
func (p Plan) label() string {
	words := strings.FieldsFunc(strings.ToLower(p.Name), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	})
	label := "aggregate-" + strings.Join(words, "-")
	return strings.TrimRight(label[:min(len(label), 36)], "-")
}

// restarts bounds how often a shard or merge that keeps failing is started again.
const restarts = 10

// script is what the scripts' templates are filled from.
type script struct {
	Plan
	Arguments    []string
	Restarts     int
	Program, Job string // under Slurm
	Ended        string // under Kubernetes: the folder where each shard leaves a mark
}

// scripts returns the shard's and the merge's, from the templates with a prefix.
func (p Plan) scripts(prefix string, s script) (shard, merge string) {
	s.Plan, s.Restarts = p, restarts
	workers := "--workers=" + strconv.Itoa(p.Workers)
	s.Arguments = slices.Concat([]string{"--out=" + p.Out, "--resume", workers}, p.ShardFlags)
	shard = render(prefix+"-shard.sh", s)
	s.Arguments = slices.Concat([]string{workers}, p.MergeFlags, []string{"--", p.Out})
	return shard, render(prefix+"-merge.sh", s)
}
