package copula

import (
	"fmt"
	"math"
)

type marshallOlkin struct{ a, b float64 }

// NewMarshallOlkin returns the copula of two risks that a common shock can strike at once.
//
//	C(u, v) = min(u^(1 − a) v, u v^(1 − b)),  0 ≤ a, b ≤ 1
//
// It is independent if either is 0 and comonotonic if both are 1; with a = b it is
// the Cuadras-Augé copula. Tau is ab/(a + b − ab), which is also the chance of the
// common shock, and Spearman's rho 3ab/(2a + 2b − ab). The upper tail coefficient is min(a, b).
func NewMarshallOlkin(a, b float64) (Copula, error) {
	if !(0 <= min(a, b) && max(a, b) <= 1) {
		return nil, refuse("theta", "theta is [%v, %v]; for marshall_olkin each must be from 0 to 1", a, b)
	}
	return marshallOlkin{a, b}, nil
}

func (m marshallOlkin) String() string {
	return fmt.Sprintf("marshall_olkin copula (theta %.6g and %.6g)", m.a, m.b)
}

func (m marshallOlkin) Pair(i, j int) Pair {
	switch {
	case m.a*m.b == 0:
		return Pair{law: independence{}}
	case i > j:
		return Pair{law: marshallOlkin{m.b, m.a}}
	}
	return Pair{law: m}
}

func (m marshallOlkin) CDF(u ...float64) (float64, bool) { return pairCDF(m, 2, u) }

func (m marshallOlkin) bind(r *memberList, given []restriction) (*plan, error) {
	if err := r.checkSeparate(m, 2); err != nil {
		return nil, err
	}
	if m.a*m.b == 0 {
		return Independent().bind(r, given)
	}
	return bindBivariate(m, marshallOlkin{m.b, m.a}, r, given), nil
}

func (m marshallOlkin) tau() float64 { return m.a * m.b / (m.a + m.b - m.a*m.b) }

func (m marshallOlkin) spearman() float64 { return 3 * m.a * m.b / (2*m.a + 2*m.b - m.a*m.b) }

func (m marshallOlkin) tails() Tails {
	return Tails{Lower: math.Floor(m.a * m.b), Upper: min(m.a, m.b)}
}

func (m marshallOlkin) cdf(u, v float64) float64 {
	return min(math.Pow(u, 1-m.a)*v, u*math.Pow(v, 1-m.b))
}

// conditionalQuantile inverts a distribution function that is (1 − a) v/u^a below the shock at
// v = u^(a/b), jumps there, and is v^(1 − b) above.
func (m marshallOlkin) conditionalQuantile(u, w level) level {
	logU, logW := u.log(), w.log()
	shock := m.a / m.b * logU
	if under := logW + m.a*logU - math.Log1p(-m.a); under < shock {
		return levelOfLog(under)
	}
	return levelOfLog(max(shock, logW/(1-m.b)))
}
