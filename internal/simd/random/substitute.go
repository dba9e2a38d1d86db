package random

// Substitute supplies the numbers of some streams in place of the cipher. Tail
// sampling moves a model's draws in this way, without the model knowing.
type Substitute interface {
	// Scores returns a stream's normal scores in the block in hand, or nil if it leaves the stream alone.
	Scores(s Stream) []float64
	// Uniforms fills dst with the same numbers as uniforms, or reports false if it leaves the stream alone.
	Uniforms(dst []float64, s Stream) bool
}

// SetSubstitute has the batch ask a substitute, which may be nil, for each stream first.
// Whoever moves the batch must move the substitute to the same draws.
func (b *Batch) SetSubstitute(s Substitute) { b.substitute = s }
