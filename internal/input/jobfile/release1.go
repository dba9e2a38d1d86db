package jobfile

import "slices"

// AsRelease1 returns a copy of the job that is built by the rules of release 1. A risk
// that those rules cannot touch is shared, so that [Derive] does not build it again.
func (j *Job) AsRelease1() *Job {
	old := *j
	old.ByRelease1, old.Risks = true, slices.Clone(j.Risks)
	for i, risk := range j.Risks {
		s := risk.Marginal
		if slices.ContainsFunc([]string{"truncate.min", "truncate.max", "deductible", "severity", "components"}, func(key string) bool { return has(s, key) }) {
			own := *risk
			own.Marginal, old.Risks[i] = new(*s), &own
		}
	}
	return &old
}
