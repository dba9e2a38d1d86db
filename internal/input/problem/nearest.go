package problem

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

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
	// Two slips are allowed, or in longer names one in three letters.
	allowed := max(2, len(typed)/3)
	nearest := ""
	for _, name := range known {
		if len(name) > len(typed)+allowed || len(name) < len(typed)-allowed {
			continue
		}
		lowered := strings.ToLower(name)
		distance := levenshtein.ComputeDistance(typed, lowered)
		letters := max(utf8.RuneCountInString(typed), utf8.RuneCountInString(name))
		if distance == 2 && swapsNeighbours(typed, lowered) {
			nearest, allowed = name, 0 // only a difference of case is nearer
		} else if distance <= allowed && distance < letters {
			nearest, allowed = name, distance-1
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest)
}

// swapsNeighbours reports whether a becomes b when two adjacent letters change places: one slip, but two edits.
func swapsNeighbours(a, b string) bool {
	letters := []rune(a)
	for i := 1; i < len(letters); i++ {
		swapped := slices.Clone(letters)
		swapped[i-1], swapped[i] = letters[i], letters[i-1]
		if string(swapped) == b {
			return true
		}
	}
	return false
}
