package quantile

import "math"

// narrow shrinks the window to the ranks where the final figures can still fall.
func (t *Tail) narrow() {
	seen, p := float64(t.seen), t.config.Level
	// The figures use up to band + 2 ranks on each side of VaR. The 3 covers the
	// skew of the binomial while only a few draws lie beyond the level.
	reach := seen*float64(t.ranks.band+3)/float64(t.config.Draws) + t.config.Margin*(math.Sqrt(seen*p*(1-p))+3)
	lo, ok := t.lossAt(int64(max(math.Floor(seen*p-reach), 0)))
	if !ok {
		lo = t.lo
	}
	hi, ok := t.lossAt(int64(min(math.Ceil(seen*p+reach), seen+1)))
	if !ok {
		hi = t.hi
	}
	t.shrink(lo, hi)
	t.room = max(firstRoom, 2*len(t.inside))
	// A loan's window closes on its atoms, and each of thousands would keep its first block's room.
	if len(t.inside) == 0 {
		t.inside = nil
	}
}

// shrink moves the window's ends inwards.
func (t *Tail) shrink(lo, hi float64) {
	oldEnds, oldPools, oldInside := [2]float64{t.lo, t.hi}, [2]pool{t.atLo, t.atHi}, t.inside
	t.lo, t.hi, t.atLo, t.atHi, t.inside = lo, hi, pool{}, pool{}, t.inside[:0]
	for i, end := range oldEnds {
		if oldPools[i].count > 0 && end >= lo {
			t.poolFor(end, oldPools[i].count).merge(oldPools[i])
		}
	}
	for _, d := range oldInside {
		if d.loss >= lo {
			t.place(d)
		}
	}
}

// lossAt returns the loss at a rank among the draws seen, if that lies in the window.
func (t *Tail) lossAt(rank int64) (float64, bool) {
	belowHi := t.seen - t.above.count - t.atHi.count
	upToLo := belowHi - int64(len(t.inside))
	switch {
	case rank <= upToLo-t.atLo.count || rank > t.seen-t.above.count:
		return 0, false
	case rank <= upToLo:
		return t.lo, true
	case rank > belowHi:
		return t.hi, true
	}
	return nthSmallest(t.inside, int(rank-upToLo-1)), true
}

// nthSmallest returns the loss that sorting would put at index n, by Hoare's
// selection. It reorders the draws.
func nthSmallest(draws []draw, n int) float64 {
	for left, right := 0, len(draws)-1; left < right; {
		pivot := draws[(left+right)/2].loss
		i, j := left, right
		for i <= j {
			for draws[i].loss < pivot {
				i++
			}
			for draws[j].loss > pivot {
				j--
			}
			if i <= j {
				draws[i], draws[j] = draws[j], draws[i]
				i, j = i+1, j-1
			}
		}
		if j < n {
			left = i
		}
		if n < i {
			right = j
		}
	}
	return draws[n].loss
}
