package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// tPair is two risks of a t copula. Given their mixing variables they are normal,
// so every measure is a mean of bivariate normal probabilities.
type tPair struct {
	a, b *tMargin
	rho  float64
	link float64 // the correlation of the scores of their V: 1 under shared mixing
}

func (m *mixing) pair(i, j int, rho float64) law {
	p := tPair{marginOf(m.shape(target{index: i})), marginOf(m.shape(target{index: j})), rho, 1}
	if m.byDrivers {
		if rho == 0 {
			return gaussianPair(0)
		}
		p.link = rho
	}
	return p
}

func (p tPair) correlation() float64 { return p.rho }

// plain reports whether this is the textbook t copula.
func (p tPair) plain() bool { return p.a.Shape == p.b.Shape && p.a.Skew == 0 && p.link == 1 }

// mixed is one outcome of the two log S, with its weight in a mean.
type mixed struct{ a, b, weight float64 }

// outcomes is a grid fine enough to give tau and Spearman's rho to about 1e-3
// from a df of 1, and much better at usual ones.
func (p tPair) outcomes() []mixed {
	first, firstWeights := correlation.NormalGrid(0.25, 4.75)
	second, secondWeights := []float64{0}, []float64{1}
	if math.Abs(p.link) < 1 {
		first, firstWeights = correlation.NormalGrid(0.6, 4.3)
		second, secondWeights = first, firstWeights
	}
	var all []mixed
	for i, x := range first {
		for j, y := range second {
			other := p.link*x + math.Sqrt(1-p.link*p.link)*y
			all = append(all, mixed{p.a.logSAt(x), p.b.logSAt(other), firstWeights[i] * secondWeights[j]})
		}
	}
	return all
}

// differenceWeights serves P(T > T′) for an independent rival T′. Given both log S, T − T′
// is normal. Scaled to variance 1, it has these weights on Z and on −Z′.
func differenceWeights(logS, rivals float64) (own, rival float64) {
	own = 1 / math.Sqrt(1+math.Exp(2*(logS-rivals)))
	return own, math.Sqrt(1 - own*own)
}

// tau is 4 P(T₁ > T₁′, T₂ > T₂′) − 1 for an independent copy of the pair.
func (p tPair) tau() float64 {
	if p.plain() {
		return correlation.Tau(p.rho)
	}
	outcomes, sum := p.outcomes(), 0.0
	for _, x := range outcomes {
		for _, y := range outcomes {
			a, aRival := differenceWeights(x.a, y.a)
			b, bRival := differenceWeights(x.b, y.b)
			sum += x.weight * y.weight * bivariateNormal(p.a.Skew*(a-aRival), p.b.Skew*(b-bRival), p.rho*(a*b+aRival*bRival))
		}
	}
	return 4*sum - 1
}

// spearman is 12 P(T₁ > T₁′, T₂ > T₂″) − 3, where the rivals are independent of all else.
func (p tPair) spearman() float64 {
	if p.plain() {
		return correlation.Spearman(p.a.DF)(p.rho)
	}
	scores, weights := correlation.NormalGrid(0.5, 4.6)
	aRivals, bRivals := make([]float64, len(scores)), make([]float64, len(scores))
	for i, z := range scores {
		aRivals[i], bRivals[i] = p.a.logSAt(z), p.b.logSAt(z)
	}
	sum := 0.0
	for _, x := range p.outcomes() {
		for i := range scores {
			a, aRival := differenceWeights(x.a, aRivals[i])
			for j := range scores {
				b, bRival := differenceWeights(x.b, bRivals[j])
				sum += x.weight * weights[i] * weights[j] * bivariateNormal(p.a.Skew*(a-aRival), p.b.Skew*(b-bRival), p.rho*a*b)
			}
		}
	}
	return 12*sum - 3
}

func (p tPair) tails() Tails {
	if p.link < 1 {
		return Tails{} // extremes need a tiny V, and V are joined by a Gaussian copula
	}
	corner := func(first, second float64) float64 {
		a, b := Shape{p.a.DF, first * p.a.Skew}, Shape{p.b.DF, second * p.b.Skew}
		rho := first * second * p.rho
		if p.plain() {
			return 2 * special.StudentCDF(-math.Sqrt((a.DF+1)*(1-rho)/(1+rho)), a.DF+1)
		}
		if a == b && rho == 1 {
			return 1
		}
		return upperTailTerm(a, b, rho) + upperTailTerm(b, a, rho)
	}
	return Tails{Lower: corner(-1, -1), Upper: corner(1, 1), LowHigh: corner(-1, 1), HighLow: corner(1, -1)}
}

// upperTailTerm is one of the two terms of the upper tail coefficient.
// As q → 0, a risk is
// among its highest q when V < q X, where X is (Z + skew)₊^df over its mean. So the
// coefficient is E min(X₁, X₂) = E[X₁; X₁ < X₂] + E[X₂; X₂ < X₁].
func upperTailTerm(a, b Shape, rho float64) float64 {
	logMeanA, meanOverA := a.tilted()
	logMeanB, _ := b.tilted()
	return meanOverA(func(x float64) float64 {
		even := math.Exp((a.DF*math.Log(x) - logMeanA + logMeanB) / b.DF) // the Z₂ + skew that makes X₂ = X₁
		return special.NormalCDF((b.Skew + rho*(x-a.Skew) - even) / max(math.Sqrt(1-rho*rho), 1e-12))
	})
}

// tilted returns log E x₊^df for x = Z + skew, up to a constant, and the mean of a
// function of x under the weight x₊^df.
func (s Shape) tilted() (logMean float64, mean func(func(x float64) float64) float64) {
	mode := modeOf(s.DF, s.Skew)
	integral := func(f func(float64) float64) float64 {
		return numeric.Integral(func(x float64) float64 {
			return f(x) * math.Exp(s.DF*math.Log(x/mode)-(x-mode)*(x+mode-2*s.Skew)/2)
		}, 1e-9, max(0, mode-10), mode, mode+10)
	}
	mass := integral(func(float64) float64 { return 1 })
	logMean = math.Log(mass) + s.DF*math.Log(mode) - (mode-s.Skew)*(mode-s.Skew)/2
	return logMean, func(f func(float64) float64) float64 { return integral(f) / mass }
}

func (p tPair) cdf(u, v float64) float64 {
	first, second := p.a.at(special.NormalQuantile(u)), p.b.at(special.NormalQuantile(v))
	both := func(x, y float64) float64 {
		return bivariateNormal(numeratorOf(first, p.a.logSAt(x))-p.a.Skew, numeratorOf(second, p.b.logSAt(y))-p.b.Skew, p.rho)
	}
	// A rare event may come from an equally rare V.
	rarest := special.NormalQuantile(min(u, v, 0.5))
	return numeric.Integral(func(x float64) float64 {
		if math.Abs(p.link) == 1 {
			return special.NormalDensity(x) * both(x, p.link*x)
		}
		return special.NormalDensity(x) * numeric.Integral(func(y float64) float64 {
			return special.NormalDensity(y) * both(x, p.link*x+math.Sqrt(1-p.link*p.link)*y)
		}, 1e-7, rarest-7, 0, 7)
	}, 1e-8, rarest-7, rarest, 0, 7)
}
