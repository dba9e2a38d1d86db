package table

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func delimiterExamples() []example {
	return []example{
		{name: "semicolons", file: with(",", ";", ".", ","), want: clean},
		{name: "tabs", file: with(",", "\t"), want: clean},
		{name: "bars", file: with(",", "|"), want: clean},
		{name: "declared", file: "sep=;\n" + with(",", ";"), want: clean},
		{name: "padding", file: with(",", " ,\u00a0 "), want: clean},
		{name: "tabs as padding", file: with(",", ",\t"), want: clean},
		{name: "padded quotes", file: with("motor", ` "motor" `, "4100", ` "4,100.00"`), want: clean},
		{name: "trailing delimiters", file: with("\n", ",,\n"), want: clean},
		{name: "an empty first column", file: "," + strings.TrimSuffix(with("\n", "\n,"), ","), want: clean},
		{name: "semicolons under titles with commas", file: "Losses, gross\nin EUR, by line\nname;x\na;1,5\nb;2,5\n", want: "name=a|b x=1.5|2.5", warning: "2 rows above"},
		{name: "semicolons in every name", file: "name,x,y\na;b,1,2\nc;d,3,4\n", want: "name=a;b|c;d x=1|3 y=2|4"},
		{name: "one column with decimal commas", file: "loss\n1,5\n20\n3,25\n", want: "loss=1.5|20|3.25"},
		{name: "quotes in cells", file: "name,x\n\"a \"\"b\"\"\",1\n5\" pipe,2\n\"Best\" case,3\n=\"007\",4\n", want: `name=a "b"|5" pipe|"Best" case|007 x=1|2|3|4`},
		{name: "a cell of two lines", file: "name,x\n\"a\nb\",1\nc,#REF!\n", refusal: "f:4: column \"x\": \"#REF!\""},
		{name: "an unclosed quote", file: with("fire", `"fire`), refusal: "f:4: the quotation mark"},
		{name: "two unclosed quotes", file: with("motor", `"motor`, "fire", `"fire`), refusal: "f:2: the quotation mark"},
		{name: "ditto marks", file: "name,group,x\na,g,1\nb,\",2\nc,\",3\n", want: "name=a|b group=g|,2\nc, x=1|3", warning: "f:3: a quoted cell runs over"},
		{name: "unquoted thousands", file: with("4100", "4,100"), refusal: "f:4: the row has 5 cells and the header has 4"},
		{name: "unquoted thousands before empty cells", file: "name,x,y\na,1,\nb,4,100,\nc,2,7\n", want: "name=a|b|c x=1|4|2 y=NaN|100|7", warning: "f:3: the row has 4 cells"},
		{name: "a lost cell", file: "name,x,y\na,1,2\nb,3\nc,4,5\n", want: "name=a|b|c x=1|3|4 y=2|NaN|5", warning: "f:3: the row has 2 cells"},
	}
}

func headerExamples() []example {
	const above = "f:1: left out"
	return []example{
		{name: "title", file: "Risk register,,,\n\n" + cleanFile, want: clean, warning: above},
		{name: "title with a comma", file: "Losses, in euros\ndate,x\n2024-01-31,1\n2024-02-29,2\n", want: "date=2024-01-31|2024-02-29 x=1|2", warning: above},
		{name: "settings", file: "Company,Acme\nYear,2026\nCurrency,EUR\n\n" + cleanFile, want: clean, warning: above},
		{name: "settings over two columns", file: "Source,ledger\nRows,2\n\nname,x\na,1\nb,2\n", want: "name=a|b x=1|2", warning: above},
		{name: "banner", file: "Risk,,Parameters,\n" + cleanFile, want: clean, warning: above},
		{name: "title over one column", file: "Fire losses\nloss\n1\n2\n", want: "loss=1|2", warning: above},
		{name: "years as names", file: "line,2023,2024\nmotor,5,6\nfire,9,7\n", want: "line=motor|fire 2023=5|9 2024=6|7"},
		{name: "tenors as names", file: "Date,1,5,10\n2024-01-31,4.5,4,3.5\n", want: "Date=2024-01-31 1=4.5 5=4 10=3.5"},
		{name: "pandas' numbers as names", file: ",0,1\n0,0.5,7\n1,0.25,8\n", want: "=0|1 0=0.5|0.25 1=7|8"},
		{name: "text alone", file: "Book\nname,group\na,x\nb,y\n", want: "name=a|b group=x|y", warning: above},
		{name: "a first row without numbers", file: "name,family,x\na,constant,\nb,constant,2\n", want: "name=a|b family=constant|constant x=NaN|2"},
		{name: "no header", file: "10,0.5\n7,0.25\n", want: "column_1=10|7 column_2=0.5|0.25", warning: "no header"},
		{name: "no header over names", file: "a,5,6\nb,9,7\n", want: "column_1=a|b column_2=5|9 column_3=6|7", warning: "no header"},
		{name: "units", file: with("cv\n", "cv\n,,EUR m,%\n"), refusal: `f:2: column "mean": "EUR m" is not a number; if this row gives units`},
		{name: "a spoilt first number", file: "loss\nabout 12\n3\n4\n", refusal: `f:2: column "loss": "about 12"`},
		{name: "header alone", file: "name,x\n", refusal: "f:1: the table has a header and no rows"},
		{name: "a name twice", file: "x,y,x\n1,2,3\n", refusal: `columns 1 and 3 are both named "x"`},
		{name: "an ignored name twice", file: "x,note,note\n1,a,b\n", options: Options{Ignore: func(h string) bool { return h == "note" }}, want: "x=1 note=a"},
		{name: "another name twice", file: "x,x,note\n1,2,b\n", options: Options{Ignore: func(h string) bool { return h == "note" }}, refusal: "list it under ignore"},
		{name: "quarters as names", file: "line,1Q18,2Q18\nmotor,5,6\nfire,9,7\n", want: "line=motor|fire 1Q18=5|9 2Q18=6|7"},
		{name: "two levels, one ticker", file: "Price,Close,High\nTicker,A,A\nDate,,\n2024-01-10,5,6\n", want: "Date=2024-01-10 Close=5 High=6"},
		{name: "two levels, one price", file: "Price,Close,Close\nTicker,A,7203\nDate,,\n2024-01-10,5,6\n", want: "Date=2024-01-10 A=5 7203=6"},
		{name: "two levels, merged", file: "Price,Close,,High,\nTicker,A,B,A,B\nDate\n2024-01-10,5,6,7,9\n", want: "Date=2024-01-10 Close A=5 Close B=6 High A=7 High B=9"},
		{name: "an unnamed column", file: "x,,y\n1,2.5,3\n", want: "x=1 =2.5 y=3", warning: "f:2: column 2 has no name"},
	}
}

