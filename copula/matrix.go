package copula

import (
	"fmt"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

type matrix struct {
	rho    [][]float64
	root   *correlation.Root
	linear func() *kernel.Linear
}

// NewMatrix returns the structure with a full correlation matrix, of up to 5,000
// rows. It may be singular. One that is not positive semidefinite is refused with
// its smallest eigenvalue. A draw costs about n²/2 multiplications.
func NewMatrix(rho [][]float64) (Structure, error) {
	root, err := factor("rho", rho)
	if err != nil {
		return nil, err
	}
	m := &matrix{rho: make([][]float64, len(rho)), root: root}
	for i, row := range rho {
		m.rho[i] = slices.Clone(row[:i+1])
	}
	m.linear = sync.OnceValue(func() *kernel.Linear { return kernel.NewLinear(root.Rows) })
	return m, nil
}

func factor(key string, rho [][]float64) (*correlation.Root, error) {
	root, err := correlation.Factor(rho)
	if err != nil {
		return nil, &Error{Key: key, Text: err.Error(), cause: err}
	}
	return root, nil
}

func (m *matrix) Correlation(i, j int) float64 { return m.rho[max(i, j)][min(i, j)] }

func (m *matrix) size() int { return len(m.rho) }

func (m *matrix) describe() string {
	if m.size() == 2 {
		return describeRho(m.rho[1][0])
	}
	return "with a correlation matrix"
}

func describeRho(rho float64) string { return fmt.Sprintf("with rho %.4g", rho) }

// factorModel makes each risk a factor of its own. By the matrix's triangular root,
// that factor combines the risk's noise with those of the risks before it.
func (m *matrix) factorModel(r *memberList) (*factorModel, error) {
	f := &factorModel{
		factors: m.size(),
		combine: func(factors, noises kernel.Columns) { m.linear().Apply(factors, noises) },
		noiseWeights: func(factor int) []term {
			terms := make([]term, len(m.root.Rows[factor]))
			for j, weight := range m.root.Rows[factor] {
				terms[j] = term{j, weight}
			}
			return terms
		},
	}
	for _, owner := range m.root.Owners {
		f.noises = append(f.noises, r.label(owner))
	}
	for i := range m.size() {
		f.risks = append(f.risks, latent{loadings: []term{{i, 1}}})
	}
	return f, r.checkObligors(func(leader, risk int) string {
		if rho := m.Correlation(leader, risk); rho != 1 {
			return fmt.Sprintf("their correlation is %.4g, not 1", rho)
		}
		return ""
	})
}
