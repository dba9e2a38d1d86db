package text

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/riskagg/aggregate/internal/num/near"
)

func TestFiguresReadAsPeopleWriteThem(t *testing.T) {
	column := ScaleOf(0.5, -432.1, math.Inf(1))
	for _, c := range [][2]string{
		{Amount(0), "0"},
		{Amount(12.345678), "12.35"},
		{Amount(9.9996), "10.00"},
		{Amount(-1234567.8), "-1,234,568"},
		{Amount(0.00123456), "0.001235"},
		{Amount(1.5e-9), "1.500e-09"},
		{Amount(-3e200), "-3.000e+200"},
		{Amount(math.Inf(1)), "infinite"},
		{Amount(math.NaN()), "undefined"},
		{Number(0.1 + 0.2), "0.3"},
		{Number(1200), "1,200"},
		{Number(1e20), "1e+20"},
		{Fixed(-0.004, 2), "0.00"},
		{Count(int64(-1234)), "-1,234"},
		{Counted(1, "risk"), "1 risk"},
		{Counted(10000, "risk"), "10,000 risks"},
		{Percent(0.000773), "0.0773%"},
		{Percent(0.99997), "99.997%"},
		{Percent(1), "100%"},
		{Level(0.55), "55%"},
		{Level(0.9997), "99.97%"},
		{Level(0.999999999999), "99.9999999999%"},
		{Signed("0.0"), "0.0"},
		{Signed("0.1"), "+0.1"},
		{Signed("-2"), "-2"},
		{column.Amount(7), "7.0"},
		{column.Amount(0.0123), "0.012"},
		{column.Amount(-1e-13), "0.0"},
		{ScaleOf(2.5e10).Compact().Amount(-63_065_489_603), "-63.07bn"},
		{ScaleOf(2.5e8).Compact().Number(1.5e9), "1,500m"},
		{ScaleOf(999_000).Compact().Amount(1.5e6), "1,500,000"},
		{ScaleOf(2.5e10).Compact().Amount(-56102), "-56,102"},
		{ScaleOf(2.5e10).Compact().Amount(1e-6), "0"},
		{Bytes(512), "512 B"},
		{Bytes(999_600), "1.00 MB"},
		{Bytes(1.6e9), "1.60 GB"},
		{Duration(35 * time.Millisecond), "35 ms"},
		{Duration(4210 * time.Millisecond), "4.2 s"},
		{Duration(59800 * time.Millisecond), "1 min"},
		{Duration(200 * time.Second), "3 min 20 s"},
		{Duration(50 * time.Hour), "2 d 2 h"},
		{List([]string{"a", "b", "c"}, 3), "a, b and c"},
		{List([]string{"a", "b", "c", "d"}, 2), "a, b and 2 more"},
		{strings.Join(Wrap("one two three", 7), "|"), "one two|three"},
		{Safe("a\x1b[2J\n\u202eb\xff"), `a\x1b[2J\n\u202eb` + "\ufffd"},
		{Shorten("corporate/facility_00017", 16), "corporate/…00017"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestAmountKeepsFourDigits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-1e300, 1e300).Draw(t, "x")
		read, err := strconv.ParseFloat(strings.ReplaceAll(Amount(x), ",", ""), 64)
		if err != nil || !near.Within(read, x, 5.001e-4*math.Abs(x)) {
			t.Fatalf("%g is written %s", x, Amount(x))
		}
	})
}

func TestAnyNameEndsHarmlessAndWithinItsWidth(t *testing.T) {
	letters := rapid.SampledFrom([]string{"a", " ", "地", "e\u0301", "👩‍🔧", "\x1b", "\r", "\u009b", "\xff", "ש"})
	rapid.Check(t, func(t *rapid.T) {
		name := strings.Join(rapid.SliceOf(letters).Draw(t, "letters"), "")
		width := rapid.IntRange(1, 30).Draw(t, "width")
		got := Shorten(Safe(name), width)
		if Width(got) > width || !utf8.ValidString(got) || strings.ContainsFunc(got, unicode.IsControl) {
			t.Fatalf("%q in %d columns is %q", name, width, got)
		}
	})
}

func TestASharedHeadingSpansItsColumns(t *testing.T) {
	table := NewTable(Left("node"), Column{Heading: "capital", Over: "own"}, Left(""), Right("share"))
	if want := "      - own -\nnode  capital  share\n"; table.String() != want || table.Width() != 20 {
		t.Errorf("got %q, %d wide", table, table.Width())
	}
}

func TestTableAlignsWideCharactersAndColoursOnlyTerminals(t *testing.T) {
	table := NewTable(Names("risk"), Left(""), Right("VaR"))
	table.Row("地震", "", "1,200.5")
	table.TonedRow(Red, "motor", "", "3.0")
	table.Row("a\tb")
	var out bytes.Buffer
	if err := table.Write(&out); err != nil {
		t.Fatal(err)
	}
	want := "risk       VaR\n地震   1,200.5\nmotor      3.0\na\\tb\n"
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
	if coloured := table.Render(true); !strings.Contains(coloured, "\x1b[1;31mmotor\x1b[0m      \x1b[1;31m3.0") {
		t.Errorf("no colour in %q", coloured)
	}
}

func TestADescriptionWrapsWhereANameIsCut(t *testing.T) {
	table := NewTable(Column{Most: 6}, Column{Most: 20, Wraps: true})
	table.Row("motor liability", "compound(frequency 6, severity 1.6)")
	if got, want := table.String(), "mot…ty  compound(frequency\n          6, severity 1.6)\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
