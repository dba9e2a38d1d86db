package copula

type independent struct{}

// Independent returns the copula of risks that have nothing to do with each other:
// C(u) = u₁ u₂ ⋯.
func Independent() Copula { return independent{} }

func (independent) String() string { return "independent risks" }

func (independent) Pair(_, _ int) Pair { return Pair{law: independence{}} }

func (independent) CDF(u ...float64) (float64, bool) {
	product := 1.0
	for _, x := range u {
		product *= clampToUnit(x)
	}
	return product, true
}

func (independent) bind(r *memberList, given []restriction) (*plan, error) {
	return bindGaussian(commonFactor(len(r.members), 0), r, given)
}

// independence is the law of an independent pair.
type independence struct{}

func (independence) tau() float64             { return 0 }
func (independence) spearman() float64        { return 0 }
func (independence) tails() Tails             { return Tails{} }
func (independence) cdf(u, v float64) float64 { return u * v }
