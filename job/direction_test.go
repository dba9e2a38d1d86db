package job_test

import "testing"

func TestALoanAndItsHedgeShareAScoreBetweenLosses(t *testing.T) {
	const loan = "marginal: {family: default, pd: 0.1, exposure: 1, lgd: 1}, obligor: o"
	j := load(t, "risks: [{name: hedge, weight: -1, "+loan+"}, {name: loan, "+loan+"}, {name: claims, "+normal+"}]\n"+
		"dependence: {copula: gaussian, rho: 0.3, between: losses}")
	// The loan loses at low scores, and must do so when claims are high.
	for pair, want := range map[[2]int]float64{{0, 1}: 1, {1, 2}: -0.3, {0, 2}: -0.3} {
		rho, _ := j.Dependence.Sampler.Pair(pair[0], pair[1]).Rho()
		equal(t, rho, want)
	}
}
