package fit

import (
	"fmt"
	"slices"
	"time"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// Period is the stretch of the calendar by which losses are counted and totalled. The job is always for a year.
type Period string

// The periods.
const (
	Year    Period = "year"
	Quarter Period = "quarter"
	Month   Period = "month"
)

func (p Period) months() int { return map[Period]int{Year: 12, Quarter: 3, Month: 1}[p] }

// number counts the periods from the year 0 to the one that holds a date.
func (p Period) number(date time.Time) int {
	return (12*date.Year() + int(date.Month()) - 1) / p.months()
}

func (p Period) start(number int) time.Time {
	return time.Date(0, time.Month(1+number*p.months()), 1, 0, 0, 0, 0, time.UTC)
}

// calendar is the time over which losses were recorded, cut into periods.
type calendar struct {
	Period
	from, until time.Time // until is the day after the last
	// exposures are the periods' lengths in years. That of a part period is the part.
	exposures []float64
}

func days(from, until time.Time) float64 { return float64(until.Unix()-from.Unix()) / (24 * 60 * 60) }

// newCalendar takes the ends that are not given from the events, of which there must be some.
func newCalendar(events []dataset.Event, o Options) (calendar, error) {
	c, grain := calendar{Period: o.Period, from: o.From, until: o.To.AddDate(0, 0, 1)}, grainOf(events)
	if grain.months() > c.months() {
		return c, problem.Usage("--period %s needs finer dates: these give only the %s", c.Period, grain)
	}
	byDate := func(a, b dataset.Event) int { return a.Date.Compare(b.Date) }
	first, last := slices.MinFunc(events, byDate).Date, slices.MaxFunc(events, byDate).Date
	// The records are taken to cover whole years, unless the gap to the year's end should have had
	// more than three losses, which a Poisson count misses one time in twenty. Then they cover whole months.
	quietDays := 3 * days(first, last) / float64(len(events))
	if o.From.IsZero() {
		if c.from = Year.start(Year.number(first)); days(c.from, first) > quietDays {
			c.from = grain.start(grain.number(first))
		}
	}
	if o.To.IsZero() {
		if c.until = Year.start(Year.number(last) + 1); days(last, c.until) > quietDays {
			c.until = grain.start(grain.number(last) + 1)
		}
	}
	const mostYears = 1000
	if c.until.Year()-c.from.Year() > mostYears {
		return c, problem.Usage("the losses span %s, over %s years; mend the dates, or give --from and --to", c.span(), text.Count(mostYears))
	}
	for number := c.number(c.from); c.start(number).Before(c.until); number++ {
		start, end := c.start(number), c.start(number+1)
		covered := days(start, end) - max(days(start, c.from), 0) - max(days(c.until, end), 0)
		c.exposures = append(c.exposures, covered/days(start, end)*c.length())
	}
	return c, nil
}

// grainOf returns the period that the dates stand for, where all are the first or the last day of one. Otherwise it is Month.
func grainOf(events []dataset.Event) Period {
	for _, p := range []Period{Year, Quarter} {
		if !slices.ContainsFunc(events, func(e dataset.Event) bool {
			number := p.number(e.Date)
			return p.number(e.Date.AddDate(0, 0, -1)) == number && p.number(e.Date.AddDate(0, 0, 1)) == number
		}) {
			return p
		}
	}
	return Month
}

// length is that of a whole period, in years.
func (c calendar) length() float64 { return float64(c.months()) / 12 }

// index returns the place among the periods of the one that holds a date.
func (c calendar) index(date time.Time) int { return c.number(date) - c.number(c.from) }

func (c calendar) isWhole(index int) bool { return c.exposures[index] == c.length() }

func (c calendar) years() (sum float64) {
	for _, exposure := range c.exposures {
		sum += exposure
	}
	return sum
}

func (c calendar) span() string {
	return c.from.Format(time.DateOnly) + " to " + c.until.AddDate(0, 0, -1).Format(time.DateOnly)
}

func (c calendar) String() string {
	return fmt.Sprintf("%s (%s years)", c.span(), text.Fixed(c.years(), 2))
}
