package audit

import (
	"strings"
	"testing"

	"github.com/riskagg/aggregate/results"
)

func reinsuredSettings(more ...string) []string {
	return append([]string{
		"risks.b.marginal={family: compound, frequency: {family: poisson, mean: 2}, severity: {family: exponential, mean: 3}}",
		"treaties=[{name: xl, covers: [g], per: occurrence, attach: 2, limit: 4, reinstatements: [1], premium: 1, priority: 1}, {name: quota, covers: [total], share: 0.3, priority: 2}]",
		"scenarios=[{name: bare, treaties: {quota: none}, layers: none}, {name: larger, scale: {a: 2}}]",
	}, more...)
}

func TestGrossIsSetAgainstNetInEveryStoredDraw(t *testing.T) {
	for settings, want := range map[string]string{
		"output.draws=all":                        "reinstatement premiums in 6,002 stored draws",
		"output.draws=groups output.format=arrow": "reinstatement premiums in 6,002 stored draws",
		"output.draws=tail":                       "those in the tail both gross and net",
		"output.draws=none":                       "kept no draws to set gross against net",
	} {
		if report, text := verify(t, newRun(t, reinsuredSettings(strings.Fields(settings)...)...), true); !report.Passed || !strings.Contains(report.Checks[5].Summary, want) {
			t.Errorf("with %s, want a pass with %q:\n%s", settings, want, text)
		}
	}
}

func TestAWrongRecoveryIsFound(t *testing.T) {
	sound := newRun(t, reinsuredSettings()...)
	for _, f := range []fault{
		{want: "in draw 0 of base, net + recoveries", spoil: redrawn("quota", func(x float64) float64 { return x * (1 + 1e-6) })},
		{want: `the recovery of "xl" in base`, spoil: forged(func(t *results.Tables) { *t.Treaties[0].Recovery++ })},
	} {
		run := copyOf(t, sound)
		f.spoil(t, run)
		if report, text := verify(t, run, false); report.Checks[5].Status != Failed || !strings.Contains(strings.Join(report.Checks[5].Faults, "\n"), f.want) {
			t.Errorf("want a failure with %q:\n%s", f.want, text)
		}
	}
}

// The gross tail is the claims', which the treaty takes whole, so left to itself gross would aim elsewhere than base.
func TestGrossHasTheSameYearsUnderTailSampling(t *testing.T) {
	run := newRun(t, "sampling=tail", "draws=8192", "presample=20000", "scenarios=null", "measures={levels: [0.999]}", "limits=null", "layers=null",
		"risks.b.marginal={family: compound, frequency: {family: poisson, mean: 2}, severity: {family: pareto, alpha: 2.2, min: 9}}", "risks.b.loadings={d: -0.4}",
		"treaties=[{name: xl, covers: [b], per: occurrence, attach: 0.01}]")
	if report, text := verify(t, run, true); !report.Passed || !strings.Contains(report.Checks[5].Summary, "in 8,192 stored draws") {
		t.Errorf("want a pass:\n%s", text)
	}
}
