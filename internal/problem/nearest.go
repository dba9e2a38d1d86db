package problem

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// longestCompared keeps the quadratic edit distance cheap on absurd names.
const longestCompared = 200

// Suggest returns `; did you mean "x"?` for the known name nearest to a
// mistyped one, or nothing if none is near.
func Suggest(typed string, known []string) string {
	if len(typed) > longestCompared {
		return ""
	}
	typed = strings.ToLower(typed)
	// Two edits cover a swapped pair; longer names may have one slip in three letters.
	allowed := max(2, len(typed)/3)
	nearest := ""
	for _, name := range known {
		if len(name) > len(typed)+allowed || len(name) < len(typed)-allowed {
			continue
		}
		distance := levenshtein.ComputeDistance(typed, strings.ToLower(name))
		if distance <= allowed && distance < max(len(typed), len(name)) {
			nearest, allowed = name, distance-1
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest)
}
