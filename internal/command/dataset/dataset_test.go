package dataset

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/progress"
)

func read(t *testing.T, content string, o Options) (*Data, string, error) {
	path := filepath.Join(t.TempDir(), "h.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	var said strings.Builder
	d, err := ReadTable(path, o, progress.New(&said))
	return d, said.String(), err
}

func TestDatesIndexesAndTextAreLeftAsideAndMissingCellsCounted(t *testing.T) {
	d, said, err := read(t, "id,date,line,a,b\n1,2024-01-01,x,1.5,NA\n2,2024-01-02,y,.,2\n3,2024-01-03,x,,3.5\n4,2024-01-04,z,#N/A,7\n5,2024-01-05,y,2,1\n", Options{})
	if err != nil || !slices.Equal(Names(d.Columns), []string{"a", "b"}) || !strings.Contains(said, `3 in "a" and 1 in "b"`) || !strings.Contains(said, `"line" (text)`) {
		t.Errorf("got %+v, %v\n%s", d, err, said)
	}
}

func TestAColumnOfNumbersAndMoreTextIsLeftOutWithAWarning(t *testing.T) {
	_, said, err := read(t, "fire,flood\n1.5,-\n2,7.5\n3,-\n", Options{})
	if err != nil || !strings.HasPrefix(said, "warning:") || !strings.Contains(said, `"flood" is left out as text, though it holds 1 number`) {
		t.Errorf("got %v\n%s", err, said)
	}
}

func TestPricesAndCodesForMissingValuesAreDoubted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	content, price := "price,loss,sorted\n100,-99.99,0\n", 100.0
	for row := range 200 {
		price += random.NormFloat64()
		content += fmt.Sprintf("%v,%v,%d.5\n", price, random.NormFloat64(), row)
	}
	for transform, doubted := range map[Transform]bool{None: true, Diff: false} {
		_, said, err := read(t, content, Options{Transform: transform})
		if err != nil || strings.Contains(said, `before in "price", but`) != doubted || !strings.Contains(said, `h.csv:2: column "loss" has -99.99`) {
			t.Errorf("%s: got %v\n%s", transform, err, said)
		}
	}
}

func TestChangesFollowTheDatesAndSpanOnlyHolidays(t *testing.T) {
	const newestFirst = "Date,a,b\n01/19/2024,4.05,16\n01/18/2024,4.00,8\n01/17/2024,3.95,\n01/16/2024,4.03,2\n01/15/2024,.,.\n01/12/2024,3.98,1\n"
	nan := math.NaN()
	d, _, err := read(t, newestFirst, Options{Transform: Diff})
	if err != nil || !floats.Same(d.Columns[0].Values, []float64{nan, 0.05, -0.08, 0.05, 0.05}) || !slices.Equal(d.Lines, []int{6, 5, 4, 3, 2}) {
		t.Fatalf("got %+v, %v", d, err)
	}
	d, _, err = read(t, newestFirst, Options{Transform: LogReturn})
	if rows, values := Complete(d.Columns...); err != nil || !slices.Equal(rows, []int{1, 4}) || !floats.EqualApprox(values[1], []float64{math.Ln2, math.Ln2}, 1e-15) {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestBadHistoriesAreProblemsThatNameThePlace(t *testing.T) {
	for _, c := range []struct {
		content string
		o       Options
		want    string
	}{
		{"date,a\n2024-01-01,1.5\n2024-01-02,0\n", Options{Transform: LogReturn}, `h.csv:3: column "a" has 0`},
		{"date,a\n2024-01-01,1.5\n2024-01-01,2\n", Options{Transform: Diff}, "line 2 has the same date"},
		{"date,a\n2024-01-01,1.5\n,2\n2024-01-03,2\n", Options{Transform: Diff}, "needs a date in every row"},
		{"motor,b\n1.5,2\n3,4\n", Options{Columns: []string{"moter"}}, `did you mean "motor"`},
		{"motor,b\n1.5,2\n3,4\n", Options{Columns: []string{"b", "B"}}, "twice"},
		{"a,b\n1.5,2\n3x,4\n2,7\n", Options{}, "h.csv:3"},
		{"a,b\n1.5,2\n1e200,4\n", Options{}, "limited to 1e+100"},
		{"date,a\n2024-01-01,x\n2024-01-02,y\n", Options{}, "no column holds observations"},
	} {
		if _, _, err := read(t, c.content, c.o); !problem.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.content, err, c.want)
		}
	}
}

func TestFlawsNameTheColumn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	content := "total,a,b,c,flat,again,cents,blend,close,rare\n"
	for row := range 200 {
		a, b, c, rare := 10*random.ExpFloat64(), 5*random.ExpFloat64(), 3*random.ExpFloat64(), ""
		if row < 3 {
			rare = fmt.Sprint(a * b)
		}
		content += fmt.Sprintf("%.2f,%.2f,%.2f,%v,7.5,%.2f,%v,%v,%v,%s\n", a+b+c, a, b, c, b, 100*c, c/3+math.Round(100*a)/50, a+random.NormFloat64()/20, rare)
	}
	d, _, err := read(t, content, Options{})
	if err != nil {
		t.Fatal(err)
	}
	want := []string{`"total" is the sum of "a", "b" and "c"`, "", "", "", `"flat" is constant`, `"again" repeats "b"`,
		`"cents" repeats "c", but`, `"blend" is a linear combination of "a" and "c"`, "", `"rare" has too few rows`}
	for i, flaw := range d.Flaws() {
		if !strings.Contains(flaw.Message, want[i]) || (flaw.Fault == Sound) != (want[i] == "") {
			t.Errorf("%s: got %q, want %q", d.Columns[i].Name, flaw.Message, want[i])
		}
	}
}

func TestTimeNeverRunsBackwardsInSilence(t *testing.T) {
	for _, c := range []struct {
		name, content string
		changes       []float64
		warning       string
	}{
		{"zones beside an index", ",Date,price\n0,2023-05-03 16:00:00 EDT,57\n1,2023-05-02 16:00:00 EDT,52\n2,2023-05-01 16:00:00 EDT,50\n", []float64{2, 5}, ""},
		{"two-digit years", "Date,rate\n6/30/67,50\n6/30/68,52\n6/30/69,57\n6/30/70,58\n", []float64{2, 5, 1}, ""},
		{"three header rows", "Price,Close,High\nTicker,X,X\nDate,,\n2023-05-01,50,51\n2023-05-02,52,55\n2023-05-03,57,59\n", []float64{2, 5}, ""},
		{"unread dates beside an index", ",Stand,price\n0,3 maja 23,57\n1,2 maja 23,52\n2,1 maja 23,50\n", []float64{-5, -2}, `h.csv:2: column "Stand": "3 maja 23" is not understood as a date`},
		{"unread dates alone", "Period,price\nspring,57\nwinter,52\nautumn,50\n", []float64{-5, -2}, "so the first row is taken to be the oldest; if time runs the other way"},
	} {
		d, said, err := read(t, c.content, Options{Transform: Diff})
		_, warning, _ := strings.Cut(said, "warning: ")
		if err != nil || !slices.Equal(d.Columns[0].Values, c.changes) || !strings.Contains(warning, c.warning) || c.warning == "" && warning != "" {
			t.Errorf("%s: got %+v, %v\n%s", c.name, d, err, said)
		}
	}
}
