//go:build unix

package main

import "github.com/riskagg/aggregate/internal/text"

func seconds(s float64) string {
	if s < 1 {
		return text.Significant(1000*s, 3) + " ms"
	}
	return text.Significant(s, 3) + " s"
}

func times(ratio float64) string { return text.Significant(ratio, 3) + " x" }

// atLeast and atMost state a target and whether a value meets it. A target of 0 is none.
func atLeast(value, target float64, write func(float64) string) string {
	return verdict(value >= target, "at least ", target, write)
}

func atMost(value, target float64, write func(float64) string) string {
	return verdict(value <= target, "at most ", target, write)
}

func verdict(met bool, relation string, target float64, write func(float64) string) string {
	switch {
	case target == 0:
		return ""
	case met:
		return "met: " + relation + write(target)
	default:
		return "MISSED: " + relation + write(target)
	}
}
