package check

import (
	"strings"
	"testing"
)

func TestTailWarningsFollowTheLossesNotTheScores(t *testing.T) {
	rising, falling := []string{"a", "b"}, []string{"a, weight: -1", "b, weight: -1"}
	for _, c := range []struct {
		dependence string
		risks      []string
		says       string // empty for no warning
	}{
		{"copula: gaussian, rho: 0.9", rising, "no upper tail dependence"},
		{"copula: gaussian, rho: 0.9", []string{"a, obligor: x", "b, obligor: x", "c"}, "no upper tail dependence"},
		{"copula: frank, tau: 0.5", rising, "no upper tail dependence"},
		{"copula: independent", rising, "only by chance"},
		{"copula: independent", rising[:1], ""},
		{"copula: comonotonic", rising, ""},
		{"copula: t, df: 4, rho: 0", rising, ""},
		{"copula: t, df: 4, rho: 0.5", []string{"a, skew: -1", "b, skew: -1"}, "side of small losses"},
		{"copula: gumbel, tau: 0.5", rising, ""},
		{"copula: gumbel, tau: 0.5", falling, "side of small losses"},
		{"copula: gumbel, tau: 0.5, between: losses", falling, ""},
		{"copula: gumbel, tau: 0.5, survival: true", rising, "has turned it that way"},
		{"copula: gumbel, tau: 0.5, between: values", []string{"a, weight: -1", "b, weight: -1", "c"}, "1 of 3 pairs"},
		{"copula: clayton, tau: 0.5", rising, "0.707 there"},
		{"copula: clayton, tau: 0.5", falling, ""},
	} {
		j := load(t, c.dependence, c.risks...)
		got := strings.Join(pairsOf(j, sizesOf(j)).warnings(), "\n")
		if !strings.Contains(got, c.says) || c.says == "" && got != "" {
			t.Errorf("%s of %q: got %q, want %q", c.dependence, c.risks, got, c.says)
		}
	}
}
