package treaty

import (
	"github.com/riskagg/aggregate/internal/engine/occurrence"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// selection is some of a model's risks, whose parts in an occurrence are added up.
type selection struct {
	model int
	risks []bool // for each of the model's
}

// findLargest sets dst to the largest occurrence of each year, or to 0 in a year without any.
func (s selection) findLargest(dst []float64, parts []occurrence.Part, net *balances) {
	clear(dst)
	if unlisted := net.unlisted[s.model]; unlisted != nil {
		kernel.Max(dst, unlisted, dst)
	}
	losses, loss := net.parts[s.model], 0.0
	for i, p := range parts {
		if s.risks[p.Risk] {
			loss += losses[i]
		}
		if p.Last {
			dst[p.Draw], loss = max(dst[p.Draw], loss), 0
		}
	}
}
