package audit

import (
	"fmt"
	"io"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
)

// Write prints the report for a person.
func (r *Report) Write(w io.Writer) error {
	const lineWidth, nameWidth = 100, 10
	colour := text.ColourFor(w)
	tones := map[Status]text.Tone{Passed: text.Green, Failed: text.Red, Skipped: text.Faint}
	indent := strings.Repeat(" ", len("  "+Skipped+"  ")+nameWidth+2)

	var page strings.Builder
	fmt.Fprintf(&page, "Run %s in %s\nManifest SHA-256 %s\n\n", text.Safe(r.RunID), text.Safe(r.Dir), r.ManifestSHA256)
	for _, c := range r.Checks {
		summary := strings.Join(text.Wrap(text.Safe(c.Summary), lineWidth-len(indent)), "\n"+indent)
		fmt.Fprintf(&page, "  %s  %-*s  %s\n", colour.Paint(tones[c.Status], fmt.Sprintf("%-7s", c.Status)), nameWidth, c.Name, summary)
		for _, fault := range c.Faults {
			fmt.Fprintf(&page, "%s%s\n", indent, text.Safe(fault))
		}
	}
	if r.Passed {
		page.WriteString("\nThe run passed.\n")
	} else {
		page.WriteString("\n" + colour.Paint(text.Red, "The run failed.") + "\n")
	}
	_, err := io.WriteString(w, page.String())
	return err
}

func faultCount(n int) string {
	if n > maxFaults {
		return fmt.Sprintf("%s, of which the first %d are:", text.Counted(n, "fault"), maxFaults)
	}
	return text.Counted(n, "fault") + ":"
}
