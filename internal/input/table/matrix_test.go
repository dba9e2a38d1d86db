package table

import (
	"fmt"
	"strings"
	"testing"
)

const fullMatrix = ",a,b,c\na,1,0.25,0.5\nb,0.25,1,-0.1\nc,0.5,-0.1,1\n"

func matrixExamples() []example {
	edit := func(replacements ...string) string { return strings.NewReplacer(replacements...).Replace(fullMatrix) }
	return []example{
		{name: "full", file: fullMatrix},
		{name: "a corner", file: "risk" + fullMatrix},
		{name: "no corner, as R writes it", file: fullMatrix[1:]},
		{name: "columns and rows in two orders", file: ",c,a,b\nb,-0.1,0.25,1\nc,1,0.5,-0.1\na,0.5,1,0.25\n"},
		{name: "lower", file: ",a,b,c\na,1,,\nb,0.25,1,\nc,0.5,-0.1,1\n"},
		{name: "lower and ragged", file: ",a,b,c\na,1\nb,0.25,1\nc,0.5,-0.1,1\n"},
		{name: "lower without the diagonal", file: ",a,b,c\na,,,\nb,0.25,,\nc,0.5,-0.1,\n"},
		{name: "lower without the empty row and column", file: ",a,b\nb,0.25,\nc,0.5,-0.1\n"},
		{name: "upper without the diagonal", file: ",a,b,c\na,,0.25,0.5\nb,,,-0.1\nc,,,\n"},
		{name: "dashes", file: ",a,b,c\na,-,0.25,0.5\nb,-,-,-0.1\nc,-,-,-\n"},
		{name: "no row labels", file: "a,b,c\n1,0.25,0.5\n0.25,1,-0.1\n0.5,-0.1,1\n"},
		{name: "row labels last", file: "a,b,c,index\n0.25,1,-0.1,b\n1,0.25,0.5,a\n0.5,-0.1,1,c\n"},
		{name: "percent", file: ",a,b,c\na,100%,,\nb,25%,100%,\nc,50%,-10%,100%\n"},
		{name: "three decimals", file: ";a;b;c\na;1,000;;\nb;0,250;1,000;\nc;0,500;-0,100;1,000\n"},
		{name: "another letter case", file: edit("a", "A")},
		{name: "rounding", file: edit("a,1,", "a,0.9999999999999998,")},
		{name: "more names", file: edit(",c\n", ",c,d\n") + "d,0,0,0,1\n", warning: `left out 1 name of the matrix that the job lacks: "d"`},
		{name: "a name less", file: edit("c", "cc"), refusal: `no row or column of the matrix is named "c"`},
		{name: "no labels", file: "1,0.25,0.5\n0.25,1,-0.1\n0.5,-0.1,1\n", refusal: "no labels"},
		{name: "a row twice", file: edit("\nc", "\nb"), refusal: `f:4: column 1: "b" labels line 3 too`},
		{name: "asymmetric", file: edit("c,0.5", "c,0.05"), refusal: `f:4: column "a": "0.05" differs from its mirror image, "0.5" on line 2`},
		{name: "zeros above", file: ",a,b,c\na,1,0,0\nb,0.25,1,0\nc,0.5,-0.1,1\n", refusal: "differs from its mirror image"},
		{name: "a hole", file: edit("-0.1", ""), refusal: `no correlation for "c" and "b"`},
		{name: "out of range", file: edit("0.25", "25"), refusal: `f:2: column "b": "25" is not a correlation`},
		{name: "covariances", file: edit("b,0.25,1", "b,0.25,0.9"), refusal: `"0.9" is on the diagonal`},
	}
}

func TestEveryFormOfMatrixGivesTheSameCorrelations(t *testing.T) {
	const want = "[[1 0.25 0.5] [0.25 1 -0.1] [0.5 -0.1 1]]"
	for _, e := range matrixExamples() {
		t.Run(e.name, func(t *testing.T) {
			table, err := parse([]byte(e.file), Options{Name: "f"})
			if err != nil {
				t.Fatal(err)
			}
			matrix, err := table.Correlations([]string{"a", "b", "c"})
			if e.refusal != "" {
				if err == nil || !strings.Contains(err.Error(), e.refusal) {
					t.Fatalf("got %v, %v; want %q", matrix, err, e.refusal)
				}
				return
			}
			warnings := strings.Join(table.Warnings(), "\n")
			if fmt.Sprint(matrix) != want || !strings.Contains(warnings, e.warning) || e.warning == "" && warnings != "" {
				t.Errorf("got %v, %v and warnings %q", matrix, err, warnings)
			}
		})
	}
}

func TestNumbersAndTotalCanLabelAMatrix(t *testing.T) {
	for _, names := range [][]string{{"1", "2", "3"}, {"30", "10", "5"}, {"x", "y", "Total"}} {
		file := "zone" + strings.NewReplacer("a", names[0], "b", names[1], "c", names[2]).Replace(fullMatrix)
		table, err := parse([]byte(file), Options{})
		if err != nil {
			t.Fatal(err)
		}
		matrix, err := table.Correlations([]string{names[2], names[1], names[0]})
		if err != nil || matrix[0][1] != -0.1 || len(table.Warnings()) > 0 {
			t.Errorf("%v: got %v, %v and warnings %q", names, matrix, err, table.Warnings())
		}
	}
}
