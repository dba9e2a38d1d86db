package job_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

const (
	ratedLoan     = "risks: [{name: a, marginal: {family: default, rating: A, exposure: 1, lgd: 1}}]\nratings: {transitions: m.csv}\n"
	inlineRatings = "ratings: {transitions: {A: {A: 0.9, B: 0.09, D: 0.01}, B: {A: 0.1, B: 0.8, D: 0.1}}}\n"
)

func TestEveryMistakeInACreditModelIsReportedAtItsLine(t *testing.T) {
	content, err := os.ReadFile("testdata/refused_credit.txt")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.NewReplacer("$N", normal, "$TWO\n", twoAlone, "$LOAN\n", ratedLoan, "$RATINGS\n", inlineRatings).Replace(string(content))
	for _, section := range strings.Split(text, "=== ")[1:] {
		name, rest, _ := strings.Cut(section, "\n")
		parts := strings.Split(rest, "=> ")
		t.Run(name, refusal{name, parts[0], parts[1:]}.check)
	}
}

func TestAMatrixIsReadAsAnAgencyPrintsIt(t *testing.T) {
	want := [][]float64{{0.9, 0.09, 0.01}, {0.1, 0.8, 0.1}, {0, 0, 1}}
	for matrix, reported := range map[string]string{
		"from,A,B,D\nA,0.9,0.09,0.01\nB,0.1,0.8,0.1\nD,0,0,1":                      "",
		",A,B,D\nA,90%,9%,1%\nB,10%,80%,10%\nD,0%,0%,100%":                         "",
		"a,b,D,FROM\n0.9,0.09,0.01,A\n0.1,0.8,0.1,B\n0,0,1,D":                      "",
		"from,A,B,D,Remarks\nA,0.9,0.09,0.01,checked\nB,0.1,0.8,0.1,":              `the column "Remarks" has no numbers`,
		"From/to;A;B;D\nA;90,00;9,00;1,00\nB;10,00;80,00;10,00":                    "read as percentages; D has no row",
		"One-year rates (%)\n\nfrom,A,B,WR,D\nA,81,8.1,10,0.9\nB,5,40,50,5":        "the column WR is spread over the others pro rata",
		"from,A,B,D,NR\nA,0.81,0.081,0.009,0.1\nB,0.1,0.8,0.1,0\nNR,0,0,0,1":       "the row NR is left out",
		"from,A,B,D\nA,0.90009,0.090009,0.010001\nB,0.0999,0.7992,0.0999\nD,0,0,1": "rescaled: A (100.01%) and B (99.9%)",
	} {
		j := load(t, ratedLoan+"-- m.csv --\n"+matrix)
		if warnings := strings.Join(j.Warnings, "\n"); !strings.Contains(warnings, reported) || reported == "" && warnings != "" {
			t.Errorf("the warnings are %q, want %q", warnings, reported)
		}
		for from, row := range jobfile.Of(j).Ratings.Transitions {
			for to, chance := range row {
				near.Check(t, matrix, chance, want[from][to], 1e-15)
			}
		}
	}
}

const tape = `
risks:
  - file: t.csv
    columns: {name: Id, group: Sector, r_squared: RSQ, tag.country: Country, tag.rating: Rating}
    drivers_from: {Sector: 0.7, Country: 0.3}
    fill: {family: migration, tag.book: corporate, tag.country: none, value.D: 40}
dependence: {copula: gaussian, driver_rho: f.csv}
scenarios:
  - {name: tighter, multiply: {country=NA: {r_squared: 2}}}
  - {name: review, risks_from: {file: s.csv, columns: {name: Id}}}
` + inlineRatings + `-- t.csv --
Id,Sector,Country,Rating,RSQ,value.A,value.B
a,energy,NA,A,0.3,100,90
b,Energy,IT,B,20%,100,95
c,energy,,A,0.1,100,90
-- f.csv --
,energy,NA,IT
energy,1,,
NA,0.5,1,
IT,0.2,0.4,1
-- s.csv --
Id,Rating,value.D
a,B,
b,,50
`

