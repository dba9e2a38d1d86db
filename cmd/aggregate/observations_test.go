package main

import (
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
)

// BenchmarkHistory times whole commands on a made-up CSV file of 100,000 rows by 20 columns.
// MB-held is all that the process has taken from the system, and so bounds its peak.
func BenchmarkHistory(b *testing.B) {
	path := filepath.Join(b.TempDir(), "history.csv")
	if err := os.WriteFile(path, madeUpHistory(100_000, 20), 0o600); err != nil {
		b.Fatal(err)
	}
	for _, command := range []string{"analyze", "fit", "fit --factors 3", "fit --method ifm"} {
		b.Run(command, func(b *testing.B) {
			for b.Loop() {
				var stderr strings.Builder
				if status := execute(b.Context(), append(strings.Fields(command), path), io.Discard, &stderr); status != exitDone {
					b.Fatalf("exit status %d: %s", status, &stderr)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "MB-held")
		})
	}
}

// madeUpHistory has positive columns, to which every family applies, under a one-factor t copula with df 5.
func madeUpHistory(rows, columns int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	out := []byte("row")
	for j := range columns {
		out = strconv.AppendInt(append(out, ",risk_"...), int64(j), 10)
	}
	for row := range rows {
		common, mixing := random.NormFloat64(), 0.0
		for range 5 {
			mixing += math.Pow(random.NormFloat64(), 2) / 5
		}
		out = strconv.AppendInt(append(out, '\n'), int64(row), 10)
		for j := range columns {
			t := (0.6*common + 0.8*random.NormFloat64()) / math.Sqrt(mixing)
			out = strconv.AppendFloat(append(out, ','), math.Exp(math.Asinh(t)*(0.3+float64(j)/20)), 'g', 12, 64)
		}
	}
	return append(out, '\n')
}
