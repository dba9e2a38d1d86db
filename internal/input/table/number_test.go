package table

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestParseNumberReadsUsualSpellings(t *testing.T) {
	for text, want := range map[string]float64{
		"1e7": 1e7, "10_000_000": 1e7, "010": 10, ".5": 0.5, "5.": 5, "+2": 2, "1.250": 1.25, "0,250": 0.25, "2,53E-05": 2.53e-5,
		"99.5%": 0.995, "7 %": 0.07, "0.07%": 0.0007, "1.1e1%": 0.11, "12,500.50": 12500.5, "12.500,50": 12500.5, "1,234,567": 1234567,
		"1.234.567": 1234567, "1 234,5": 1234.5, "1\u202f234": 1234, "1'234.5": 1234.5, "12,34,567": 1234567, "(1,200.5)": -1200.5,
		"12-": -12, "−3": -3, "$5": 5, "-$5": -5, "5,5 €": 5.5, "EUR 12": 12, "１２．５": 12.5,
	} {
		if got, err := ParseNumber(text); got != want || err != nil {
			t.Errorf("%q is %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestParseNumberRefusesTheRest(t *testing.T) {
	for _, text := range []string{
		"", "-", ".", "1,250", "1,23,4", "12,34.5", "1.2.3", "1,234.567,8", "1 2", "0x10", "inf", "NaN", "1e999", "1e", "e5", "1e2e3",
		"--1", "(-1)", "(1", "5%%", "$5%", "1k", "3m", "30+", "1-2", "1/2", "2024-01-31", "1,234,56", "1,234 567", "_1", "1,234e5.5",
	} {
		if x, err := ParseNumber(text); err == nil {
			t.Errorf("%q was read as %v", text, x)
		}
	}
}

func TestNumbersKeepTheirBitsInEitherLocale(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := append(rapid.SliceOfN(rapid.Float64(), 1, 8).Draw(t, "values"), 0.5)
		format := rapid.SampledFrom([]byte("efg")).Draw(t, "format")
		file := "x,y\n"
		for _, x := range values {
			file += strconv.FormatFloat(x, format, -1, 64) + ",a\n"
		}
		if rapid.Bool().Draw(t, "German") {
			file = strings.NewReplacer(",", ";", ".", ",").Replace(file)
		}
		table, err := parse([]byte(file), Options{})
		if err != nil {
			t.Fatal(err)
		}
		for row, want := range values {
			if got, err := table.Number(row, 0); got != want || math.Signbit(got) && want == 0 {
				t.Fatalf("%q is %v, %v; want %v", table.Text(row, 0), got, err, want)
			}
		}
	})
}

func decimalExamples() []example {
	return []example{
		{name: "alone", file: "x\n\"1,250\"\n", refusal: "f:2: column \"x\": \"1,250\" could be 1250 or 1.25; say which mark is the decimal one with `decimal: comma`"},
		{name: "alone, for a command", file: "a;x\nb;1,250\n", options: Options{Flags: true}, refusal: "`--decimal comma`"},
		{name: "alone and unquoted", file: "x\n1,250\n2,500\n", refusal: "could be 1250 or 1.25"},
		{name: "a point among semicolons", file: "a;x\nb;1.250\n", refusal: "could be 1.25 or 1250"},
		{name: "a point among commas", file: "a,x\nb,1.250\n", want: "a=b x=1.25"},
		{name: "a point among tabs", file: "a\tx\nb\t1.250\n", want: "a=b x=1.25", warning: "read with a decimal point"},
		{name: "set to comma", file: "a;x;y\nb;1,250;1.250\n", options: Options{Decimal: Comma}, want: "a=b x=1.25 y=1250"},
		{name: "set to point", file: "a;x;y\nb;1,250;1.250\n", options: Options{Decimal: Point}, want: "a=b x=1250 y=1.25"},
		{name: "against the setting", file: "x\n0.5\n", options: Options{Decimal: Comma}, refusal: "has a decimal point, but `decimal: comma` is given"},
		{name: "settled by its column", file: "a;x\nb;1.250\nc;0,5\n", want: "a=b|c x=1250|0.5"},
		{name: "settled by another column", file: "x;y\n1.250;0,5\n", want: "x=1250 y=0.5"},
		{name: "settled against the delimiter", file: "section;y\n1.2;1.250\n", want: "section=1.2 y=1.25", warning: "read with a decimal point"},
		{name: "columns that disagree", file: "x;y;z\n0.5;0,5;1,250\n", refusal: "could be 1250 or 1.25"},
		{name: "cells that disagree", file: "a;x\nb;0,5\nc;0,25\nd;0.75\n", refusal: `f:4: column "x": "0.75" has a decimal point, but "0,5" on line 2`},
		{name: "two currencies", file: "x\n$5\n€6\n", refusal: "use one currency"},
		{name: "a lost percent sign", file: "lgd\n45%\n40\n", want: "lgd=0.45|40", warning: `f:3: column "lgd": the column seems to hold percentages`},
		{name: "percent in the header", file: "pd (%)\n0.5\n", want: "pd (%)=0.5", warning: "not as 0.5%"},
		{name: "percentages and fractions", file: "lgd\n45%\n0.4\n", want: "lgd=0.45|0.4"},
		{name: "missing cells", file: "a,x\nb,\nc,NA\nd,.\ne,#N/A\nf,2\n", want: "a=b|c|d|e|f x=NaN|NaN|NaN|NaN|2"},
		{name: "a dash", file: "a,x\nb,2\nc,-\n", refusal: "could mean zero or unknown"},
	}
}

func TestTheDecimalMarkIsNeverGuessedInSilence(t *testing.T) { check(t, decimalExamples()) }

func TestDoubtsAboutUnusedColumnsAreNotWarnings(t *testing.T) {
	table, err := parse([]byte("x,share (%)\n1,20\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := table.Numbers(0); err != nil || len(table.Warnings()) > 0 {
		t.Errorf("got %v and warnings %q", err, table.Warnings())
	}
}
