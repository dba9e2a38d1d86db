package check

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/job"
)

// load makes a job of normal risks, each written as its name and any other keys.
func load(t *testing.T, dependence string, risks ...string) *job.Job {
	t.Helper()
	source := "dependence: {" + dependence + "}\nrisks:\n"
	for _, risk := range risks {
		source += "  - {marginal: {family: normal, mean: 0, sd: 1}, name: " + risk + "}\n"
	}
	path := filepath.Join(t.TempDir(), "job.yaml")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	j, err := job.Load(path, job.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func TestAnswersAndTheirPaths(t *testing.T) {
	const drivers = ", drivers: [{name: x}, {name: y}, {name: z, loadings: {x: 0.5}}]"
	risks := []string{
		"a, group: g, loadings: {z: 0.5}", "b, group: g, loadings: {x: 0.5}", "c, loadings: {y: 0.5}",
		"both, loadings: {x: 0.3, y: 0.3}", "loan1, obligor: acme, loadings: {y: 0.4}", "loan2, obligor: acme, loadings: {y: 0.4}",
	}
	const gaussian, student, byDrivers = "copula: gaussian", "copula: t, df: 4", "copula: t, df: 4, mixing: drivers"
	for _, c := range []struct{ copula, question, says string }{
		{gaussian, "a b", "a <- z <- x -> b"},
		{gaussian, "a b z", "a and b are independent given z."},
		{gaussian, "g c", "g and c are independent."},
		{gaussian, "g c both", "b <- x -> both <- y -> c"},
		{gaussian, "loan1 loan2 y", "both depend on the score of the obligor acme"},
		{gaussian, "loan1 c loan2", "are independent"},
		{gaussian + ", driver_rho: 0.3", "b c", "b <- x <- (driver_rho) -> y -> c"},
		{gaussian + ", driver_rho: 0", "b c", "are independent"},
		{student, "b c", "b <- (the shared mixing variable) -> c"},
		{student, "a b x", "Under a Gaussian copula"},
		{byDrivers, "b c", "are independent"},
		{byDrivers, "a b x", "knowing it fixes neither"},
	} {
		names := strings.Fields(c.question)
		answer, err := Ask(load(t, c.copula+drivers, risks...), Question{names[0], names[1], names[2:]})
		if err != nil || !strings.Contains(strings.Join(strings.Fields(answer.String()), " "), c.says) {
			t.Errorf("%s, %s: got %q, %v; want %q", c.copula, c.question, answer, err, c.says)
		}
	}
}

func TestBadQuestionsAreTheUsersMistake(t *testing.T) {
	independent, matrix := load(t, "copula: independent", "motor", "storm, group: g"), load(t, "copula: gaussian, rho: 0.2", "motor", "storm")
	for _, c := range []struct {
		*job.Job
		Question
		says string
	}{
		{matrix, Question{A: "motor", B: "storm"}, "has none"},
		{independent, Question{A: "motr", B: "storm"}, `did you mean "motor"`},
		{independent, Question{A: "motor", B: ""}, "no driver, risk or group"},
		{independent, Question{"motor", "storm", []string{"g"}}, "no driver or risk"},
		{independent, Question{"motor", "storm", []string{"motor"}}, "different things"},
	} {
		if _, err := Ask(c.Job, c.Question); !problem.Is(err) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%v: got %v, want %q", c.Question, err, c.says)
		}
	}
}

// With random loadings nothing cancels, so two scores are independent given others
// exactly when their partial correlation is zero.
func TestSeparationAgreesWithPartialCorrelation(t *testing.T) {
	const size = 6
	source, answers := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	for range 30 {
		var drivers, risks []string
		for i := range size {
			var loadings []string
			for parent := range i {
				if source.IntN(3) == 0 {
					loadings = append(loadings, fmt.Sprintf("d%d: %.4f", parent, 0.15+0.15*source.Float64()))
				}
			}
			drivers = append(drivers, fmt.Sprintf("{name: d%d, loadings: {%s}}", i, strings.Join(loadings, ", ")))
			risks = append(risks, fmt.Sprintf("r%d, loadings: {d%[1]d: 1}", i))
		}
		j := load(t, "copula: gaussian, drivers: ["+strings.Join(drivers, ", ")+"]", risks...)
		for range 10 {
			chosen := source.Perm(size)[:2+source.IntN(3)]
			names, covariance := make([]string, len(chosen)), mat.NewDense(len(chosen), len(chosen), nil)
			for k, a := range chosen {
				names[k] = fmt.Sprint("d", a)
				for l, b := range chosen {
					rho, _ := j.Dependence.Sampler.Pair(a, b).Rho()
					covariance.Set(k, l, rho)
				}
			}
			var precision mat.Dense
			if err := precision.Inverse(covariance); err != nil {
				t.Fatal(err)
			}
			answer, err := Ask(j, Question{names[0], names[1], names[2:]})
			if err != nil || answer.Independent != (math.Abs(precision.At(0, 1)) < 1e-12) {
				t.Errorf("%v: %v%v, but the precision is %v", drivers, answer, err, precision.At(0, 1))
			}
			answers[answer.Independent]++
		}
	}
	if min(answers[true], answers[false]) < 50 {
		t.Errorf("the questions were one-sided: %v", answers)
	}
}
