package fit

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/command/analyze"
	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/input/problem"
)

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// roughHistory is short, tied, gappy, nearly collinear and in odd units.
func roughHistory(random *rand.Rand) *dataset.Data {
	common, data := make([]float64, oneOf(random, 0, 5, 6, 9, 12, 20, 30, 39)), &dataset.Data{Source: "rough"}
	for i := range common {
		common[i] = random.NormFloat64()
	}
	for j := range 1 + random.IntN(6) {
		shape := oneOf(random, math.Exp, math.Round, math.Sinh, math.Abs, math.Cbrt, func(z float64) float64 { return max(0, z) },
			func(z float64) float64 { return math.Exp(9 * z) }, func(z float64) float64 { return 1e9 + z })
		link, noise := oneOf(random, -1.0, 0, 1, 1), oneOf(random, 0, 1e-7, 1e-3, 0.05, 1, 1)
		unit, gaps := oneOf(random, 1, 1, -1, 1e-70, 1e60), oneOf(random, 0, 0, 0, 0.2)
		column := dataset.Column{Name: fmt.Sprint("c", j), Asked: random.IntN(8) == 0}
		for _, z := range common {
			value := unit * shape(link*z+noise*random.NormFloat64())
			if random.Float64() < gaps {
				value = math.NaN()
			}
			column.Values = append(column.Values, value)
		}
		data.Columns, data.Lines = append(data.Columns, column), make([]int, len(common))
	}
	return data
}

func TestRoughHistoriesGiveAJobThatLoadsOrAProblem(t *testing.T) {
	path, jobs := filepath.Join(t.TempDir(), "job.yaml"), 0
	const runs = 150
	for seed := range uint64(runs) {
		random := rand.New(rand.NewPCG(seed, 0))
		data, o := roughHistory(random), usual()
		o.Family, o.Copula = oneOf(random, Auto, Auto, oneOf(random, Families()...)), oneOf(random, Auto, oneOf(random, Copulas()...))
		o.Method, o.FactorMethod = oneOf(random, joint.MPL, joint.IFM, joint.Tau, joint.Robust), oneOf(random, ML, PCA, PPCA)
		names := dataset.Names(data.Columns)
		if o.Factors = oneOf(random, 0, 0, 0, 1, 2); o.Factors == 0 && random.IntN(3) == 0 {
			o.Drivers = names[:len(names)/2]
			for i := range o.Drivers {
				data.Columns[i].Asked = true
			}
		}
		if o.hasDrivers() {
			o.Copula = oneOf(random, Auto, joint.Gaussian, joint.T)
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			measures := analyze.Options{Level: 0.9, Sparse: seed%4 == 0}
			if seed%2 == 0 && len(names) > 1 {
				measures.CCA = [2][]string{names[:len(names)/2], names[len(names)/2:]}
			}
			analysis, err := analyze.Run(t.Context(), data, measures, silent)
			if err == nil {
				err = analysis.Write(io.Discard)
			}
			if err != nil && !problem.Is(err) {
				t.Error(err)
			}
			m, err := Run(t.Context(), data, o, silent)
			if err == nil {
				outputs := Outputs{Job: path, Report: path + ".html"}
				if o.Factors > 0 {
					outputs.Scores = path + ".csv"
				}
				err = m.Save(outputs, nil, silent)
			}
			if err != nil {
				if !problem.Is(err) {
					t.Error(err)
				}
				return
			}
			if load(t, path); strings.Contains(m.Report(), "NaN") {
				t.Error(m.Report())
			}
			jobs++
		})
	}
	if jobs < runs/4 {
		t.Errorf("only %d of %d histories gave a job", jobs, runs)
	}
}
