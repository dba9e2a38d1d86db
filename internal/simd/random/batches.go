package random

// Batches finds the batch that holds a member's draws. A copula's block embeds one. It has
// no exported field or method, so the engine can give a risk more noise than its score,
// through [BatchOf], while the public API promises nothing about that.
type Batches struct{ of func(member int) *Batch }

// NewBatches returns what a block embeds.
func NewBatches(of func(member int) *Batch) Batches { return Batches{of} }

func (b Batches) batchOf(member int) *Batch { return b.of(member) }

// BatchOf returns the random numbers at a member's draws, in the block and period in hand.
func BatchOf(block interface{ batchOf(member int) *Batch }, member int) *Batch {
	return block.batchOf(member)
}
