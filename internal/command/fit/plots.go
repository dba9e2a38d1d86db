package fit

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/plotter"

	"github.com/riskagg/aggregate/internal/command/fit/annual"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// observation is a value with the observed chance of a larger one, and the mean excess of those.
type observation struct {
	x, above, excess float64
}

// observe returns some of a sample's exact values: all of those at either end, and ever fewer towards the middle.
func observe(s margin.Sample) []observation {
	survival, n := s.Survival(), len(s.Exact)
	var seen []observation
	area, next := 0.0, n-1 // the area is that under the survival function, from a value to the largest
	for i := n - 1; i >= 0; i-- {
		if i < n-1 {
			area += survival[i] * (s.Exact[i+1] - s.Exact[i])
		}
		if i != next {
			continue
		}
		before := 1.0
		if i > 0 {
			before = survival[i-1]
		}
		seen = append(seen, observation{s.Exact[i], (before + survival[i]) / 2, area / survival[i]})
		next -= 1 + min((n-1-i)/25, i/4)
	}
	slices.Reverse(seen)
	return seen
}

// short writes the amount at a tick.
func short(x float64) string {
	switch size := math.Abs(x); {
	case size < 1e3 || size >= 1e15:
		return text.Number(x)
	case size < 1e6:
		return text.Number(x/1e3) + "k"
	case size < 1e9:
		return text.Number(x/1e6) + "m"
	}
	return text.Number(x/1e9) + "bn"
}

// plots draws a risk's best fit against its values, zeros aside.
func (r risk) plots() []chart.Panel {
	best := r.best()
	seen := observe(best.Sample)
	least, greatest := seen[0].x, seen[len(seen)-1].x
	inLogs := least > 0 && greatest > 20*least
	amounts := func(label string) chart.Axis { return chart.Axis{Label: label, Log: inLogs, Format: short} }

	quantiles := chart.Panel{
		Description: "QQ plot: in a good fit the dots follow the line.", X: amounts("fitted quantile"), Y: amounts("observed"),
		Lines: []chart.Line{{Ink: chart.Warm, XYs: plotter.XYs{{X: least, Y: least}, {X: greatest, Y: greatest}}}},
	}
	tail := chart.Panel{
		Description: "Tail: the chance of a larger value, observed and fitted.",
		X:           amounts("amount"), Y: chart.Axis{Label: "chance of more", Log: true, Format: text.Level},
	}
	excess := chart.Panel{
		Description: "Mean excess: for a Pareto tail it is a straight line.",
		X:           chart.Axis{Label: "amount", Format: short}, Y: chart.Axis{Label: "mean excess", Format: short},
	}
	body := withoutZeros(best)
	// Censored losses are known only as far as the largest exact one, so both mean excesses stop there.
	top, fitted := math.Inf(1), chart.Line{Ink: chart.Warm}
	if len(best.Sample.Censored) > 0 {
		top, excess.Description = greatest, "Mean excess over an amount, up to the largest uncensored value."
	}
	const fewestAbove = 4 // a mean of fewer is mostly noise
	for i, o := range seen {
		if x := body.VaR(1 - o.above); x > 0 || !inLogs {
			quantiles.Dots = append(quantiles.Dots, plotter.XY{X: x, Y: o.x})
		}
		tail.Dots = append(tail.Dots, plotter.XY{X: o.x, Y: o.above})
		if i < len(seen)-fewestAbove && o.x < greatest {
			excess.Dots = append(excess.Dots, plotter.XY{X: o.x, Y: o.excess})
			if y := meanExcess(body, o.x, top); y >= 0 && !math.IsInf(y, 0) {
				fitted.XYs = append(fitted.XYs, plotter.XY{X: o.x, Y: y})
			}
		}
	}
	excess.Lines = []chart.Line{fitted}
	for i, fit := range r.Fits {
		line := chart.Line{Ink: chart.Warm, XYs: tailLine(withoutZeros(fit), least, greatest, inLogs, seen[len(seen)-1].above/10)}
		if i > 0 {
			if fit.AIC() > best.AIC()+plausible {
				continue
			}
			line.Ink, tail.Description = chart.Grey, "Tail: the chance of a larger value. Grey lines are other plausible families."
		}
		tail.Lines = append(tail.Lines, line)
	}
	return []chart.Panel{quantiles, tail, excess}
}

