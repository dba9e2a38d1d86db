package job

import (
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
)

// warnOfLookalikes finds groups, and obligors, that are likely one typed in two ways.
func (j *Job) warnOfLookalikes(r *doc.Reader) {
	j.warnOfSpellings(r, "group", parentGroup, func(risk *jobfile.Risk) string { return risk.Group })
	j.warnOfSpellings(r, "obligor", func(string) string { return "" }, func(risk *jobfile.Risk) string { return risk.Obligor })
}

// warnOfSpellings reports the first two names under a key, or above such names, that differ only in case or spacing.
func (j *Job) warnOfSpellings(r *doc.Reader, key string, parent func(string) string, nameOf func(*jobfile.Risk) string) {
	spellings, previous := map[string]string{}, ""
	for _, risk := range j.file.Risks {
		if nameOf(risk) == previous {
			continue
		}
		previous = nameOf(risk)
		for name := previous; name != ""; name = parent(name) {
			plain := strings.ToLower(strings.Join(strings.Fields(name), ""))
			if first, seen := spellings[plain]; !seen {
				spellings[plain] = name
			} else if first != name {
				r.Warn(risk.Origin.Place(key), "%s and %s differ only in case or spacing, and count as two %ss", doc.Quote(first), doc.Quote(name), key)
				return
			}
		}
	}
}
