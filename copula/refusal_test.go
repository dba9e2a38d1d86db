package copula

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/num/near"
)

func failure[T any](_ T, err error) error { return err }

func TestRefusalsNameTheKeyAndTheCause(t *testing.T) {
	bind := func(c Copula, n int, given ...Condition) error { return failure(NewSampler(c, members(n), given)) }
	together := []Member{{Name: "a", Obligor: "acme"}, {Name: "b", Obligor: "acme"}, {Name: "c"}}
	xy := []Node{on("x"), on("y", "x", 0.5)}
	for _, c := range []struct {
		err       error
		key, says string
	}{
		{failure(New(Gumbel, 0.5)), "theta", "from 1 to"},
		{failure(New(Frank, math.NaN())), "theta", "NaN"},
		{failure(New("plackett", 2)), "copula", "plackett"},
		{failure(FromTau(FGM, 0.3)), "tau", "-0.222222 to 0.222222"},
		{failure(FromTau(Clayton, 1)), "tau", "0.999998"},
		{failure(FromSpearman(Frank, 1)), "spearman", "0.999999"},
		{failure(FromSpearman(Joe, -0.1)), "spearman", "from 0 to"},
		{failure(NewMarshallOlkin(0.5, 1.5)), "theta", "from 0 to 1"},
		{failure(NewEmpirical([][]float64{{1, 2}, {1}})), "file", "column 2"},
		{failure(NewExchangeable(5, -0.5)), "rho", "eigenvalue is -1"},
		{failure(NewMatrix([][]float64{{1, 0.2}, {0.3, 1}})), "rho", "not symmetric"},
		{failure(NewT(withRho(0), TOptions{})), "df", "positive"},
		{failure(NewT(withRho(0), TOptions{DF: 3, MixByDrivers: true})), "mixing", "needs drivers"},
		{failure(NewGraph(xy, nil, []Node{on("motor", "x", 0.7, "y", 0.7)})), "loadings", `"motor" explain a variance of 1.47`},
		{failure(NewGraph(xy, nil, []Node{on("motor", "yy", 0.7)})), "loadings", `did you mean "y"`},
		{failure(NewGraph([]Node{on("a", "b", 0.1), on("b", "c", 0.1), on("c", "b", 0.1)}, nil, nil)), "loadings", "cycle, each loading on the next: b -> c -> b"},
		{failure(NewGraph(xy, [][]float64{{1, 0}, {0, 1}}, nil)), "driver_rho", "no parents"},
		{failure(NewSampler(NewGaussian(hierarchy()), together, nil)), "obligor", "loadings differ"},
		{failure(NewSampler(must(New(FGM, 1)), together[:2], nil)), "obligor", "its own"},
		{bind(must(New(Clayton, -0.2)), 3), "theta", "exactly 2 risks"},
		{failure(NewSampler(Independent(), make([]Member, 2), nil)), "name", "two risks"},
		{bind(Countermonotonic(), 3), "copula", "exactly 2 risks"},
		{bind(Independent(), 2, Condition{Name: "r9", At: 0.5}), "given", `no risk "r9"`},
		{bind(Independent(), 2, Condition{Name: "r0", Above: 0.6, Below: 0.5}), "given", "probability is 0"},
		{bind(Independent(), 2, Condition{Name: "r0", Above: 1}), "given", "below 1"},
		{bind(Comonotonic(), 2, Condition{Name: "r0", At: 0.5}, Condition{Name: "r1", At: 0.6}), "given", "cannot hold"},
		{bind(must(New(Gumbel, 2)), 3, Condition{Name: "r0", Above: 0.99995}), "given", "e-05, too rare"},
		{bind(Comonotonic(), 2, Condition{Name: "r0", Below: 0.1}, Condition{Name: "r1", Above: 0.5}), "given", "below 7.15e-08"},
	} {
		if e, ok := errors.AsType[*Error](c.err); !ok || e.Key != c.key || !strings.Contains(e.Text, c.says) {
			t.Errorf("got %#v, want the key %s and %q", c.err, c.key, c.says)
		}
	}
}

func TestAnInvalidMatrixKeepsItsEigenvalue(t *testing.T) {
	for _, err := range []error{
		failure(NewExchangeable(3, -1)), failure(NewMatrix([][]float64{{1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}})),
	} {
		indefinite, ok := errors.AsType[*correlation.Indefinite](err)
		if !ok {
			t.Fatal(err)
		}
		near.Check(t, "the eigenvalue", indefinite.Smallest, -1, 1e-12)
	}
}