func TestATapeGoesInAsTheBankKeepsIt(t *testing.T) {
	j := load(t, tape)
	var segments []string
	for _, n := range j.Nodes() {
		if n.Kind == results.Segment {
			segments = append(segments, n.Name)
		}
	}
	if want := []string{"book=corporate", "country=NA", "country=IT", "country=none", "rating=A", "rating=B"}; !slices.Equal(segments, want) {
		t.Errorf("the segments are %v, want %v", segments, want)
	}
	if warnings := strings.Join(j.Warnings, "\n"); !strings.Contains(warnings, `t.csv:4: column "Country": the cell names no driver`) {
		t.Errorf("the warnings are %s", warnings)
	}
	// The correlation is √(0.3 × 0.2) times that of 0.7 energy + 0.3 NA with 0.7 energy + 0.3 IT.
	want := math.Sqrt(0.06) * (0.49 + 0.21*0.2 + 0.21*0.5 + 0.09*0.4) / math.Sqrt((0.58+0.42*0.5)*(0.58+0.42*0.2))
	cases, err := scenarios.Expand(j, nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, factor := range []float64{1, math.Sqrt2, 1} {
		near.Check(t, "tau in "+cases[i].Name, cases[i].Job.Dependence.Sampler.Pair(0, 1).Tau(), 2/math.Pi*math.Asin(factor*want), 1e-12)
	}
	for risk, means := range [][2]float64{{0.9 + 0.6, -1 + 5}, {-0.5 + 5.5, -0.5 + 4.5}} {
		near.Check(t, "the mean", j.Risks[risk].Loss.Mean(), means[0], 1e-12)
		near.Check(t, "the mean after the review", cases[2].Job.Risks[risk].Loss.Mean(), means[1], 1e-12)
	}
}

func TestWithoutAMatrixARatingOnlyDescribesALoan(t *testing.T) {
	j := load(t, "risks: [{file: t.csv, fill: {family: default, lgd: 1}}]\n-- t.csv --\nname,rating,pd,exposure\na,BB+,0.01,5\n")
	if resolved := string(j.Resolved()); strings.Contains(resolved, "BB+") || !strings.Contains(j.Warnings[0], `unused columns (list them under ignore if that is right): "rating"`) {
		t.Errorf("the warnings are %v, of\n%s", j.Warnings, resolved)
	}
}

func TestATagOfManyValuesCanBeStressedButNotLimited(t *testing.T) {
	job := "risks: [{file: t.csv, fill: {family: default, pd: 0.1, lgd: 1, exposure: 1}}]\ndependence: {copula: independent}\n" +
		"scenarios: [{name: s, scale: {client=c7: 2}}]\n%s-- t.csv --\nname,tag.client\n"
	for i := range jobfile.MaxMeasuredSegments + 1 {
		job += fmt.Sprintf("l%d,c%[1]d\n", i)
	}
	load(t, fmt.Sprintf(job, ""))
	refusal{"", fmt.Sprintf(job, "limits: [{node: client=c7, measure: mean, max: 1}]\n"), []string{`job.yaml:4: limits[0].node: the tag "client" has over 500 values`}}.check(t)
}

func TestRatingsMayBeNumbers(t *testing.T) {
	j := load(t, "ratings: {transitions: m.csv}\nrisks: [{file: t.csv, fill: {family: default, lgd: 1}}]\ndependence: {copula: independent}\n"+
		"-- m.csv --\ngrade,1,2,3\n1,0.9,0.09,0.01\n2,0.1,0.8,0.1\n3,0,0,1\n-- t.csv --\nname,rating,exposure\na,1,100\nb,2,100\n")
	near.Check(t, "the mean of grade 1", j.Risks[0].Loss.Mean(), 1, 1e-12)
	near.Check(t, "the mean of grade 2", j.Risks[1].Loss.Mean(), 10, 1e-12)
}
