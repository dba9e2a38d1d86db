package job_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/job"
)

func loanBook(loans int) string {
	var text strings.Builder
	text.WriteString("risks: loans.csv\ndependence: {copula: gaussian, drivers: [s0, s1, s2]}\n-- loans.csv --\n")
	text.WriteString("name,group,family,pd,exposure,lgd,loading.s0,loading.s1,loading.s2\n")
	for i := range loans {
		fmt.Fprintf(&text, "loan%07d,s%d,default,0.0%d,%d,0.45,%s0.4%s\n", i, i%3, 1+i%7, 100+i%9973, strings.Repeat(",", i%3), strings.Repeat(",", 2-i%3))
	}
	return text.String()
}

func BenchmarkLoadAndResolveALoanBook(b *testing.B) {
	for _, loans := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(loans), func(b *testing.B) {
			path := write(b, loanBook(loans))
			b.ReportAllocs()
			for b.Loop() {
				j, err := job.Load(path, job.Options{})
				if err != nil {
					b.Fatal(err)
				}
				b.SetBytes(int64(len(j.Resolved())))
			}
		})
	}
}

func descriptions(j *job.Job) (losses []string) {
	for _, risk := range j.Risks {
		losses = append(losses, risk.Group+"|"+risk.Name+"|"+risk.Loss.String())
	}
	return losses
}

func TestATableIsTheSameAsItsRisksWrittenOut(t *testing.T) {
	const dependence = "dependence: {copula: t, df: 5, drivers: [economy, Rates]}\n"
	table := load(t, dependence+`risks:
  - file: book.csv
    columns: {name: Facility, exposure: EAD, loading.rates: Beta to rates}
    fill: {family: default, lgd: 45%, cv: 0.2, group: rest, asset_correlation: {economy: 0.16}, severity.family: exponential}
    ignore: [Note, Gone]
-- book.csv --
Facility;Group;Family;PD;LGD;EAD;Mean;SD;Obligor;Loading.Economy;Beta to rates;copula.df;copula.skew;Frequency.Family;frequency.mean;severity.mean;truncate.max;Note
"a, ""the first""";x/y;;1%;;1.000,50;;;o;;;;;;;;;
b;NA;;2%;0,25;200;;;o;;;;;;;;;seen
c;;Gamma;;;;10;;;0,3;0,1;3;;;;;50;
d;;gamma;;;;10;4;;;;;-1,5;;;;;
e;;compound;;;;;;;;;;;poisson;2;7;;
`)
	const rest = "group: rest, asset_correlation: {economy: 0.16}"
	inline := load(t, dependence+`risks:
  - {name: 'a, "the first"', group: x/y, obligor: o, asset_correlation: {economy: 0.16}, marginal: {family: default, pd: 0.01, lgd: 0.45, exposure: 1000.5}}
  - {name: b, group: NA, obligor: o, asset_correlation: {economy: 0.16}, marginal: {family: default, pd: 0.02, lgd: 0.25, exposure: 200}}
  - {name: c, group: rest, loadings: {economy: 0.3, Rates: 0.1}, df: 3, marginal: {family: gamma, mean: 10, cv: 0.2, truncate: {max: 50}}}
  - {name: d, `+rest+`, skew: -1.5, marginal: {family: gamma, mean: 10, sd: 4}}
  - {name: e, `+rest+`, marginal: {family: compound, frequency: {family: poisson, mean: 2}, severity: {family: exponential, mean: 7}}}`)
	equal(t, descriptions(table), descriptions(inline))
	equal(t, firstDraws(table), firstDraws(inline))
	warns(t, table)
	equal(t, len(table.Inputs), 2)
}

func TestALoansLimitAndWeightCountOnlyWhenMapped(t *testing.T) {
	const book = `dependence: {copula: independent}
risks: {file: book.csv, fill: {family: default, pd: 0.5, lgd: 1}}
-- book.csv --
name,exposure,Limit,Weight,Rate,family,mean
loan,100,80,0.5,4.5,,
`
	j := load(t, book)
	equal(t, j.Risks[0].Loss.Mean(), 50)
	warns(t, j, `"Limit", "Weight", "Rate", "mean"; for loans`)
	equal(t, load(t, book, "risks.columns={limit: Limit, weight: Weight}").Risks[0].Loss.Mean(), 20)

	mixed := load(t, book+"line,,,2,,poisson,3\n")
	equal(t, []float64{mixed.Risks[0].Loss.Mean(), mixed.Risks[1].Loss.Mean()}, []float64{50, 6})
	warns(t, mixed, `column "Limit": not used`, `column "Weight": not used`, `"Rate"`)
}

