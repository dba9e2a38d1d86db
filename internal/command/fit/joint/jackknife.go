package joint

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/parallel"
)

const (
	// jackknifeGroups gives a standard error to within about 16% of itself.
	jackknifeGroups = 20
	// A larger sample is represented by so many of its rows, since the error falls with the root of their number.
	jackknifeRows = 2000
	// Past so many columns the refits would take longer than all the rest.
	jackknifeColumns = 30
	// A censored likelihood is a sum over pairs, and each of its terms costs more.
	jackknifeCensored = 4
)

// StandardError is that of a fit's df or theta, or NaN if there is none. The curvature of the likelihood would
// take the marginals as known, and can be several times too small. So this is a grouped jackknife:
// the copula is fitted again without each group of rows in turn, from their new ranks.
func StandardError(ctx context.Context, s *Sample, r Request, fit *Fit, progress func(done, total int)) (float64, error) {
	n, d := s.size()
	if fit.Family == Gaussian || fit.limit != "" || d > jackknifeColumns || d > jackknifeCensored && s.Censors(r.Method) || n < 2*jackknifeGroups {
		return math.NaN(), nil
	}
	rows := rand.New(rand.NewPCG(1, 2)).Perm(n)[:min(n, jackknifeRows)] // at random, because files are often sorted
	estimates := make([]float64, jackknifeGroups)
	err := parallel.Each(ctx, jackknifeGroups, progress, func(group int) {
		kept := slices.Concat(rows[:group*len(rows)/jackknifeGroups], rows[(group+1)*len(rows)/jackknifeGroups:])
		slices.Sort(kept)
		ranks, scores := make([]*rank.Ranks, d), make([][]float64, d)
		for j := range ranks {
			ranks[j] = s.Ranks[j].Subset(kept)
			scores[j] = ranks[j].Scores()
		}
		switch again, err := estimateCopula(ctx, NewSample(ranks, scores), fit.Name, r); {
		case err != nil:
			estimates[group] = math.NaN()
		case fit.Family == T:
			estimates[group] = fit.DF * fit.DF / again.DF // the error of 1/df is the more nearly normal
		default:
			estimates[group] = again.Theta
		}
	})
	variance := (jackknifeGroups - 1) * stat.PopVariance(estimates, nil) * float64(len(rows)) / float64(n)
	if !(variance > 0) {
		return math.NaN(), err
	}
	return math.Sqrt(variance), err
}
