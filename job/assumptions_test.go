package job_test

import "testing"

func TestACurvesAssumptionsAreWarnedOfWithTheirSize(t *testing.T) {
	const storm = "risks: [{name: a, marginal: {family: curve, return_periods: [50, 100, 200], losses: [100, 200, 300]}}]\nmeasures: {levels: [0.9]}\n"
	// The line to the first point is worth 100 x ((1 - 1/50)/log 50 - 1/50).
	warns(t, load(t, storm), "23.05 of the mean of 27.22")
	warns(t, load(t, storm, "risks.a.marginal.mean=20"))
	warns(t, load(t, storm, "risks.a.marginal.deductible=100", "risks.a.marginal.limit=200"))
	// Beyond the last point the loss would be exponential, with the mean 100/log 2.
	warns(t, load(t, storm, "risks.a.marginal.mean=20", "measures.levels=[0.995]"), "ES at 99.5% is 300.0, and would be 444.3")
	const claims = "risks: [{name: a, marginal: {family: compound, frequency: {family: poisson, mean: 2}, " +
		"severity: {family: curve, return_periods: [50, 100, 200], losses: [100, 200, 300], limit: 300}}}]"
	warns(t, load(t, claims), "46.10 of the mean of 54.43")
}

func TestARankCorrelationThatTiesMoveIsWarnedOf(t *testing.T) {
	const events = "risks: [{name: a, marginal: &e {family: discrete, values: [0, 1], probabilities: [0.95, 0.05]}}, {name: b, marginal: *e}]\n"
	// Both events happen with the probability 0.01277, so their correlation is 0.216.
	warns(t, load(t, events+"dependence: {copula: gaussian, spearman: 0.5}"), "have 0.22 where their scores have 0.50")
	// Gumbel's copula at theta 2 gives (0.95^sqrt(2) - 0.95^2)/(0.95 x 0.05) = 0.58: ties can also strengthen it.
	warns(t, load(t, events+"dependence: {copula: gumbel, tau: 0.5}"), "have 0.58 where")
	warns(t, load(t, events+"dependence: {copula: independent, groups: {g: {copula: gaussian, spearman: 0.5}}}", "risks.a.group=g", "risks.b.group=g"), "have 0.22")
	warns(t, load(t, events+"dependence: {copula: gaussian, rho: 0.5}"))
	warns(t, load(t, twoRisks+"dependence: {copula: gaussian, tau: 0.5}"))
}

func TestAnObligorWhoseRisksLoseAtOppositeEndsIsWarnedOf(t *testing.T) {
	const book = "risks:\n" +
		"  - {name: bond, obligor: acme, marginal: {family: discrete, values: [55, 5, 0], probabilities: [0.01, 0.05, 0.94]}}\n" +
		"  - {name: loan, obligor: acme, marginal: {family: default, pd: 0.01, exposure: 100, lgd: 0.4}}\n" +
		"dependence: {copula: independent}\n"
	warns(t, load(t, book), "55.00 and 40.00, never come together")
	warns(t, load(t, book, "risks.bond.weight=-1", "risks.bond.marginal.values=[-55, -5, 0]"))
	warns(t, load(t, book, "risks.loan.weight=-1"))
}