func bodyExamples() []example {
	const loans = "a,10\nb,25\nc,7\n"
	const book = "name,x\n" + loans
	const notes, second = "left out notes below", "left out a second table"
	return []example{
		{name: "blank rows", file: with("\n", "\n,,,\n\n"), want: clean},
		{name: "a note", file: cleanFile + "All figures are made up\n", want: clean, warning: "f:5: " + notes},
		{name: "notes with commas", file: cleanFile + "\nGross of reinsurance, in euros\nSource: ledger, 2026\n", want: clean, warning: "f:6: " + notes},
		{name: "a note under one column", file: "loss\n1\n2\n\nConfidential\n", want: "loss=1|2", warning: notes},
		{name: "a comment", file: with("fire", "# revised\nfire"), want: clean, warning: "f:4: left out 1 comment"},
		{name: "comments with delimiters", file: "# a, b, c, d, e\n# made 2026, 3 rows; net\n" + with("fire", "# revised, 2026\nfire") + "#end,of,file\n", want: clean, warning: "f:1: left out 4 comments"},
		{name: "a comment as wide as the table", file: with("motor", "# a, b, c, d\nmotor", "fire", "# checked, by me, in May, 2026\nfire"), want: clean, warning: "f:2: left out 2 comments"},
		{name: "comments with another delimiter", file: "# a; b\n# c; d\n# e; f\n" + cleanFile, want: clean, warning: "3 comments"},
		{name: "comments over one column", file: "# fire, gross\n# EUR, 2026\nloss\n1\n# late, unpaid\n2\n", want: "loss=1|2", warning: "3 comments"},
		{name: "a header with a hash", file: "# of claims,amount\n3,10\n9,7\n", want: "# of claims=3|9 amount=10|7"},
		{name: "a header with a hash under a comment", file: "# made up, all of it\n# a,b\n3,10\n9,7\n", want: "# a=3|9 b=10|7", warning: "f:1: left out 1 comment"},
		{name: "a column called #", file: "#,name,x\n7,a,10\n3,b,7\n", want: "#=7|3 name=a|b x=10|7"},
		{name: "names with a hash", file: "name,g,x\n#1,a,10\n#A2,a,\n#3,a,7\n", want: "name=#1|#A2|#3 g=a|a|a x=10|NaN|7"},
		{name: "a row that may be commented out", file: book + "# d,9\n", want: "name=a|b|c|# d x=10|25|7|9", warning: "f:5: the row starts with #"},
		{name: "a second table", file: cleanFile + "\nLast year\n" + cleanFile, want: clean, warning: "f:6: " + second},
		{name: "a wider second table", file: "name,x\na,1\nb,2\n\nk,p,q,r\nc,1,2,3\n", want: "name=a|b x=1|2", warning: second},
		{name: "a second table with years as names", file: cleanFile + "\nHistory\nline,2022,2023,2024\nmotor,1,2,3\n", want: clean, warning: second},
		{
			name: "monthly and then annual figures", file: "Made-up factors.\r\n\r\n,A-B,C\r\n199911,  2.96, -2.3\r\n199912,  1.5, 0\r\n\r\n Annual: \r\n,A-B,C\r\n 1999, 9, 9\r\n\r\nCopyright nobody\r\n",
			want: "=1999-11-01|1999-12-01 A-B=2.96|1.5 C=-2.3|0", warning: second,
		},
		{name: "the header again without a gap", file: cleanFile + cleanFile, refusal: `f:5: column "mean": "mean" repeats the header`},
		{name: "a spoilt row after a gap", file: with("fire,lognormal,4100,0.3", "\nfire,lognormal,tbd,tbd\nx,gamma,1,2"), refusal: `f:5: column "mean": "tbd"`},
		{name: "a spoilt last row", file: cleanFile + "hail,pareto,tbd,tbd\n", refusal: `f:5: column "mean": "tbd"`},
		{name: "a spoilt last number", file: "loss\n1\n2\n3x\n", refusal: `f:4: column "loss": "3x"`},
		{name: "a last row without numbers", file: "name,family,x\na,normal,1\nb,normal,\n", want: "name=a|b family=normal|normal x=1|NaN"},
		{name: "a total", file: cleanFile + "Total,,17430.75,\n", want: clean, warning: "f:5: left out a row that adds up"},
		{
			name: "subtotals", file: "name,x\na,1\nb,2\nRetail total,3\nc,5\nTrade total,5\nGrand total,8\n",
			want: "name=a|b|c x=1|2|5", warning: "f:6: left out a row that adds up",
		},
		{name: "a borrower called Total", file: "name,x\na,1\nb,2\nTotal SA,7\nc,4\n", want: "name=a|b|Total SA|c x=1|2|7|4"},
		{name: "a total that does not add up", file: "name,x\na,1\nb,2\nTotal,4\n", want: "name=a|b|Total x=1|2|4", warning: "f:4: the row looks like a total"},
		{name: "a total without a label", file: "name,x\na,1\nb,2\n,3\n", want: "name=a|b| x=1|2|3", warning: "f:4: the row looks like a total"},
		{name: "a total under any name", file: book + "Portfolio,42\n", want: "name=a|b|c|Portfolio x=10|25|7|42", warning: "f:5: the row looks like a total"},
		{name: "a total in Japanese", file: book + "合計,42\n", want: "name=a|b|c x=10|25|7", warning: "f:5: left out a row that adds up"},
		{name: "a total on top", file: "name,x\nTotal book,42\n" + loans, want: "name=a|b|c x=10|25|7", warning: "f:2: left out a row that adds up those below"},
		{
			name: "a pivot table", file: "name,x\nRetail,42\n" + loans + "Trade,9\nd,9\n",
			want: "name=Retail|a|b|c|Trade|d x=42|10|25|7|9|9", warning: "f:6: the row looks like a total",
		},
		{
			name: "subtotals and a total under any name", file: book + "Retail,42\nd,9\nTrade,9\nBank,51\n",
			want: "name=a|b|c|Retail|d|Trade|Bank x=10|25|7|42|9|9|51", warning: "f:5: the row looks like a total",
		},
		{
			name: "a subtotal of filtered rows", file: "name,group,x\na,retail,1\nb,retail,2\nTotal retail,,7\nc,trade,4\n",
			want: "name=a|b|Total retail|c group=retail|retail||trade x=1|2|7|4", warning: "f:4: the row looks like a total",
		},
		{name: "equal amounts", file: "name,x\na,5\nb,5\nc,5\nd,5\ne,5\nf,5\n", want: "name=a|b|c|d|e|f x=5|5|5|5|5|5"},
		{name: "a sum by chance in a matrix", file: ",a\na,1\nb,0.5\nc,0.25\nd,0.25\n", want: "=a|b|c|d a=1|0.5|0.25|0.25"},
		{name: "a rule under the header", file: "name,x\n----,-\n" + loans, want: "name=a|b|c x=10|25|7"},
		{name: "a row of means", file: "name,x\na,1\nb,2\nAverage,1.5\n", want: "name=a|b|Average x=1|2|1.5", warning: "f:4: the row looks like a total"},
	}
}

func TestDelimitersAndQuotes(t *testing.T)     { check(t, delimiterExamples()) }
func TestTheHeaderIsFound(t *testing.T)        { check(t, headerExamples()) }
func TestTheTableEndsWhereItEnds(t *testing.T) { check(t, bodyExamples()) }

func TestRoundAmountsAndRepeatedRatesAreNotTakenForTotals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		file := "name,exposure,rating,lgd,loading\n"
		for row := range 20 + random.IntN(20) {
			pick := func(cells ...string) string { return cells[random.IntN(len(cells))] }
			file += fmt.Sprintf("loan %d,%d,%d,%s,%s\n", row, 50*(1+random.IntN(10)), 1+random.IntN(5), pick("20%", "40%", "45%"), pick("0.5", ""))
		}
		if table, err := parse([]byte(file), Options{}); err != nil || len(table.Warnings()) > 0 {
			t.Fatalf("%s%v", file, err)
		}
	}
}