// withoutZeros returns a fit's distribution without any mass of zeros.
func withoutZeros(fit *margin.Fit) *marginals.Loss {
	if fit.Zeros == 0 {
		return fit.Loss
	}
	spec := fit.Spec
	spec.Numbers = maps.Clone(spec.Numbers)
	delete(spec.Numbers, "zero_probability")
	loss, err := margin.LossOf(spec)
	if err != nil {
		panic(err) // the fit was measured in this form
	}
	return loss
}

// meanExcess is that of a loss, held to at most top, over an amount.
func meanExcess(loss *marginals.Loss, amount, top float64) float64 {
	chance, mean, _ := loss.Between(amount, top)
	sum := chance * (mean - amount)
	if !math.IsInf(top, 1) {
		sum += loss.Above(top) * (top - amount)
	}
	return sum / loss.Above(amount)
}

// tailLine follows the chance of a larger loss somewhat past the largest that was seen, or until it is below rarest.
func tailLine(loss *marginals.Loss, least, greatest float64, inLogs bool, rarest float64) (line plotter.XYs) {
	const points, reach = 80, 1.15
	for i := range points + 1 {
		share := reach * float64(i) / points
		x := least + share*(greatest-least)
		if inLogs {
			x = least * math.Pow(greatest/least, share)
		}
		if above := loss.Above(x); above >= rarest {
			line = append(line, plotter.XY{X: x, Y: above})
		}
	}
	return line
}

// countPlot draws a cell's count in each period against the range that the fitted frequency gives it.
func (m *Model) countPlot(r risk) chart.Panel {
	c := m.calendar
	year := func(x float64) string {
		if x != math.Floor(x) {
			return ""
		}
		return strconv.Itoa(int(x))
	}
	p := chart.Panel{
		Description: "Counts by period: 95% should lie within the bars.",
		X:           chart.Axis{Label: string(c.Period), Format: year}, Y: chart.Axis{Label: "losses", Format: short}, FromZero: true,
	}
	for i, exposure := range c.exposures {
		x, count := float64(c.number(c.from)+i)*c.length(), annual.CountOver(r.rates[0].Loss, exposure)
		p.Dots, p.Ranges = append(p.Dots, plotter.XY{X: x, Y: r.counts[i]}), append(p.Ranges, chart.Range{X: x, Low: count.VaR(0.025), High: count.VaR(0.975)})
	}
	return p
}

// thresholdPlot draws xi against the threshold.
func (r risk) thresholdPlot() chart.Panel {
	p := chart.Panel{
		Description: "The tail's xi above each threshold, with its 95% interval: it should be level from the splice on.",
		X:           chart.Axis{Label: "threshold", Log: true, Format: short}, Y: chart.Axis{Label: "xi"},
	}
	for _, t := range r.Thresholds {
		xi := t.Parameters[0]
		p.Dots, p.Ranges = append(p.Dots, plotter.XY{X: t.At, Y: xi.Value}), append(p.Ranges, chart.Range{X: t.At, Low: xi.Value - 1.96*xi.Error, High: xi.Value + 1.96*xi.Error})
	}
	if splice := r.best().Splice; splice != nil && len(p.Dots) > 0 {
		xi := splice.Tail.Parameters[0].Value
		p.Lines = []chart.Line{{Ink: chart.Warm, XYs: plotter.XYs{{X: splice.At, Y: xi}, {X: max(splice.At, p.Dots[len(p.Dots)-1].X), Y: xi}}}}
	}
	return p
}
