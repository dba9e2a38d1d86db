package job

import (
	"errors"
	"math"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/marginals"
)

// matchPearson finds the parameters under which the risks have the target correlations.
func (b *copulaBuilder) matchPearson(target [][]float64) [][]float64 {
	if b.job.lacksLosses() {
		return nil
	}
	at, before := b.written.Place("pearson"), b.r.Failures()
	values := make([]func(float64) float64, len(target))
	flips := b.job.flips(b.written.Between == "losses")
	for i, risk := range b.job.Risks {
		unweighted, err := marginals.NewLoss(risk.Loss.Marginal(), 1)
		if err != nil {
			b.r.Add(at, err)
		} else if b.job.file.Risks[i].Table != nil {
			b.r.Fail(at, "pearson is matched to each risk's loss at its own score, and %s is a catastrophe table, whose score picks a year; use rho, tau or spearman", doc.Quote(risk.Name))
		} else if sd := unweighted.SD(); sd > 0 && !math.IsInf(sd, 0) {
			values[i] = rising(unweighted, flips[i])
		} else {
			b.r.Fail(at, "%s has no finite variance above 0, and so no Pearson correlation; use tau or spearman", doc.Quote(risk.Name))
		}
	}
	if b.r.Failures() > before {
		return nil
	}
	rho, err := correlation.FromPearson(target, values, b.df())
	if err == nil {
		return rho
	}
	for _, err := range unjoin(err) {
		if e, ok := errors.AsType[*correlation.Unattainable](err); ok {
			b.r.Fail(at, "for %s and %s, %v", doc.Quote(b.job.Risks[e.I].Name), doc.Quote(b.job.Risks[e.J].Name), e)
		} else {
			b.r.Fail(at, "%v", err)
		}
	}
	return nil
}

// rising returns a risk's value against the copula's own score, signed so that
// it rises. A Pearson correlation then has the sign that rho would have.
func rising(value *marginals.Loss, flipped bool) func(score float64) float64 {
	turn, sign := 1.0, 1.0
	if flipped {
		turn = -1
	}
	if value.Falls() != flipped {
		sign = -1
	}
	return func(score float64) float64 { return sign * value.At(turn*score) }
}
