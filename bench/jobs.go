//go:build unix

package main

// benchmark is one of the job files in this folder, perhaps with changes.
type benchmark struct {
	name  string
	about string
	file  string // if it is not the name's own
	flags string // more for aggregate run, separated by spaces
	risks int
	draws int64
	peers []string // those that have the model
	// tail marks the jobs whose time to a precision is measured.
	tail bool
	// newer marks the jobs that the first release cannot run, which -against leaves out.
	newer bool
}

var (
	t20       = benchmark{name: "t20", about: "the same, t copula", risks: 20, draws: 1e7, peers: peers, tail: true}
	loanBook  = benchmark{name: "credit10000", about: "10,000 loans in a few classes", risks: 10_000, draws: 1e6, peers: []string{scipy, tuned}, tail: true}
	bank      = benchmark{name: "bank20000", about: "20,000 loans, no two obligors alike", risks: 20_000, draws: 5e5, peers: []string{tuned}}
	reinsured = benchmark{name: "treaties", about: "40 claims and 3 events a year under four treaties, net and gross", risks: 11, draws: 2e6, newer: true}

	benchmarks = []benchmark{
		{name: "gauss20", about: "20 smooth risks, Gaussian copula", risks: 20, draws: 1e7, peers: peers, tail: true},
		t20,
		{name: "gumbel20", about: "the same, Gumbel copula", risks: 20, draws: 1e7, peers: []string{scipy, tuned}, tail: true},
		{name: "losses20", about: "20 compounds, curves, mixtures and counts, t copula", risks: 20, draws: 1e7, peers: []string{tuned}},
		{name: "factor1000", about: "1,000 risks on a driver", risks: 1000, draws: 1e6, peers: peers, tail: true},
		loanBook,
		bank,
		reinsured,
	}
)
