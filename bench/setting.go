//go:build unix

package main

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/text"
)

// setting describes the hardware and software behind the figures.
func (b *bench) setting() string {
	tier, _ := kernel.Name() // a bad AGGREGATE_KERNEL has failed the first run
	setting := fmt.Sprintf("Measured on %s of %s, with the `%s` kernels and %s.", text.Counted(b.workers, "core"), processor(), tier, runtime.Version())
	if b.scale != 1 {
		setting += fmt.Sprintf(" The draws were scaled by %g.", b.scale)
	}
	return setting
}

func (b *bench) peerSoftware() string {
	slices.Sort(b.software)
	return "The peers ran on " + strings.Join(slices.Compact(b.software), ", ") + "."
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if match := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); match != nil {
		return string(match[1])
	}
	return runtime.GOARCH
}
