package store

import (
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
)

const (
	// maxColumnStem leaves room for a tag within PostgreSQL's 63 bytes, the least of any common tool.
	maxColumnStem = 56
	// maxFolderStem, in bytes, keeps paths within Windows's limit.
	maxFolderStem = 80
	tagLength     = 6
	// digestInID tells apart the runs of one job on one day.
	digestInID = 10
)

// RunID names the run of a digest on a day.
func RunID(asOf, digest string) string { return asOf + "-" + digest[:min(digestInID, len(digest))] }

// JobDir returns the folder that a job's runs go to by default.
func JobDir(jobName string) string { return filepath.Join("runs", folderName(jobName)) }

// DefaultDir returns the folder that a run goes to by default.
func DefaultDir(jobName, asOf, digest string) string {
	return filepath.Join(JobDir(jobName), RunID(asOf, digest))
}

// tag keeps apart names that were made safe. It depends on the name alone, so it is the same in every run.
func tag(name string) string { return disk.Sum([]byte(name))[:tagLength] }

// folderName keeps a name of letters, digits and -_. as it is, in any script. Any other gets a tag.
func folderName(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && !strings.ContainsRune("-_.", r)
	})
	safe := strings.Join(words, "_")
	safe = strings.ToValidUTF8(safe[:min(len(safe), maxFolderStem)], "")
	// Spark and Athena skip a folder that starts with a dot or an underscore.
	safe = strings.Trim(safe, "-_.")
	device, _ := regexp.MatchString(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`, safe)
	switch {
	case safe == "":
		return "job-" + tag(name)
	case device: // Windows reserves these
		return "job_" + safe + "-" + tag(name)
	case safe != name:
		return safe + "-" + tag(name)
	}
	return safe
}

// columnStem brings a name into [a-z][a-z0-9_]*, and reports whether all its letters and digits survived.
func columnStem(name string) (stem string, whole bool) {
	var letters []byte
	whole = true
	for _, r := range strings.ReplaceAll(strings.ToLower(norm.NFKD.String(name)), "ß", "ss") {
		switch {
		case r >= 'a' && r <= 'z' || r >= '0' && r <= '9' || r == '_' && len(letters) > 0:
			letters = append(letters, byte(r))
		case unicode.IsMark(r): // an accent, split from its letter
		default:
			whole = whole && !unicode.In(r, unicode.Letter, unicode.Digit)
			if len(letters) > 0 && letters[len(letters)-1] != '_' {
				letters = append(letters, '_')
			}
		}
	}
	if stem = string(letters); stem != name {
		stem = strings.TrimRight(stem, "_")
	}
	if stem == "" {
		return "node", false
	}
	if stem[0] <= '9' {
		stem = "n_" + stem
	}
	return stem[:min(len(stem), maxColumnStem)], whole && len(stem) <= maxColumnStem
}

// columnNames gives each name a safe column of its own, none of them reserved.
// A name that is safe already keeps it, unless an earlier one is the same.
// Names that would share a column or lose letters get a tag.
func columnNames(names []string, reserved ...string) []string {
	taken := map[string]bool{}
	for _, name := range reserved {
		taken[name] = true
	}
	columns := make([]string, len(names))
	stems, whole := make([]string, len(names)), make([]bool, len(names))
	wanted := map[string]int{}
	for i, name := range names {
		stems[i], whole[i] = columnStem(name)
		wanted[stems[i]]++
		if stems[i] == name && !taken[name] {
			columns[i], taken[name] = name, true
		}
	}
	for i, column := range stems {
		if columns[i] != "" {
			continue
		}
		for seed, clear := names[i], whole[i] && wanted[column] == 1; !clear || taken[column]; seed, clear = seed+"+", true {
			column = stems[i] + "_" + tag(seed)
		}
		columns[i], taken[column] = column, true
	}
	return columns
}
