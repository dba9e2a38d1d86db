package copula

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
)

// allowedErrors is how many standard errors a simulated figure may be out. The
// tests make a few thousand comparisons; a sound one fails with probability 6e-7.
const allowedErrors = 5

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func members(n int) []Member {
	all := make([]Member, n)
	for i := range all {
		all[i].Name = fmt.Sprint("r", i)
	}
	return all
}

func on(name string, driversAndValues ...any) Node {
	n := Node{Name: name}
	for pair := range slices.Chunk(driversAndValues, 2) {
		n.Loadings = append(n.Loadings, Loading{pair[0].(string), pair[1].(float64)})
	}
	return n
}

// hierarchy has three risks on an inner driver, a root and both.
func hierarchy() Structure {
	return must(NewGraph(
		[]Node{on("us", "world", 0.8), on("world"), on("eu", "world", 0.6)}, nil,
		[]Node{on("r0", "us", 0.5, "eu", 0.3), on("r1", "world", 0.2, "eu", 0.6), on("r2", "us", -0.7)}))
}

func withRho(rho float64) Structure { return must(NewExchangeable(2, rho)) }

// draw returns the scores of the members, and then of the drivers, over some blocks.
func draw(s *Sampler, blocks int) [][]float64 {
	risks := len(s.list.members)
	columns := make([][]float64, risks+len(s.Drivers()))
	b := s.NewBlock(7)
	for k := range blocks {
		b.Load(uint64(k * Width))
		for i := range columns {
			columns[i] = append(columns[i], columnOf(b, i)...)
		}
	}
	return columns
}

func columnOf(b *Block, i int) []float64 {
	if risks := len(b.sampler.list.members); i >= risks {
		return b.Driver(i - risks)
	}
	return b.Scores(i)
}

// checkMean compares the mean of n independent values with its expectation.
func checkMean(t *testing.T, what string, n int, value func(i int) float64, want float64) {
	t.Helper()
	var sum, squares float64
	for i := range n {
		d := value(i) - want
		sum, squares = sum+d, squares+d*d
	}
	// A few hits are allowed for where the normal approximation has nothing to go on.
	size := float64(n)
	near.Check(t, what, want+sum/size, want, allowedErrors*math.Sqrt(max(0, squares-sum*sum/size))/size+2/size)
}

// checkBelow compares how often the columns are all at or below their levels with a probability.
func checkBelow(t *testing.T, columns [][]float64, levels []float64, want float64) {
	t.Helper()
	inside := slices.Repeat([]bool{true}, len(columns[0]))
	for k, u := range levels {
		limit := special.NormalQuantile(u)
		for i, z := range columns[k] {
			inside[i] = inside[i] && z <= limit
		}
	}
	hits := 0.0
	for _, in := range inside {
		if in {
			hits++
		}
	}
	n := float64(len(inside))
	near.Check(t, fmt.Sprint("below ", levels), hits/n, want, allowedErrors*math.Sqrt(max(0, want*(1-want))/n)+2/n)
}
