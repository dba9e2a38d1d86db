package copula

import (
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// These are embedded under their own names, which keeps the fields unexported.
type (
	samplerHandle = hooks.Handle[hooks.Sampler]
	blockHandle   = hooks.Handle[hooks.Block]
)

// samplerHooks implements [hooks.Sampler], which documents its methods.
type samplerHooks struct{ *Sampler }

// blockHooks implements [hooks.Block], which documents its methods.
type blockHooks struct{ *Block }

// withHooks points a sampler's hooks at it. Every new sampler needs that, and so does a copy.
func (s *Sampler) withHooks() *Sampler {
	s.samplerHandle = hooks.NewHandle[hooks.Sampler](samplerHooks{s})
	return s
}

func (h blockHooks) Batch(member int) *random.Batch {
	b, _ := h.locate(member)
	return b.batch
}

func (h blockHooks) OuterBatch() *random.Batch { return h.batch }
