package engine

import "sync"

// progress counts the finished draws of a stage, and tells Options.Progress.
type progress struct {
	lock        sync.Mutex
	report      func(stage string, done, total int64)
	stage       string
	done, total int64
	remark      func(done int64) string // if set, it gives what follows the stage's name
}

func newProgress(o Options, stage string, draws int64) *progress {
	return &progress{report: o.Progress, stage: stage, total: draws}
}

func (p *progress) add(draws int64) {
	if p.report == nil {
		return
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	p.done += draws
	stage := p.stage
	if p.remark != nil {
		stage += p.remark(p.done)
	}
	p.report(stage, p.done, p.total)
}
