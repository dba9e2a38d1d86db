package catalogue

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/problem"
)

// oasisWeight is the one header whose weights are known to be probabilities, so that they give the number of years.
const oasisWeight = "PeriodWeight"

// heading is one of our columns, with the headers under which RMS, Verisk and Oasis write it. The first that a file has counts.
type heading struct {
	name     string
	headers  []string
	required bool
}

func headingsOf(family string) []heading {
	loss := heading{"loss", []string{"loss", "PERSPVALUE", "MeanLoss"}, true}
	if family == EventTable {
		return []heading{
			{"event", []string{"event", "EventID"}, true},
			{"rate", []string{"rate", "EventRate"}, true},
			loss,
			{"sd", []string{"sd", "SDLoss"}, false},
			{"sd_independent", []string{"sd_independent", "STDDEVI"}, false},
			{"sd_correlated", []string{"sd_correlated", "STDDEVC"}, false},
			{"exposure", []string{"exposure", "EXPVALUE", "MaxLoss"}, false},
		}
	}
	return []heading{
		// Oasis has a Year as well, which is part of the event's date within its Period.
		{"year", []string{"Period", "PeriodID", "YearID", "year"}, true},
		loss,
		{"event", []string{"event", "EventID"}, false},
		{"sample", []string{"sample", "SampleId"}, false},
		{"weight", []string{"weight", oasisWeight}, false},
	}
}

// plain evens out the spellings of a header: EVENTID, EventId, event_id and Event ID are one.
func plain(header string) string {
	return strings.NewReplacer(" ", "", "_", "", "-", "").Replace(strings.ToLower(header))
}

// find returns the column with a header, or −1.
func (rd *reader) find(header string) int {
	return slices.IndexFunc(rd.file.Header, func(h string) bool { return plain(h) == plain(header) })
}

func (rd *reader) has(name string) bool {
	_, ok := rd.columns[name]
	return ok
}

func (rd *reader) uses(col int) bool {
	for _, used := range rd.columns {
		if used == col {
			return true
		}
	}
	return false
}

// Problem makes the reader the place of the file's header.
func (rd *reader) Problem(format string, args ...any) *problem.Problem {
	return problem.At(rd.file.Name, rd.file.HeaderLine, format, args...)
}

// matchColumns decides which header stands for each of our columns.
func (rd *reader) matchColumns() {
	headings, before := headingsOf(rd.keys.Family), rd.r.Failures()
	var names []string
	for _, h := range headings {
		names = append(names, h.name)
	}
	rd.columns = map[string]int{}
	for _, e := range rd.keys.Columns {
		switch col, err := rd.file.Column(e.Value); {
		case !slices.Contains(names, e.Name) && slices.Contains(names, e.Value):
			rd.r.Fail(e.At, "our name comes first and the table's header second; did you mean %s: %s?", e.Value, doc.Quote(e.Name))
		case !slices.Contains(names, e.Name):
			doc.UnknownKey(rd.r, e.At, names)
		case err != nil:
			rd.r.Fail(e.At, "%v", err)
		default:
			rd.columns[e.Name] = col
		}
	}
	if rd.r.Failures() > before {
		return
	}
	mappedWhole, mappedParts := rd.has("sd"), rd.has("sd_independent") || rd.has("sd_correlated")
	for _, h := range headings {
		for _, header := range h.headers {
			if col := rd.find(header); col >= 0 && !rd.has(h.name) && !rd.uses(col) {
				rd.columns[h.name] = col
			}
		}
		if h.name == "loss" && !rd.has(h.name) {
			rd.findLoss()
		} else if h.required && !rd.has(h.name) {
			rd.r.Fail(rd, "there is no column %s among %s; say which it is with columns: {%[1]s: HEADER}", h.name, doc.Listed(rd.file.Header))
		}
	}
	switch {
	case mappedWhole && mappedParts:
		rd.r.Fail(rd.keys.At.Get("columns"), "sd is the sum of sd_independent and sd_correlated; give it or them, not both")
	case mappedParts:
		delete(rd.columns, "sd")
	case rd.has("sd"):
		delete(rd.columns, "sd_independent")
		delete(rd.columns, "sd_correlated")
	}
}

// findLoss takes a header such as Verisk's GrossLoss, if there is only one of the kind.
func (rd *reader) findLoss() {
	var losses []string
	for col, header := range rd.file.Header {
		if strings.Contains(plain(header), "loss") && !rd.uses(col) && plain(header) != "sdloss" && plain(header) != "maxloss" {
			losses = append(losses, header)
		}
	}
	switch len(losses) {
	case 0:
		rd.r.Fail(rd, "there is no column loss among %s; say which it is with columns: {loss: HEADER}", doc.Listed(rd.file.Header))
	case 1:
		rd.columns["loss"] = rd.find(losses[0])
	default:
		rd.r.Fail(rd, "the table has several losses, %s; pick one, as in columns: {loss: %s}", doc.Listed(losses), doc.Spell(losses[0]))
	}
}

