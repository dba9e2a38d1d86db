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
// mistyped one, or nothing if none is near. It never offers one term of
// statistics for another, such as mean for median: that would change the model.
func Suggest(typed string, known []string) string {
	if len(typed) > longestCompared {
		return ""
	}
	typed = strings.ToLower(typed)
	name := nearest(typed, known)
	if lowered := strings.ToLower(name); name == "" || slices.Contains(terms, lowered) && nearest(typed, append([]string{lowered}, terms...)) != lowered {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", name)
}

// terms are spelled alike, but each has a meaning of its own.
var terms = strings.Fields(`
	mean median mode min max mid sd se cv var variance mad mu nu xi alpha beta gamma lambda sigma theta rho tau
	shape scale size rate ratio shift share n p k q df pd lgd ead rr el es cvar tvar meanlog sdlog
	gpd gev evt normal lognormal lognormal3 logistic loglogistic loggamma lomax gumbel burr pert pareto pareto2
	binomial multinomial t`)

// nearest returns the first of the known names that are nearest to a typed one in lower case, or nothing.
func nearest(typed string, known []string) string {
	// Two slips are allowed, or in longer names one in three letters.
	allowed := max(2, len(typed)/3)
	best := ""
	for _, name := range known {
		if len(name) > len(typed)+allowed || len(name) < len(typed)-allowed {
			continue
		}
		lowered := strings.ToLower(name)
		distance := levenshtein.ComputeDistance(typed, lowered)
		letters := max(utf8.RuneCountInString(typed), utf8.RuneCountInString(name))
		if distance == 0 {
			return name
		} else if distance == 2 && swapsNeighbours(typed, lowered) {
			best, allowed = name, 0 // only a difference of case is nearer
		} else if distance <= allowed && distance < letters {
			best, allowed = name, distance-1
		}
	}
	return best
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
