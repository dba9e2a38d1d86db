package random

// Batches finds the batch that holds a member's draws. A copula's block embeds one. It has
// no exported field or method, so the engine can give a risk more noise than its score,
// through [BatchOf], while the public API promises nothing about that.
type Batches struct {
	outer *Batch
	of    func(member int) *Batch
}

// NewBatches returns what a block embeds.
func NewBatches(outer *Batch, of func(member int) *Batch) Batches { return Batches{outer, of} }

func (b Batches) outerBatch() *Batch { return b.outer }

func (b Batches) batchOf(member int) *Batch { return b.of(member) }

// BatchOf returns the random numbers at a member's draws, in the block and period in hand.
func BatchOf(block interface{ batchOf(member int) *Batch }, member int) *Batch {
	return block.batchOf(member)
}

// OuterBatchOf returns the batch of a block's outermost copula, whose addresses are the draws' own.
func OuterBatchOf(block interface{ outerBatch() *Batch }) *Batch {
	return block.outerBatch()
}
