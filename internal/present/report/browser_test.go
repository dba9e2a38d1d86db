//go:build integration

package report_test

import (
	_ "embed"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

//go:embed testdata/inspect.js
var inspect string

// seen is what inspect.js returns. Labels and Tables go by the section's id.
type seen struct {
	Faults   []string
	Dark     bool
	Heading  string
	Foreign  int
	Cards    [][2]string
	Breaches []string
	Labels   map[string][]string
	Tables   map[string][]table
}

type table struct {
	Headings []string
	Rows     [][]string
}

func TestReportsInABrowser(t *testing.T) {
	browser := startChromium(t)
	eachRun(t, func(t *testing.T, r finished) {
		browser.open(t, r.report)
		var page seen
		for _, view := range []struct {
			medium, scheme string
			width          int
		}{{"screen", "dark", 1280}, {"screen", "light", 375}, {"print", "dark", 688}, {"screen", "light", 1280}} {
			browser.show(t, view.medium, view.scheme, view.width)
			page = seen{}
			browser.evaluate(t, inspect, &page)
			for _, fault := range page.Faults {
				t.Errorf("%v: %s", view, fault)
			}
			if page.Dark != (view.medium == "screen" && view.scheme == "dark") {
				t.Errorf("%v: dark is %v", view, page.Dark)
			}
		}
		if len(browser.requests) != 1 || page.Foreign > 0 || page.Heading != r.job.Name {
			t.Errorf("requests %v, %d foreign elements, heading %q", browser.requests, page.Foreign, page.Heading)
		}
		c := comparison{t, r, page, 0}
		c.level = c.total()
		c.nodes()
		c.scenarios()
		c.events()
		c.drivers()
		c.limits()
	})
}

// comparison holds a page against the tables that were read back from Parquet.
type comparison struct {
	*testing.T
	finished
	page  seen
	level float64
}

// same checks that shown is want, rounded to the digits that it shows.
func (c comparison) same(what, shown string, want *float64) {
	c.Helper()
	if want == nil {
		if shown != "not finite" && shown != "" {
			c.Errorf("%s shows %q for a null", what, shown)
		}
		return
	}
	digits, unit := strings.ReplaceAll(strings.Trim(shown, "[],"), ",", ""), 1.0
	for suffix, size := range map[string]float64{"%": 0.01, "m": 1e6, "bn": 1e9} {
		if bare, ok := strings.CutSuffix(digits, suffix); ok {
			digits, unit = bare, size
		}
	}
	got, err := strconv.ParseFloat(digits, 64)
	mantissa, exponent, _ := strings.Cut(digits, "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent)
	step := math.Pow10(power - len(decimals))
	if err != nil || !near.Within(got, *want/unit, 0.500001*step) {
		c.Errorf("%s shows %q for %v", what, shown, *want)
	}
}

func (c comparison) measure(scenario, node, measure string, level float64) results.Measure {
	c.Helper()
	i := slices.IndexFunc(c.tables.Measures, func(m results.Measure) bool {
		return m.Scenario == scenario && m.Node == node && m.Measure == measure && (m.Level == nil || *m.Level == level)
	})
	if i < 0 {
		c.Fatalf("the tables have no %s of %s in %s", measure, node, scenario)
	}
	return c.tables.Measures[i]
}

// cell returns what a row has under the n-th heading of a name, and beside that.
func (t table) cell(row []string, heading string, n int) (cell, beside string) {
	row = append(slices.Clone(row), "")
	for i, h := range t.Headings {
		if strings.EqualFold(h, heading) {
			if n--; n < 0 {
				return row[i], row[i+1]
			}
		}
	}
	return "", ""
}

var headline = []string{results.VaR, results.ES, results.Capital}

// total checks the first table, the cards and the histogram's mark, and returns the level that leads.
func (c comparison) total() (leading float64) {
	sheet := c.page.Tables["answer"][0]
	for i, level := range c.job.Levels {
		c.same("level", sheet.Rows[i][0], &level)
		leads := slices.Contains(c.page.Labels["distribution"], "VaR "+sheet.Rows[i][0]+": "+c.page.Cards[0][0]) ||
			len(c.page.Labels["distribution"]) == 0 && i == 0
		for k, measure := range headline {
			want := c.measure(results.Base, "total", measure, level)
			value, interval := sheet.cell(sheet.Rows[i], measure, 0)
			c.same(measure, value, want.Value)
			if want.Low != nil && want.Method != results.Exact {
				low, high, _ := strings.Cut(interval, " ")
				c.same(measure+" low", low, want.Low)
				c.same(measure+" high", high, want.High)
			}
			if !leads {
				continue
			}
			leading = level
			c.same(measure+" card", c.page.Cards[k][0], want.Value)
			if want.Low != nil && *want.Low < *want.High {
				low, high, _ := strings.Cut(strings.TrimPrefix(c.page.Cards[k][1], "95% interval "), " to ")
				c.same(measure+" card low", low, want.Low)
				c.same(measure+" card high", high, want.High)
			}
		}
	}
	if leading == 0 {
		c.Fatalf("the histogram does not mark the first card's VaR: %q", c.page.Labels["distribution"])
	}
	return leading
}

func (c comparison) nodes() {
	if len(c.tables.Nodes) == 2 {
		return
	}
	sheet := c.page.Tables["capital"][0]
	rest := c.tables.Nodes // rows come in the order of the tree, until the largest risks
	for _, row := range sheet.Rows {
		if strings.Contains(row[0], " other risk") {
			continue
		}
		at := slices.IndexFunc(rest, func(n results.Node) bool { return strings.HasSuffix("/"+text.Safe(n.Node), "/"+row[0]) })
		if at < 0 {
			c.Fatalf("the page has a node %q that the tables lack", row[0])
		}
		node := rest[at].Node
		rest = slices.Concat(rest[at+1:], rest[:at])
		for _, measure := range append(headline, results.Mean) {
			value, _ := sheet.cell(row, measure, 0)
			want := c.measure(results.Base, node, measure, c.level)
			value, marked := strings.CutPrefix(value, "~")
			if c.same(measure+" of "+node, value, want.Value); marked != (want.Method == results.Simulated) {
				c.Errorf("the %s of %s is %s, and its mark says otherwise", measure, node, want.Method)
			}
		}
		for _, a := range c.tables.Allocation {
			if a.Scenario != results.Base || a.Node != node || a.Level != c.level {
				continue
			}
			if value, share := sheet.cell(row, a.Measure, 1); c.shared(a.Measure) {
				c.same("allocated "+a.Measure+" of "+node, value, a.Value)
				if strings.HasSuffix(share, "%") {
					c.same("share of "+a.Measure+" of "+node, share, a.Share)
				}
			}
		}
	}
}

// shared reports whether the page should have a measure's allocation: where
// the total's figure exists, and for VaR only in place of capital.
func (c comparison) shared(measure string) bool {
	if measure == results.VaR {
		return !c.shared(results.Capital)
	}
	return c.measure(results.Base, "total", measure, c.level).Value != nil
}

// original finds the name that the page shows, among those of a table's rows.
func original[Row any](c comparison, shown string, rows []Row, name func(Row) string) Row {
	c.Helper()
	i := slices.IndexFunc(rows, func(row Row) bool { return text.Safe(name(row)) == shown })
	if i < 0 {
		c.Fatalf("the page has %q, which the tables lack", shown)
	}
	return rows[i]
}

func (c comparison) scenarios() {
	if len(c.tables.Scenarios) < 2 {
		return
	}
	sheet := c.page.Tables["scenarios"][0]
	for _, row := range sheet.Rows[1:] {
		s := original(c, row[0], c.tables.Scenarios, func(s results.Scenario) string { return s.Scenario })
		for _, measure := range headline {
			want := c.measure(s.Scenario, "total", measure, c.level)
			value, change := sheet.cell(row, measure, 0)
			c.same(measure+" in "+s.Scenario, value, want.Value)
			if want.Change != nil {
				c.same("change of "+measure+" in "+s.Scenario, change, want.Change)
			}
		}
		if chance, _ := sheet.cell(row, "chance", 0); s.Probability == nil || *s.Probability > 0 {
			c.same("chance of "+s.Scenario, chance, s.Probability)
		}
	}
}

func (c comparison) events() {
	if len(c.job.Events) == 0 {
		return
	}
	sheet := c.page.Tables["events"][0]
	var event string
	for _, row := range sheet.Rows {
		scenario, stressed := strings.CutPrefix(row[0], "in ")
		if !stressed {
			event, scenario = row[0], results.Base
		}
		want := original(c, event+" in "+scenario, c.tables.Exceedance, func(e results.Exceedance) string { return e.Name + " in " + e.Scenario })
		probability, _ := sheet.cell(row, "probability", 0)
		c.same(event, probability, &want.Probability)
		if independent, _ := sheet.cell(row, "if independent", 0); independent != "" {
			c.same(event+" if independent", independent, want.Independent)
		}
	}
}

func (c comparison) drivers() {
	for _, d := range c.tables.Drivers {
		score := strconv.FormatFloat(math.Abs(d.Score), 'f', 2, 64) + " (percentile"
		if d.Scenario == results.Base && d.Level == c.level &&
			!slices.ContainsFunc(c.page.Labels["drivers"], func(label string) bool { return strings.Contains(label, score) }) {
			c.Errorf("the chart lacks the score %v of %s: %q", d.Score, d.Driver, c.page.Labels["drivers"])
		}
	}
}

func (c comparison) limits() {
	breached := slices.ContainsFunc(c.tables.Limits, func(l results.Limit) bool { return l.Breached })
	if breached != (len(c.page.Breaches) > 0) {
		c.Errorf("a limit is breached: %v; the page lists %q", breached, c.page.Breaches)
	}
}