func TestNAIsAnEmptyCellWithAWarning(t *testing.T) {
	j := load(t, `dependence: {copula: independent}
risks: from_r.csv
-- from_r.csv --
name,family,mean,sd,cv,alpha,min
a,gamma,10,NA,0.5,NA,NA
b,pareto,NA,NA,NA,2,1
`)
	equal(t, j.Risks[0].Loss.SD(), 5)
	warns(t, j, `from_r.csv:2: column "sd"`)
}

func TestObservationsComeFromTables(t *testing.T) {
	j := load(t, `risks:
  - {name: a, marginal: {family: empirical, file: {file: history.csv, decimal: comma}, column: A}}
  - {name: b, marginal: {family: empirical, file: .\one.csv}}
dependence: {copula: empirical, file: history.csv, decimal: comma}
-- history.csv --
year;b;a
2020;1,000;3
2021;2,000;
2022;3,000;2
2023;4,000;1
-- one.csv --
loss
0.1
0.3
`)
	equal(t, j.Risks[0].Loss.VaR(0.5), 2)
	equal(t, j.Risks[1].Loss.VaR(0.9), 0.3)
	if tau := j.Dependence.Copula.Pair(0, 1).Tau(); !(tau <= -0.5) {
		t.Errorf("falling ranks have tau %v", tau)
	}
	warns(t, j, "left out 1 row", "left out 1 row")
}

func TestEveryFormOfACorrelationGivesTheSameMatrix(t *testing.T) {
	const job = twoRisks + "  - {name: c, " + normal + "}\ndependence: {copula: gaussian}\n-- rho.csv --\n,c,b,a\nc,1,,\nb,0.25,1,\na,-0.5,0.25,1\n"
	for _, form := range []string{
		"[[1, 0.25, -0.5], [0.25, 1, 0.25], [-0.5, 0.25, 1]]", "[[1], [0.25, 1], [-0.5, 0.25, 1]]",
		"{default: 25%, pairs: [[c, a, -0.5]]}", "{pairs: [[a, b, 0.25], [b, c, 0.25], [a, c, -0.5]]}", "rho.csv", "{file: rho.csv, decimal: point}",
	} {
		j := load(t, job, "dependence.rho="+form)
		ab, _ := j.Dependence.Copula.Pair(0, 1).Rho()
		ac, _ := j.Dependence.Copula.Pair(0, 2).Rho()
		equal(t, []float64{ab, ac}, []float64{0.25, -0.5})
		warns(t, j)
	}
	warns(t, load(t, job, "dependence.rho={pairs: [[a, b, 0.5]]}"), "not listed get the correlation 0")
}

func TestRootDriversMayBeCorrelatedAndRepaired(t *testing.T) {
	j := load(t, twoRisks+"dependence: {copula: gaussian, drivers: [x, y, z], driver_rho: [[1], [1, 1], [0, 1, 1]], repair: nearest}",
		"risks.a.loadings.x=0.5", "risks.b.loadings.y=0.8")
	rho, _ := j.Dependence.Copula.Pair(0, 1).Rho()
	if repair := j.Dependence.Repair; !near.Within(rho, 0.4*0.760690, 1e-6) || !near.Within(repair.Distance, 0.527790, 1e-6) {
		t.Errorf("rho %v after %+v", rho, repair)
	}
}

// For normal marginals, Pearson's correlation is the Gaussian copula's own parameter.
func TestPearsonFollowsBetween(t *testing.T) {
	for between, want := range map[string]float64{"values": 0.6, "losses": -0.6} {
		j := load(t, twoRisks+"dependence: {copula: gaussian, pearson: 0.6}", "risks.b.weight=-3", "dependence.between="+between)
		if rho, _ := j.Dependence.Sampler.Pair(0, 1).Rho(); !near.Within(rho, want, 1e-5) {
			t.Errorf("between %s, the scores have rho %v, want %v", between, rho, want)
		}
	}
}
