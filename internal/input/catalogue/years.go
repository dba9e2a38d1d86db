package catalogue

import (
	"maps"
	"math"
	"slices"
	"strconv"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/text"
)

// MaxYears bounds a table's years, and its samples.
const MaxYears = 1_000_000_000

// weightSlack is how far weights may be from adding up to 1 through rounding.
// Oasis prints six decimals, so each of 30,000 years has 0.000033, which is 1% short.
const weightSlack = 0.02

// whole reads a cell that must be a whole number.
func (rd *reader) whole(row int, name string) int32 {
	col := rd.columns[name]
	x, err := rd.file.Number(row, col)
	if err != nil {
		rd.r.Add(rd.keys.At, err)
	} else if x != math.Trunc(x) || math.Abs(x) > MaxYears {
		rd.failAt(row, col, "the %s is %s; it must be a whole number, at most %s", name, rd.file.Text(row, col), text.Count(MaxYears))
		return 0
	}
	return int32(x)
}

// yearOf reads a row's year.
func (rd *reader) yearOf(row int) int32 {
	year, years := rd.whole(row, "year"), rd.table.Years
	if year < 0 {
		rd.failAt(row, rd.columns["year"], "the year is %d; years count from 1, or from 0", year)
	} else if years > 0 && int(year) > years {
		rd.failAt(row, rd.columns["year"], "year %d is beyond the table's %s; they count from 1, or from 0", year, text.Counted(years, "year"))
	}
	return year
}

// readWeights settles the probability of each year. It goes through the whole
// file, so that risks which choose different rows of it agree.
func (rd *reader) readWeights() {
	t, before := rd.table, rd.r.Failures()
	t.Years = int(rd.keys.Years)
	hasPeriodWeight := rd.has("weight") && plain(rd.file.Header[rd.columns["weight"]]) == plain(oasisWeight)
	if t.Years == 0 && !hasPeriodWeight {
		rd.r.Fail(rd.keys.At, "the key years is missing: years without a loss have no row, so %s cannot tell how many were simulated", rd.file.Name)
		return
	}
	if !rd.has("weight") {
		return
	}
	t.weights = map[int32]float64{}
	for row := 0; row < rd.file.Rows() && !rd.r.Full(); row++ {
		year, weight := rd.yearOf(row), rd.amount(row, "weight")
		if earlier, known := t.weights[year]; known && earlier != weight {
			rd.failAt(row, rd.columns["weight"], "year %d has the weight %v here, and %v on an earlier line; a year has one weight", year, weight, earlier)
		}
		t.weights[year] = weight
	}
	if rd.r.Failures() == before {
		rd.settleWeights()
	}
}

// settleWeights drops weights that are all equal, and finds what the others are shares of.
func (rd *reader) settleWeights() {
	t := rd.table
	var sum float64
	least, most := math.Inf(1), 0.0
	for _, year := range slices.Sorted(maps.Keys(t.weights)) {
		weight := t.weights[year]
		sum, least, most = sum+weight, min(least, weight), max(most, weight)
	}
	implied := 1 / most
	switch equal := least == most; {
	case sum == 0:
		rd.r.Fail(rd, "every year has the weight 0")
	case equal && t.Years == 0 && (math.Abs(implied-math.Round(implied)) > 1e-9*implied || implied > MaxYears):
		rd.r.Fail(rd.keys.At, "the key years is missing: every year of %s has the weight %v, which is rounded, and means about %s years", rd.file.Name, most, text.Number(implied))
	case equal && t.Years == 0:
		t.Years, t.weights = int(math.Round(implied)), nil
	// A weight of six decimals is off by up to 5e-7. One of 1 is a plain count.
	case equal && (math.Abs(most-1/float64(t.Years)) <= 5e-7+weightSlack*most || most == 1 || len(t.weights) == t.Years):
		t.weights = nil
	case equal:
		rd.r.Fail(rd.keys.At.Get("years"), "every year of %s has the weight %v, which means %s years, not %s", rd.file.Name, most, text.Number(implied), text.Count(t.Years))
	case len(t.weights) == t.Years:
		t.wholeWeight = sum
	case sum > 1+weightSlack:
		rd.r.Fail(rd, "the weights of the years add up to %s; they must be probabilities, unless each of the years has a row", text.Number(sum))
	default:
		t.wholeWeight = max(sum, 1) // the rest belongs to the years without a row
	}
}

