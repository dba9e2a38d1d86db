//go:build unix

package main

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/text"
)

// describeSetting prints the hardware and software behind the figures.
func (b *bench) describeSetting(w io.Writer) {
	tier, _ := kernel.Name() // a bad AGGREGATE_KERNEL has failed the first run
	fmt.Fprintf(w, "%s, %s of %d, %s kernel, %s; best of %d.\n",
		processor(), text.Counted(b.workers, "core"), runtime.NumCPU(), tier, runtime.Version(), b.repeats)
	var software []string
	for _, result := range b.theirs {
		if result != nil {
			software = append(software, result.Software...)
		}
	}
	if slices.Sort(software); len(software) > 0 {
		fmt.Fprintf(w, "Peers: %s.\n", strings.Join(slices.Compact(software), ", "))
	}
	if b.scale != 1 {
		fmt.Fprintf(w, "The draws were scaled by %g, so the targets do not apply.\n", b.scale)
	}
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if match := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); match != nil {
		return string(match[1])
	}
	return runtime.GOARCH
}
