package copula

type countermonotonic struct{}

// Countermonotonic returns the copula of two risks with opposite scores:
// C(u, v) = max(u + v − 1, 0). Three risks cannot all be opposite.
func Countermonotonic() Copula { return countermonotonic{} }

func (countermonotonic) String() string { return "countermonotonic copula" }

func (countermonotonic) Pair(_, _ int) Pair { return Pair{law: gaussianPair(-1)} }

func (c countermonotonic) CDF(u ...float64) (float64, bool) { return pairCDF(c, 2, u) }

func (c countermonotonic) bind(r *memberList, given []restriction) (*plan, error) {
	if err := r.checkSeparate(c, 2); err != nil {
		return nil, err
	}
	return NewGaussian(exchangeable{2, -1}).bind(r, given)
}
