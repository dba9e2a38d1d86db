// Package archimedean defines the generators of the Archimedean copulas, for
// both drawing from them and fitting them.
//
// Such a copula in d dimensions, and its density, are
//
//	C(u) = ψ(Σ φ(uᵢ)),  c(u) = |ψ⁽ᵈ⁾(Σ φ(uᵢ))| Π |φ′(uᵢ)|,
//
// where ψ is the generator and φ its inverse. Strong dependence takes φ past the
// range of a float, so its values are only ever passed as logarithms.
package archimedean

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/numeric"
)

// Generator is a family's ψ at one theta.
type Generator interface {
	// Psi returns ψ(s) and 1 − ψ(s). The smaller of the two is accurate.
	Psi(logS float64) (below, above float64)
	// LogPhi returns log φ(u).
	LogPhi(u Probability) float64
	// LogPhiSlope returns log |φ′(u)|.
	LogPhiSlope(u Probability) float64
	// LogDerivative returns the function from log s to log |ψ⁽ᵈ⁾(s)|.
	LogDerivative(d int) func(logS float64) float64
}

// Probability holds u and 1 − u with their logarithms, so that neither end loses its digits.
type Probability struct {
	Below, Above       float64
	LogBelow, LogAbove float64
}

// ProbabilityOf returns the Probability of u.
func ProbabilityOf(u float64) Probability { return Probability{u, 1 - u, math.Log(u), math.Log1p(-u)} }

// Complement returns the Probability of 1 − u.
func (p Probability) Complement() Probability {
	return Probability{p.Above, p.Below, p.LogAbove, p.LogBelow}
}

// NegligibleLog is the log of a number that changes nothing when added to 1.
const NegligibleLog = -37

// LogExponential is log(−log(1 − p)): the log of the exponential distribution's quantile at p.
func LogExponential(logP float64) float64 {
	if logP < NegligibleLog {
		return logP
	}
	return math.Log(-numeric.Log1mExp(logP))
}

// logExponentialCDF inverts LogExponential.
func logExponentialCDF(logX float64) float64 {
	if logX < NegligibleLog {
		return logX
	}
	return numeric.Log1mExp(-math.Exp(logX))
}

// expAndComplement returns eˣ and 1 − eˣ.
func expAndComplement(x float64) (p, complement float64) { return math.Exp(x), -math.Expm1(x) }
