package table

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Spellings makes one name of the two ways in which Unicode writes an accent:
// é, and e followed by a combining mark. It maps each name to the way in which
// it was first met. Composing every name instead would change the random
// numbers of a risk whose name is decomposed throughout.
type Spellings map[string]string

// Of returns a name, or each part of a path, as it was first spelt.
func (s Spellings) Of(name string) string {
	if norm.NFC.IsNormalString(name) && norm.NFD.IsNormalString(name) {
		return name
	}
	parts := strings.Split(name, "/")
	for i, part := range parts {
		part = strings.TrimSpace(part)
		composed := norm.NFC.String(part)
		if first, met := s[composed]; met {
			parts[i] = strings.Replace(parts[i], part, first, 1)
		} else {
			s[composed] = part
		}
	}
	return strings.Join(parts, "/")
}
