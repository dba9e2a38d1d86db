package treaty

import (
	"math"

	"github.com/riskagg/aggregate/internal/engine/occurrence"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

// balances holds amounts in a block of years, at each level of detail that a treaty can look at.
// An account is a risk that has occurrences or is under a treaty.
type balances struct {
	annual   [][]float64 // by account
	parts    [][]float64 // by model, as its Years lists them
	unlisted [][]float64 // by model, as its Years has it
}

// shapeLike gives b room for the amounts of other. Where copying is not set, they are 0.
func (b *balances) shapeLike(other *balances, copying bool) {
	for _, pair := range [...]struct{ to, from *[][]float64 }{{&b.annual, &other.annual}, {&b.parts, &other.parts}, {&b.unlisted, &other.unlisted}} {
		if *pair.to == nil {
			*pair.to = make([][]float64, len(*pair.from))
		}
		for i, amounts := range *pair.from {
			if copying {
				(*pair.to)[i] = append((*pair.to)[i][:0], amounts...)
			} else {
				(*pair.to)[i] = append((*pair.to)[i][:0], make([]float64, len(amounts))...)
			}
		}
	}
}

// add adds balances of the same shape.
func (b *balances) add(other *balances) {
	for _, pair := range [...]struct{ to, from [][]float64 }{{b.annual, other.annual}, {b.parts, other.parts}, {b.unlisted, other.unlisted}} {
		for i, amounts := range pair.to {
			kernel.Add(amounts, amounts, pair.from[i])
		}
	}
}

// cover is a treaty with the places of the losses that it acts on.
type cover struct {
	*job.Treaty
	index    int // among the job's treaties
	accounts []int
	models   []coveredModel
}

// coveredModel is a model with at least one risk under a treaty.
type coveredModel struct {
	model    int
	accounts []int // for each of its risks; −1 for those that are not covered
}

// hit is what one part of an occurrence put into a treaty's X.
type hit struct {
	amount               float64
	model, part, account int32
	draw                 int16
}

// ledger takes a block of years through the treaties. Each goroutine needs its own.
type ledger struct {
	parts [][]occurrence.Part // by model

	net      balances // gross at first
	seen     balances // a copy of net, for a tower whose treaties must not see each other
	premiums balances // for reinstatements, held back until all treaties have acted

	outcomes []outcome // by treaty

	// These are of the treaty in hand. Its recovery and premium are spread as a rate on what each loss has of the base.
	x, base, rate, scratch []float64
	hits                   []hit
}

func newLedger(accounts, models, treaties int) *ledger {
	columns := kernel.NewColumns(4)
	l := &ledger{
		parts: make([][]occurrence.Part, models),
		net:   balances{make([][]float64, accounts), make([][]float64, models), make([][]float64, models)},
		x:     columns.At(0), base: columns.At(1), rate: columns.At(2), scratch: columns.At(3),
	}
	for range treaties {
		l.outcomes = append(l.outcomes, newOutcome())
	}
	return l
}

// apply turns the balances from gross to net. The treaties of a tier see the same losses.
func (l *ledger) apply(tiers [][]cover) {
	paid := false
	for _, tier := range tiers {
		seen := &l.net
		if len(tier) > 1 {
			seen = &l.seen
			seen.shapeLike(&l.net, true)
		}
		for i := range tier {
			c := &tier[i]
			if c.PerOccurrence {
				l.sumOccurrences(c, seen)
			} else {
				l.sumYear(c, seen)
			}
			o := l.outcomes[c.index]
			o.settle(c.Treaty, l.x, l.scratch)
			if c.ReinstatementNode != "" {
				if !paid {
					l.premiums.shapeLike(&l.net, false)
					paid = true
				}
				l.spread(c, &l.premiums, seen, o.premium, 1)
			}
			l.spread(c, &l.net, seen, o.recovery, -1)
		}
	}
	if paid {
		l.net.add(&l.premiums)
	}
}

// sumOccurrences works out X for a treaty per occurrence, and lists what each part put into it. X is also the base.
func (l *ledger) sumOccurrences(c *cover, seen *balances) {
	clear(l.x)
	l.hits = l.hits[:0]
	for _, m := range c.models {
		parts, losses := l.parts[m.model], seen.parts[m.model]
		first, loss, withoutGains := 0, 0.0, 0.0
		for i, p := range parts {
			if m.accounts[p.Risk] >= 0 {
				if loss += losses[i]; losses[i] > 0 {
					withoutGains += losses[i]
				}
			}
			if !p.Last {
				continue
			}
			if loss > c.Attach {
				amount := min(loss-c.Attach, c.Limit)
				l.x[p.Draw] += amount
				for k := first; k <= i; k++ {
					if account := m.accounts[parts[k].Risk]; account >= 0 && losses[k] > 0 {
						l.hits = append(l.hits, hit{amount * (losses[k] / withoutGains), int32(m.model), int32(k), int32(account), p.Draw})
					}
				}
			}
			first, loss, withoutGains = i+1, 0, 0
		}
	}
	copy(l.base, l.x)
}

// sumYear works out X for a treaty on the year's loss. The base is the sum of the risks' losses, with gains as 0.
func (l *ledger) sumYear(c *cover, seen *balances) {
	clear(l.x)
	clear(l.base)
	for _, account := range c.accounts {
		kernel.Add(l.x, l.x, seen.annual[account])
		kernel.Clamp(l.scratch, seen.annual[account], 0, math.Inf(1))
		kernel.Add(l.base, l.base, l.scratch)
	}
	excess(l.x, l.x, c.Attach, c.Limit)
}

// spread adds sign × amounts to some balances, in proportion to what each loss has of the base.
func (l *ledger) spread(c *cover, to, seen *balances, amounts []float64, sign float64) {
	// Where the base is 0, so is the amount.
	kernel.Clamp(l.scratch, l.base, math.SmallestNonzeroFloat64, math.Inf(1))
	for i, base := range l.scratch {
		l.rate[i] = sign * amounts[i] / base
	}
	if c.PerOccurrence {
		l.spreadOverHits(to)
	} else {
		l.spreadOverYear(c, to, seen)
	}
}

func (l *ledger) spreadOverHits(to *balances) {
	for _, h := range l.hits {
		change := l.rate[h.draw] * h.amount
		to.parts[h.model][h.part] += change
		annual := &to.annual[h.account][h.draw]
		// A year whose claims are all recovered must come to 0, though they were added up in another order.
		if *annual += change; math.Abs(*annual) < -change*roundingShare {
			*annual = 0
		}
	}
}

// spreadOverYear changes each risk's loss, and each of its occurrences, by the same share.
func (l *ledger) spreadOverYear(c *cover, to, seen *balances) {
	change := func(to, seen []float64) {
		kernel.Clamp(l.scratch, seen, 0, math.Inf(1))
		kernel.Mul(l.scratch, l.scratch, l.rate)
		kernel.Add(to, to, l.scratch)
	}
	for _, account := range c.accounts {
		change(to.annual[account], seen.annual[account])
	}
	for _, m := range c.models {
		if len(seen.unlisted[m.model]) > 0 {
			change(to.unlisted[m.model], seen.unlisted[m.model])
		}
		amounts, losses := to.parts[m.model], seen.parts[m.model]
		for i, p := range l.parts[m.model] {
			if m.accounts[p.Risk] >= 0 && losses[i] > 0 {
				amounts[i] += float64(losses[i] * l.rate[p.Draw])
			}
		}
	}
}
