package copula

type comonotonic struct{}

// Comonotonic returns the copula of risks that all have the same score:
// C(u) = min(u). It is the strongest dependence there is, and the one under
// which VaRs add up.
func Comonotonic() Copula { return comonotonic{} }

func (comonotonic) String() string { return "comonotonic risks" }

func (comonotonic) Pair(_, _ int) Pair { return Pair{law: gaussianPair(1)} }

func (comonotonic) CDF(u ...float64) (float64, bool) {
	least := 1.0
	for _, x := range u {
		least = min(least, clampToUnit(x))
	}
	return least, true
}

func (comonotonic) bind(r *memberList, given []restriction) (*plan, error) {
	return bindGaussian(commonFactor(len(r.members), 1), r, given)
}
