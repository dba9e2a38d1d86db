package main

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/job"
)

// evenly returns a column of a distribution's values at n evenly spread levels: a sample without noise.
func evenly(n int, at func(level float64) float64) string {
	column := "x\n"
	for i := range n {
		column += fmt.Sprintf("%.10g\n", at((float64((i*7919)%n)+0.5)/float64(n)))
	}
	return column
}

// lognormalFrom is the quantile of a lognormal given that it is above a threshold.
func lognormalFrom(mu, sigma, threshold, level float64) float64 {
	return math.Exp(mu - sigma*special.NormalQuantile((1-level)*special.NormalCDF((mu-math.Log(threshold))/sigma)))
}

func TestFitFindsTheLawBehindAThresholdOrACap(t *testing.T) {
	for _, c := range []struct {
		flags, hint, data, family string
		want                      map[string]float64
		quantile                  float64 // at 99%
	}{
		{
			"--threshold 10000", "--threshold 10000", evenly(2000, func(p float64) float64 { return lognormalFrom(9, 2, 1e4, p) }),
			"lognormal", map[string]float64{"mu": 9, "sigma": 2, "truncate.min": 1e4}, 1.486e6,
		},
		{
			"--cap 100000", "--cap 100000", evenly(2000, func(p float64) float64 { return min(lognormalFrom(9, 2, 0, p), 1e5) }),
			"lognormal", map[string]float64{"mu": 9, "sigma": 2}, 850e3,
		},
		{
			"--family gpd --threshold 10", "--threshold 10", evenly(500, func(p float64) float64 { return 10 + 14*(math.Pow(1-p, -0.5)-1) }),
			"gpd", map[string]float64{"xi": 0.5, "scale": 7, "shift": 10}, 136,
		},
		{
			// The geometric distribution with the mean 7 has the variance 56.
			"", "", evenly(400, func(p float64) float64 { return math.Floor(math.Log(1-p) / math.Log(7.0/8)) }),
			"negative_binomial", map[string]float64{"mean": 7, "sd": math.Sqrt(56)}, 34,
		},
	} {
		data, path := filepath.Join(t.TempDir(), "data.csv"), filepath.Join(t.TempDir(), "job.yaml")
		if err := os.WriteFile(data, []byte(c.data), 0o600); err != nil {
			t.Fatal(err)
		}
		var said strings.Builder
		if execute(t.Context(), []string{"fit", data}, io.Discard, &said); !strings.Contains(said.String(), c.hint) {
			t.Errorf("there is no hint of %s:\n%s", c.hint, &said)
		}
		printedBy(t, append([]string{"fit", data, "-o", path}, strings.Fields(c.flags)...)...)
		j, err := job.Load(path, job.Options{})
		if err != nil || j.Risks[0].Family != c.family {
			t.Fatalf("%s: %v %v", c.flags, err, j.Risks[0].Loss)
		}
		for name, want := range c.want {
			near.Check(t, c.flags+": "+name, jobfile.Of(j).Risks[0].Marginal.Numbers[name], want, 0.01*want)
		}
		near.Check(t, c.flags+": the 99% quantile", j.Risks[0].Loss.VaR(0.99), c.quantile, 0.01*c.quantile)
	}
}

// BenchmarkListOfLosses times fit on a made-up CSV file of a million losses in fifty cells.
func BenchmarkListOfLosses(b *testing.B) {
	const losses, cells, days = 1_000_000, 50, 3653
	random, content := rand.New(rand.NewPCG(1, 2)), []byte("id,date,cell,loss\n")
	for i := range losses {
		cell, date := random.IntN(cells), time.Date(2016, 1, 1+i*days/losses, 0, 0, 0, 0, time.UTC)
		content = fmt.Appendf(content, "%d,%s,cell_%d,%.2f\n", i, date.Format(time.DateOnly), cell, lognormalFrom(7+float64(cell%5)/2, 1.5+float64(cell/5)/10, 1e4, random.Float64()))
	}
	path := filepath.Join(b.TempDir(), "losses.csv")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		var stderr strings.Builder
		args := []string{"fit", path, "--amount", "loss", "--date", "date", "--by", "cell", "--threshold", "10000"}
		if status := execute(b.Context(), args, io.Discard, &stderr); status != exitDone {
			b.Fatalf("exit status %d: %s", status, &stderr)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "MB-held")
}
