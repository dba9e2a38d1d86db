package table

import "testing"

func TestUsualSpellingsOfDates(t *testing.T) {
	var examples []example
	for want, spellings := range map[string][]string{
		"2024-03-25": {
			"2024-03-25", "2024/3/25", "2024.03.25", "20240325", "25.03.2024", "25.3.24", "25/03/2024", "3/25/2024", "03-25-2024", "3/25/24",
			"25 Mar 2024", "25-MAR-24", "25MAR2024", "March 25, 2024", "Monday, March 25th, 2024", "25. März 2024", "2024-03-25T00:00:00Z", "45376",
			"2024年3月25日", "2024년 3월 25일", "24年3月25日", "２０２４年３月２５日", "2024-W13", "2024W13", "2024-W13-1", "1711324800", "1711324800000",
		},
		"2024-04-01": {"2024-04", "202404", "04/2024", "Apr-24", "April 2024", "2024M04", "2024Q2", "Q2 2024", "2024-Q2", "2Q24", "2Q2024", "Q2'24", "24Q2", "2024/Q2", "2024 Q 2", "2024年4月"},
		"2024-07-01": {"2024H2", "2H24", "H2 2024"},
		"2021-01-03": {"2020-W53-7"},
		"2024-01-01": {"2024"},
		"1969-12-31": {"31.12.69"},
		"2024-03-25 14:30:00": {"2024-03-25 14:30", "3/25/2024 2:30 PM", "2024-03-25T16:30:00+02:00", "2024-03-25 14:30:00.000 UTC",
			"2024-03-25 10:30:00 EDT", "2024-03-25 9:30 AM EST", "2024-03-25 15:30 Europe/Paris", "2024-03-25T15:30+01:00[Europe/Paris]",
			"Mon Mar 25 15:30:00 CET 2024", "Mon Mar 25 2024 15:30:00 GMT+0100 (CET)", "2024-03-25 15:30:00 +0100 CET", "2024年3月25日 23:30 JST",
		},
	} {
		for _, cell := range spellings {
			examples = append(examples, example{name: cell, file: "date;x\n" + cell + ";1\n", want: "date=" + want + " x=1"})
		}
	}
	check(t, examples)
}

func dateExamples() []example {
	return []example{
		{name: "one cell settles the order", file: "d\n01/02/2024\n01/13/2024\n", want: "d=2024-01-02|2024-01-13"},
		{name: "either order sorts alike", file: "d\n01/02/2024\n01/03/2024\n", want: "d=2024-02-01|2024-03-01"},
		{name: "one order is that of the rows", file: "d\n01/05/2024\n02/01/2024\n02/09/2024\n", want: "d=2024-01-05|2024-02-01|2024-02-09", warning: "read as month/day/year"},
		{name: "nothing settles it", file: "d\n01/02/2024\n02/01/2024\n", refusal: `f:2: column "d": "01/02/2024" could be day/month/year or month/day/year`},
		{name: "both orders", file: "d\n13/01/2024\n14/01/2024\n01/15/2024\n", refusal: `f:4: column "d": "01/15/2024" is not day/month/year`},
		{name: "two-digit years through 1969", file: "d\n1/15/67\n1/15/68\n1/15/69\n", want: "d=1967-01-15|1968-01-15|1969-01-15"},
		{name: "two-digit years, newest first", file: "d\nMar-10\nMar-90\nMar-70\nMar-50\n", want: "d=2010-03-01|1990-03-01|1970-03-01|1950-03-01"},
		{name: "two-digit years in no order", file: "d\nMar-70\nMar-60\nMar-71\n", want: "d=1970-03-01|1960-03-01|1971-03-01"},
		{name: "two-digit years far apart", file: "d\nMar-70\nMar-24\nMar-99\n", want: "d=1970-03-01|2024-03-01|1999-03-01", warning: "taken to run from 1969"},
		{name: "no such week", file: "d,x\n2023-W52,1\n2023-W53,2\n", refusal: `"2023-W53" is not a date`},
		{name: "no such day", file: "d,x\n2023-02-28,1\n2023-02-29,2\n", refusal: `f:3: column "d": "2023-02-29" is not a date`},
	}
}

func TestDayAndMonthAreNeverSwappedInSilence(t *testing.T) { check(t, dateExamples()) }

func TestKindsOfColumn(t *testing.T) {
	for file, want := range map[string]Kind{
		"x,y\n,1\nNA,2\n":                      Empty,
		"x\n1\n#REF!\n2\n":                     Numeric,
		"loss\n1990\n2010\n2400\n":             Numeric,
		"loss\n200103\n199912\n201011\n":       Numeric,
		"10 year\n2000\n2001\n":                Numeric,
		"number of claims\n3\n5\n4\n":          Numeric,
		"t\n199911\n199912\n200001\n":          Date,
		"Accident year\n2019\n2021\n":          Date,
		"EventID\n907\n907\n\n55\n":            Index,
		"claimno\n907\n12\n55\n":               Index,
		"Policy Number\n90711\n12003\n55000\n": Index,
		"paid\n907\n12\n55\n":                  Numeric,
		"AmountPaid\n907\n12\n55\n":            Numeric,
		"n\n1\n2\n3\n4\n5\n":                   Index,
		"Claim ID\n907\n12\n55\n":              Index,
		"name,x\nMay,1\nLoan 12,2\nNA,3\n":     Text,
	} {
		table, err := parse([]byte(file), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := table.Kind(0); got != want {
			t.Errorf("%q is of kind %d, want %d", file, got, want)
		}
	}
}
