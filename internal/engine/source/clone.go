package source

import (
	"slices"
	"sync"
)

// SoFar returns a plan with the stages that p has now, which later stages of p leave alone.
func (p *Plan) SoFar() *Plan {
	c := *p
	c.stages, c.owners = slices.Clone(p.stages), slices.Clone(p.owners)
	c.largest = nil
	c.laws = sync.OnceValue(c.workOutLaws)
	return &c
}