// chosenSamples returns the sample ids that where names, if it does. They then stand for all the samples.
func (rd *reader) chosenSamples() (ids []float64) {
	for _, e := range rd.keys.Where {
		if col, _ := rd.file.Column(e.Name); rd.has("sample") && col == rd.columns["sample"] {
			for _, value := range e.Value {
				id, _ := strconv.ParseFloat(value, 64)
				ids = append(ids, id)
			}
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// countSamples settles the number of samples: by default the largest id in the whole file.
func (rd *reader) countSamples() {
	t := rd.table
	t.Samples = int(rd.keys.Samples)
	switch chosen := rd.chosenSamples(); {
	case !rd.has("sample") && t.Samples > 1:
		rd.r.Fail(rd.keys.At.Get("samples"), "%s has no column of samples; say which it is with columns: {sample: HEADER}", rd.file.Name)
	case !rd.has("sample"):
		t.Samples = 1
	case chosen != nil && t.Samples != 0 && t.Samples != len(chosen):
		rd.r.Fail(rd.keys.At.Get("samples"), "where chooses %s; leave samples out", text.Counted(len(chosen), "sample"))
	case chosen != nil:
		t.Samples = len(chosen)
	case t.Samples == 0:
		for row := 0; row < rd.file.Rows() && !rd.r.Full(); row++ {
			t.Samples = max(t.Samples, int(rd.whole(row, "sample")))
		}
		if header := rd.file.Header[rd.columns["sample"]]; t.Samples == 0 {
			rd.r.Fail(rd, "no row is a sample, since every id under %s is below 1; to use Oasis's mean losses, add where: {%s: -1}", doc.Quote(header), doc.Spell(header))
		}
	}
}

// readYears reads the rows of a year table.
func (rd *reader) readYears() {
	t, before := rd.table, rd.r.Failures()
	t.rows = make([]row, 0, len(rd.chosen))
	chosenSamples, nameOf := rd.chosenSamples(), rd.occurrenceNamer()
	for _, chosen := range rd.chosen {
		i := int(chosen)
		r := row{sample: 1, line: int32(rd.file.Line(i))}
		if rd.has("sample") {
			r.sample = rd.whole(i, "sample")
		}
		if chosenSamples != nil {
			r.sample = int32(1 + slices.Index(chosenSamples, float64(r.sample)))
		}
		if r.sample < 1 {
			continue
		}
		if int(r.sample) > t.Samples {
			rd.failAt(i, rd.columns["sample"], "sample %d is beyond samples: %d", r.sample, t.Samples)
		}
		r.year, r.event, r.loss = rd.yearOf(i), nameOf(i), rd.amount(i, "loss")
		if t.rows = append(t.rows, r); rd.r.Full() {
			return
		}
	}
	if rd.r.Failures() > before {
		return
	}
	if len(t.rows) == 0 {
		rd.r.Fail(rd.keys.At, "none of the chosen rows of %s is a sample, since their ids are below 1", rd.file.Name)
		return
	}
	t.sortRows()
	if first, last := t.rows[0], t.rows[len(t.rows)-1]; t.Years > 0 && first.year == 0 && int(last.year) == t.Years {
		rd.r.Fail(line{rd, last.line}, "year %d is beyond the table's %s, which count from 0 on line %d", last.year, text.Counted(t.Years, "year"), first.line)
	}
	rd.warnOfCopies()
	t.addUpRepeats()
	t.keepWeightedYears()
}

// occurrenceNamer returns a function that names a row's event, alike for the rows of one occurrence.
func (rd *reader) occurrenceNamer() func(row int) string {
	if !rd.has("event") {
		// Each row is then an event, which risks share only if they read other columns of the same file.
		prefix := ""
		if rd.keys.Catalogue != "" {
			prefix = rd.file.SHA256[:min(len(rd.file.SHA256), 8)] + ":"
		}
		return func(row int) string { return prefix + strconv.Itoa(row+1) }
	}
	// In Oasis's tables an event can strike twice in a period, on different dates.
	date := []int{rd.find("Year"), rd.find("Month"), rd.find("Day")}
	if slices.Contains(date, -1) || rd.columns["year"] != rd.find("Period") {
		return rd.eventOf
	}
	return func(row int) string {
		return rd.eventOf(row) + "@" + rd.file.Text(row, date[0]) + "-" + rd.file.Text(row, date[1]) + "-" + rd.file.Text(row, date[2])
	}
}

// addUpRepeats makes one row of those of an occurrence, such as its losses by region.
func (t *Table) addUpRepeats() {
	kept := t.rows[:1]
	for _, r := range t.rows[1:] {
		if last := &kept[len(kept)-1]; compareEvents(last, &r) == 0 {
			last.loss += r.loss
		} else {
			kept = append(kept, r)
		}
	}
	t.rows = kept
}

// keepWeightedYears adds a row without a loss for each year that has only a weight, so that Write gives every weight.
func (t *Table) keepWeightedYears() {
	missing := maps.Clone(t.weights)
	for _, r := range t.rows {
		delete(missing, r.year)
	}
	for year := range missing {
		t.rows = append(t.rows, row{event: "0", year: year, sample: 1})
	}
	if len(missing) > 0 {
		t.sortRows()
	}
}
