//go:build unix

package main

import (
	"math"
	"testing"
)

func TestGapIsTheLargestOverSharedLevels(t *testing.T) {
	ours := []quantile{{0.99, 100, 3}, {0.995, 200, 6}, {0.999, 900, 1}}
	if gap := largestGap(ours, []quantile{{0.99, 105, 4}, {0.995, 150, 8}}); gap != 5 {
		t.Errorf("the gap is %v standard errors, want 50/10", gap)
	}
	if gap := largestGap(ours, []quantile{{0.9, 100, 1}}); !math.IsInf(gap, 1) {
		t.Errorf("with no level to compare the gap is %v, which could pass for agreement", gap)
	}
}