// chooseRows keeps the rows that meet every condition of where.
func (rd *reader) chooseRows() {
	rd.chosen = make([]int32, rd.file.Rows())
	for row := range rd.chosen {
		rd.chosen[row] = int32(row)
	}
	before := rd.r.Failures()
	for _, e := range rd.keys.Where {
		col, err := rd.file.Column(e.Name)
		if err != nil {
			rd.r.Fail(e.At, "%v", err)
			continue
		}
		// A column has few different cells, so each is judged once.
		kept, seen := map[string]bool{}, []string(nil)
		for row := range rd.file.Rows() {
			cell := rd.file.Text(row, col)
			if _, known := kept[cell]; !known {
				label, err := rd.file.Label(row, col)
				rd.r.Add(e.At, err)
				kept[cell], seen = slices.ContainsFunc(e.Value, func(value string) bool { return sameCell(label, value) }), append(seen, label)
			}
		}
		for _, value := range e.Value {
			if !slices.ContainsFunc(seen, func(cell string) bool { return sameCell(cell, value) }) {
				rd.r.Fail(e.At, "no row of %s has %s there; the column holds %s", rd.file.Name, doc.Quote(value), doc.Listed(seen))
			}
		}
		rd.warnOfNearMisses(e, seen)
		rd.chosen = slices.DeleteFunc(rd.chosen, func(row int32) bool { return !kept[rd.file.Text(int(row), col)] })
	}
	if len(rd.chosen) == 0 && rd.r.Failures() == before {
		rd.r.Fail(rd.keys.At.Get("where"), "no row of %s meets all of these conditions", rd.file.Name)
	}
}

// warnOfNearMisses finds cells that a condition leaves out, though they may be meant: empty ones, and other spellings of its values.
func (rd *reader) warnOfNearMisses(condition doc.Entry[[]string], cells []string) {
	for _, cell := range cells {
		if slices.ContainsFunc(condition.Value, func(value string) bool { return sameCell(cell, value) }) {
			continue
		}
		if cell == "" {
			rd.r.Warn(condition.At, "some rows of %s have an empty cell there, and are left out", rd.file.Name)
		} else if i := slices.IndexFunc(condition.Value, func(value string) bool { return spelledAlike(cell, value) }); i >= 0 {
			rd.r.Warn(condition.At, "the rows of %s with %+q are left out; if that is %s too, list both", rd.file.Name, cell, doc.Quote(condition.Value[i]))
			return
		}
	}
}

// markup matches the HTML tags and a terminal's colour codes that pasted text can bring along.
var markup = regexp.MustCompile(`<[^>]*>|&\w+;|\x1b\[[0-9;]*m`)

// spelledAlike reports whether two words have the same letters and digits. Numbers are never alike, since 1.0 is not 10.
func spelledAlike(a, b string) bool {
	bare := func(word string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, norm.NFKD.String(markup.ReplaceAllString(word, "")))
	}
	return strings.ContainsFunc(b, unicode.IsLetter) && bare(a) == bare(b)
}

// sameCell compares in any letter case, and numbers by their value.
func sameCell(cell, value string) bool {
	if strings.EqualFold(norm.NFC.String(cell), norm.NFC.String(value)) {
		return true
	}
	x, err := strconv.ParseFloat(cell, 64)
	y, otherErr := strconv.ParseFloat(value, 64)
	// Long codes that differ only in their last digits are one float.
	return err == nil && otherErr == nil && x == y && max(x, -x) < 1<<53
}

// refuseRepeatedViews finds a table that holds every loss once for each way of working it out:
// Oasis's analytical and sampled means, or RMS's ground-up, gross and net perspectives.
func (rd *reader) refuseRepeatedViews() {
	for _, header := range []string{"SampleType", "PERSPCODE", "PerspectiveCode", "Perspective"} {
		col := rd.find(header)
		if col < 0 {
			continue
		}
		first := rd.file.Text(int(rd.chosen[0]), col)
		if i := slices.IndexFunc(rd.chosen, func(row int32) bool { return !sameCell(rd.file.Text(int(row), col), first) }); i >= 0 {
			row := int(rd.chosen[i])
			rd.failAt(row, col, "the table has both %s and %s here, so it holds each loss more than once; pick one, as in where: {%s: %s}",
				doc.Quote(first), doc.Quote(rd.file.Text(row, col)), doc.Spell(rd.file.Header[col]), rd.file.Text(row, col))
		}
	}
}

// warnOfCopies finds rows of one event that are alike in every cell, which are likely pasted twice. The table's rows must be sorted.
func (rd *reader) warnOfCopies() {
	for i := 1; i < len(rd.table.rows); i++ {
		a, b := &rd.table.rows[i-1], &rd.table.rows[i]
		if a.loss > 0 && a.loss == b.loss && compareEvents(a, b) == 0 && rd.sameCells(a.line, b.line) {
			rd.r.Warn(rd.keys.At, "%s has the same row on lines %d and %d, and both losses count; remove one if it is a copy", rd.file.Name, a.line, b.line)
			return
		}
	}
}

func (rd *reader) sameCells(line, otherLine int32) bool {
	rowAt := func(line int32) int {
		i, _ := slices.BinarySearchFunc(rd.chosen, int(line), func(row int32, line int) int { return rd.file.Line(int(row)) - line })
		return int(rd.chosen[i])
	}
	a, b := rowAt(line), rowAt(otherLine)
	for col := range rd.file.Header {
		if rd.file.Text(a, col) != rd.file.Text(b, col) {
			return false
		}
	}
	return true
}

// line is the place of a row of the file.
type line struct {
	rd     *reader
	number int32
}

func (l line) Problem(format string, args ...any) *problem.Problem {
	return problem.At(l.rd.file.Name, int(l.number), format, args...)
}
