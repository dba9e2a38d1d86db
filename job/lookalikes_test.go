package job_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/job"
)

const constants = "dependence: {copula: independent}\nrisks: [{file: t.csv, fill: {family: constant, value: 1}}]\n-- t.csv --\n"

func TestNamesThatDifferOnlyInCaseOrSpacingGetAWarning(t *testing.T) {
	warns(t, load(t, constants+"name,group,obligor\na,Retail/x,Acme\nb,Trade,Acme\nc,Retail/y,Apex\n"))
	warns(t, load(t, constants+"name,group\na,Retail/x\nb,retail/y\n"), `"Retail" and "retail" differ only in case or spacing, and count as two groups`)
	warns(t, load(t, constants+"name,obligor\na,Acme Ltd\nb,Apex\nc,ACME  Ltd\n"), "count as two obligors")
}

func TestGroupsNamedOnTheirFirstRowOnlyGetAWarning(t *testing.T) {
	warns(t, load(t, constants+"name,group,weight\na,x,1\nb,,1\nc,y,1\nd,,1\n"), `t.csv:3: column "group"`)
	warns(t, load(t, constants+"name,group,weight\na,x,1\nb,y,1\nc,,1\nd,,1\n"))
	warns(t, load(t, constants+"name,group,weight\na,x,1\nb,,1\nc,x,1\nd,,1\n"))
}

func TestAParameterUnderAnotherHeaderIsOneError(t *testing.T) {
	_, err := job.Load(write(t, `dependence: {copula: independent}
risks: [{file: t.csv, fill: {family: default, lgd: 0.5}}]
-- t.csv --
name,exposure,Prob
a,1,0.1
b,2,0.1
`), job.Options{})
	if err == nil || strings.Contains(err.Error(), "\n") || !strings.Contains(err.Error(), `"Prob"; name one with columns: {pd: HEADER}`) {
		t.Errorf("got %v", err)
	}
}

func TestAPlaceholderIsNoObligor(t *testing.T) {
	warns(t, load(t, constants+"name,group,obligor\na,NA,NULL\nb,NA,\\N\nc,NA,None\n"), `t.csv:2: column "obligor": "NULL" is read as an empty cell, not as the name of one obligor (3 such cells`)
	for _, placeholder := range []string{"0", "-", "-1", "999999", "Unknown", "?"} {
		warns(t, load(t, constants+strings.ReplaceAll("name,obligor\na,@\nb,@\nc,@\n", "@", placeholder)), "3 risks share the obligor")
	}
	warns(t, load(t, constants+"name,obligor\na,9\nb,9\nc,9\nd,0\n"))
}

func TestAccentsWrittenInTwoWaysAreOneName(t *testing.T) {
	j := load(t, "limits: [{node: Cr\u00e9dit, measure: mean, max: 9}]\n"+constants+"name,group\ne\u0301,Cre\u0301dit/x\nb,Cr\u00e9dit/x\n")
	if warns(t, j); j.Risks[0].Group != "Cr\u00e9dit/x" || j.Risks[1].Group != j.Risks[0].Group || j.Risks[0].Name != "e\u0301" {
		t.Errorf("got %+q", descriptions(j))
	}
	const risk = "- {name: %s, obligor: %s, marginal: {family: constant, value: 1}}\n"
	warns(t, load(t, "dependence: {copula: independent}\nrisks:\n"+fmt.Sprintf(risk+risk, "a", "\u00e9", "b", "e\u0301")), "accents in two ways")
}
