package job_test

import (
	"math"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// tableJob has one risk, whose marginal has some keys and reads a table. A semicolon in the table ends a line.
func tableJob(keys, table string) string {
	return "risks: [{name: a, marginal: {file: t.csv, family: " + keys + "}}]\n-- t.csv --\n" + strings.ReplaceAll(table, ";", "\n") + "\n"
}

// twoTableJob has the risks a and b, which read t.csv and u.csv.
func twoTableJob(a, b, rest, t, u string) string {
	return "risks:\n- {name: a, marginal: {file: t.csv, family: " + a + "}}\n- {name: b, marginal: {family: " + b + "}}\ndependence: {copula: independent}\n" + rest +
		strings.ReplaceAll("\n-- t.csv --\n"+t+"\n-- u.csv --\n"+u+"\n", ";", "\n")
}

func TestTablesAreReadAsTheVendorsWriteThem(t *testing.T) {
	const oasis = "Period,PeriodWeight,EventId,Year,Month,Day,SampleId,Loss;2,0.25,5,1990,1,1,-1,99;2,0.25,5,1990,1,1,1,8;2,0.25,5,1990,1,1,2,24;3,0.25,6,1991,1,1,2,16"
	for name, c := range map[string]struct {
		keys, table string
		mean, sd    float64
		warning     string
	}{
		"RMS":               {"event_table", "EVENTID,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE;7,0.5,4,1,2,100;8,0,9,1,1,100", 2, math.Sqrt(0.5 * 25), ""},
		"a perspective":     {"event_table, where: {PERSPCODE: gr}", "EVENTID,PERSPCODE,RATE,PERSPVALUE;7,GU,1,9;7,GR,1,4", 4, 4, ""},
		"regions":           {"event_table", "Event ID,Region,Rate,Loss;7,N,1,3;7.0,S,1,3", 6, 6, ""},
		"a pasted row":      {"event_table", "event,rate,loss;7,1,3;7,1,3", 6, 6, "the same row on lines 2 and 3"},
		"no beta":           {"event_table", "event,rate,loss,sd,exposure;7,1,3,5,4;8,1,4,,", 7, 5, `t.csv:2: no beta from 0 to the exposure 4`},
		"no exposure":       {"event_table", "event,rate,loss,sd;7,1,3,5", 3, 3, "no event has a beta"},
		"an unknown sd":     {"event_table", "event,rate,loss,StdDev;7,1,3,5", 3, 3, `columns: {sd: StdDev}`},
		"another spelling":  {"event_table, where: {LOB: motor}", "event,LOB,rate,loss;7,Motor,1,3;8,motor.,1,3", 3, 3, `with "motor." are left out`},
		"no line":           {"event_table, where: {LOB: motor}", "event,LOB,rate,loss;7,motor,1,3;8,,1,3", 3, 3, "have an empty cell there"},
		"no loss at all":    {"event_table", "event,rate,loss;7,1,0", 0, 0, ""},
		"Verisk":            {"year_table, years: 4, columns: {loss: GrossLoss}", "YearID,EventID,GroundUpLoss,GrossLoss;1,1,9,3;1,2,9,5", 2, math.Sqrt(12), ""},
		"years from 0":      {"year_table, years: 2", "year,loss;0,4;1,2", 3, 1, ""},
		"Oasis":             {"year_table", oasis, 6, math.Sqrt(112 - 36), ""},
		"more samples":      {"year_table, samples: 4", oasis, 3, math.Sqrt(56 - 9), ""},
		"Oasis's means":     {"year_table, where: {SampleId: -1}", oasis, 24.75, 99 * math.Sqrt(3) / 4, ""},
		"rounded weights":   {"year_table, years: 3", "Period,PeriodWeight,Loss;1,0.333333,3", 1, math.Sqrt(2), ""},
		"unequal chances":   {"year_table, where: {LOB: [x, y]}", "Period,PeriodWeight,LOB,Loss;1,0.5,x,2;2,0.1,y,10;3,0.2,z,7", 2, math.Sqrt(8), ""},
		"relative weights":  {"year_table, years: 2, where: {LOB: x}", "year,weight,LOB,loss;1,1,x,8;2,3,y,5", 2, math.Sqrt(12), ""},
		"rows of one event": {"year_table, years: 1", "year,event,LOB,loss;1,1,x,8;1,1,y,5", 13, 0, ""},
	} {
		t.Run(name, func(t *testing.T) {
			j := load(t, tableJob(c.keys, c.table))
			near.Check(t, "the mean", j.Risks[0].Loss.Mean(), c.mean, 1e-12)
			near.Check(t, "the sd", j.Risks[0].Loss.SD(), c.sd, 1e-12)
			if c.warning == "" {
				warns(t, j)
			} else {
				warns(t, j, c.warning)
			}
		})
	}
}

func TestRisksOfOneFileShareTheirCatalogue(t *testing.T) {
	const lines = "event,rate,LOB,loss;1,0.5,x,2;1,0.5,y,6;2,1,y,1"
	j := load(t, twoTableJob("event_table, where: {LOB: x}", "event_table, file: ./t.csv, where: {LOB: y}",
		"scenarios: [{name: warm, multiply: {total: {rate: 2}}, inflate: {a: 3}}, {name: lopsided, scale: {a: 0}}]", lines, ""))
	equal(t, j.Dependence.Sampler.Pair(0, 1).Tau(), 1)
	warns(t, j)
	cases, err := scenarios.Expand(j, nil)
	if err != nil {
		t.Fatal(err)
	}
	near.Check(t, "a's mean", cases[1].Job.Risks[0].Loss.Mean(), 6, 1e-12)
	near.Check(t, "b's mean", cases[1].Job.Risks[1].Loss.Mean(), 8, 1e-12)
	equal(t, cases[1].Job.Describe(0), "event_table(1 row) x 3 with rates x 2")

	warns(t, load(t, twoTableJob("event_table, where: {LOB: y}", "event_table, file: t.csv", "", lines, "")), `"a" and "b" take the same losses`)

	j, err = job.Load(write(t, twoTableJob("event_table, where: {LOB: x}", "event_table, file: t.csv, where: {LOB: y}",
		"scenarios: [{name: half, multiply: {a: {rate: 2}}}]", lines, "")), job.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := scenarios.Expand(j, nil); err == nil || !strings.Contains(err.Error(), "its rates multiplied by 2") {
		t.Errorf("one event got two rates: %v", err)
	}
}

func TestFaultyTablesAreRefused(t *testing.T) {
	const events, years = "event,rate,loss;1,1,1", "year,loss;1,1"
	for name, c := range map[string][2]string{
		"negative rate":    {tableJob("event_table", events+";2,-0.1,5"), `t.csv:3: column "rate": the rate is -0.1; it must not be negative`},
		"negative loss":    {tableJob("year_table, years: 2", years+";2,-5"), `t.csv:3: column "loss": the loss is -5`},
		"empty loss":       {tableJob("event_table", events+";2,1,;3,1,1"), `t.csv:3: column "loss": the cell is empty`},
		"two rates":        {tableJob("event_table", events+";2,1,1;1,0.5,5"), `t.csv:4: the event "1" has the rate 0.5 here, and 1 on line 2`},
		"too many events":  {tableJob("event_table", "event,rate,loss;1,1e9,1"), "events a year, and the limit is 10,000"},
		"no rate":          {tableJob("event_table", "event,freq,loss;1,1,1"), "columns: {rate: HEADER}"},
		"several losses":   {tableJob("year_table, years: 2", "YearID,GrossLoss,NetLoss;1,2,1"), "pick one, as in columns: {loss: GrossLoss}"},
		"columns reversed": {tableJob("event_table, columns: {freq: rate}", "event,freq,loss;1,1,1"), "our name comes first"},
		"perspectives":     {tableJob("event_table", "EVENTID,PERSPCODE,RATE,PERSPVALUE;7,GU,1,9;7,GR,1,4"), "where: {PERSPCODE: GR}"},
		"no such value":    {tableJob("event_table, where: {LOB: [x, z]}", "event,LOB,rate,loss;1,x,1,1;2,y,1,1"), `has "z" there; the column holds "x", "y"`},
		"years of rates":   {tableJob("event_table, years: 5", events), "years goes with a year_table"},
		"terms":            {tableJob("event_table, limit: 5", events), "limit: unknown key"},
		"no years":         {tableJob("year_table", years), "the key years is missing"},
		"year beyond":      {tableJob("year_table, years: 2", years+";3,1"), `t.csv:3: column "year": year 3 is beyond the table's 2 years`},
		"one year over":    {tableJob("year_table, years: 2", years+";0,1;2,1"), "t.csv:4: year 2 is beyond the table's 2 years, which count from 0"},
		"part of a year":   {tableJob("year_table, years: 2", years+";1.5,1"), "it must be a whole number"},
		"sample beyond":    {tableJob("year_table, years: 2, samples: 1", "year,sample,loss;1,2,1"), "sample 2 is beyond samples: 1"},
		"no samples":       {tableJob("year_table, years: 2", "year,SampleId,loss;1,-1,1"), "where: {SampleId: -1}"},
		"rounded weight":   {tableJob("year_table", "Period,PeriodWeight,Loss;1,0.000333,3"), "which is rounded"},
		"other length":     {tableJob("year_table, years: 10", "Period,PeriodWeight,Loss;1,0.001,3"), "which means 1,000 years, not 10"},
		"two weights":      {tableJob("year_table, years: 9", "year,weight,loss;1,0.1,3;1,0.2,3"), "a year has one weight"},
		"heavy weights":    {tableJob("year_table, years: 9", "year,weight,loss;1,1,3;2,2,3"), "add up to 3"},
		"rates of two files": {twoTableJob("event_table, catalogue: c", "event_table, catalogue: c, file: u.csv", "", events, "event,rate,loss;1,2,1"),
			`the event "1" has the rate 1 at`},
		"lengths of two files": {twoTableJob("year_table, years: 2, catalogue: c", "year_table, years: 3, catalogue: c, file: u.csv", "", years, years),
			`"a" has years: 2 and "b" has 3`},
		"inside a compound": {twoTableJob("event_table", "compound, frequency: {family: poisson, mean: 1}, severity: {family: event_table}", "", events, ""),
			"cannot be part of another marginal"},
		"in a table of risks": {"risks: t.csv\n-- t.csv --\nname,family\na,year_table\n", "cannot be part of another marginal, or a row of a table of risks"},
		"changed in part":     {twoTableJob("event_table", "constant, value: 1", "scenarios: [{name: s, risks: {a: {marginal: {rate: 2}}}}]", events, ""), "replaces whole"},
		"a short position":    {strings.Replace(tableJob("event_table", events), "name: a", "name: a, weight: -1", 1), "takes none below 0"},
		"pearson": {strings.Replace(twoTableJob("event_table", "normal, mean: 0, sd: 1", "", events, ""), "independent", "gaussian, pearson: 0.2", 1),
			"is a catastrophe table, whose score picks a year"},
	} {
		t.Run(name, refusal{job: c[0], problems: c[1:]}.check)
	}
}
