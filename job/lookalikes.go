package job

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
)

// warnOfLookalikes finds groups, and obligors, that are likely one typed in two ways, and obligors that are likely none.
func (j *Job) warnOfLookalikes(r *doc.Reader) {
	j.warnOfSpellings(r, "group", parentGroup, func(risk *jobfile.Risk) string { return risk.Group })
	j.warnOfSpellings(r, "obligor", func(string) string { return "" }, func(risk *jobfile.Risk) string { return risk.Obligor })
	j.warnOfTagSpellings(r)
	j.warnOfPlaceholders(r)
}

// warnOfPlaceholders finds obligors that likely stand for "none", and would make one borrower of many.
func (j *Job) warnOfPlaceholders(r *doc.Reader) {
	const many = 3
	risks := map[string][]*jobfile.Risk{}
	var names []string
	for _, risk := range j.file.Risks {
		if risk.Obligor != "" && isPlaceholder(risk.Obligor) {
			if risks[risk.Obligor] = append(risks[risk.Obligor], risk); len(risks[risk.Obligor]) == many {
				names = append(names, risk.Obligor)
			}
		}
	}
	for _, name := range names {
		r.Warn(risks[name][0].Origin.Place("obligor"), "%s share the obligor %s, and so default together; if it stands for no obligor, leave it empty",
			text.Counted(len(risks[name]), "risk"), doc.Quote(name))
	}
}

var placeholders = []string{
	"na", "nan", "nat", "n", "nv", "nil", "null", "none", "unknown", "unk", "missing", "blank", "empty", "tbd", "tba", "dummy",
	"default", "other", "others", "various", "unassigned", "undefined", "notavailable", "notapplicable", "unbekannt", "ka", "inconnu",
}

// isPlaceholder recognises a dash, 0, -1, 9999, XXX, and words such as "unknown".
func isPlaceholder(name string) bool {
	plain := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
	repeats := func(mark string) bool { return len(plain) > 2 && strings.Trim(plain, mark) == "" }
	return slices.Contains(placeholders, plain) || name == "-1" || strings.Trim(plain, "0") == "" || repeats("9") || repeats("x")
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
			plain := strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(name), "")))
			if first, seen := spellings[plain]; !seen {
				spellings[plain] = name
			} else if first != name && norm.NFC.String(first) == norm.NFC.String(name) {
				r.Warn(risk.Origin.Place(key), "%+q and %+q look alike, but Unicode writes their accents in two ways, and they count as two %ss; copy one over the other", first, name, key)
				return
			} else if first != name {
				r.Warn(risk.Origin.Place(key), "%s and %s differ only in case or spacing, and count as two %ss", doc.Quote(first), doc.Quote(name), key)
				return
			}
		}
	}
}
