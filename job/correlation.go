package job

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/riskagg/aggregate/copula"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/text"
)

// correlated gives a Gaussian or t copula the parameters that its correlation stands for.
func (b *copulaBuilder) correlated() (copula.Structure, error) {
	d, names := b.written, b.job.file.RiskNames()
	convert := func(rho float64) float64 { return rho }
	switch d.Key {
	case "tau":
		convert = correlation.FromTau
	case "spearman":
		convert = correlation.FromSpearman(b.df())
	case "pearson":
		if len(names) > correlation.MaxPearson {
			return nil, &copula.Error{Key: d.Key, Text: fmt.Sprintf("pearson is matched for up to %d risks, and the job has %d; use rho, tau or spearman", correlation.MaxPearson, len(names))}
		}
	}
	if x, ok := d.Correlation.Uniform(); ok && d.Key != "pearson" {
		structure, err := copula.NewExchangeable(len(names), convert(x))
		if _, indefinite := errors.AsType[*correlation.Indefinite](err); !indefinite {
			return structure, err
		}
		if len(names) > correlation.MaxRepaired {
			return nil, fmt.Errorf("%w; `repair: nearest` is limited to %d risks", err, correlation.MaxRepaired)
		}
	}

	given, _ := d.Correlation.Matrix(names)
	rho := given
	if d.Key == "pearson" {
		rho = b.matchPearson(given)
	} else if d.Key != "rho" {
		rho = correlation.Filled(len(names), func(i, j int) float64 { return convert(given[i][j]) })
	}
	if rho == nil {
		return nil, nil
	}
	structure, err := copula.NewMatrix(rho)
	if indefinite, ok := errors.AsType[*correlation.Indefinite](err); ok {
		if rho = b.mend(d.Key, indefinite, given, rho, names); rho == nil {
			return nil, nil
		}
		b.rejoinObligors(given, rho)
		return copula.NewMatrix(rho)
	}
	return structure, err
}

// rejoinObligors gives risks that share a score their correlation of 1 again, which a repair keeps only to rounding.
func (b *copulaBuilder) rejoinObligors(given, repaired [][]float64) {
	first := map[string]int{}
	for i, risk := range b.job.file.Risks {
		k, seen := first[risk.Obligor]
		if !seen {
			first[risk.Obligor] = i
		} else if risk.Obligor != "" && given[i][k] == 1 && math.Abs(repaired[i][k]-1) < 1e-6 {
			repaired[i][k], repaired[k][i] = 1, 1
		}
	}
}

func (b *copulaBuilder) df() float64 {
	if b.written.Copula == "t" {
		return b.written.DF
	}
	return math.Inf(1)
}

// mend returns the valid matrix nearest to rho if the job asks for it or the fault is only rounding, and otherwise refuses rho.
// given is the matrix as it was written, before any conversion.
func (b *copulaBuilder) mend(key string, fault *correlation.Indefinite, given, rho [][]float64, names []string) [][]float64 {
	at, cause := b.written.Place(key), fault.Error()
	if converted := key != "rho" && key != "driver_rho"; converted && correlation.Check(given) == nil {
		cause = fmt.Sprintf("the %s matrix is valid as given, but once converted to the %s copula's rho %s", key, b.written.Copula, cause)
	} else if converted {
		cause = fmt.Sprintf("the %s matrix is not valid, and converted to the %s copula's rho %s", key, b.written.Copula, cause)
	}
	// Rounding n rows to single precision moves an eigenvalue by about sqrt(n) steps of 1e-7,
	// which takes a singular matrix, such as one estimated from a short history, below zero.
	rounded := -fault.Smallest <= 2e-7*math.Sqrt(float64(len(rho))) && len(rho) <= correlation.MaxRepaired
	if rounded && b.written.Repair == "" {
		cause += ", which is within the rounding of single precision"
	} else if b.written.Repair == "" {
		b.r.Fail(at, "%s; correct it, or add `repair: nearest` to the dependence to use the nearest valid matrix (of up to %d rows)", cause, correlation.MaxRepaired)
		return nil
	}
	nearest, err := correlation.Nearest(rho)
	if err != nil {
		b.r.Fail(at, "%s, and cannot be repaired: %v", cause, err)
		return nil
	}
	b.repair = &Repair{SmallestEigenvalue: nearest.Smallest, Distance: nearest.Distance}
	var changes []string
	for _, c := range nearest.Changes {
		b.repair.Largest = append(b.repair.Largest, Change{A: names[c.I], B: names[c.J], From: c.From, To: c.To})
		changes = append(changes, fmt.Sprintf("%s and %s from %.4g to %.4g", doc.Quote(names[c.I]), doc.Quote(names[c.J]), c.From, c.To))
	}
	b.r.Warn(at, "%s; repaired to the nearest valid matrix, at distance %s; the largest changes are %s",
		cause, text.Amount(nearest.Distance), strings.Join(changes[:min(len(changes), 3)], ", "))
	return nearest.Matrix
}
