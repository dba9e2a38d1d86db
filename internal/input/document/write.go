package document

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// lineWidth is the room for a mapping or a list of lists written on one line.
const lineWidth = 140

// YAML writes a mapping so that Parse gives it back. The library's encoder is
// not used: it is slow on long text, and its layout may change between versions,
// which would change the digest of a run.
func (n *Node) YAML() []byte {
	var out bytes.Buffer
	writeBlock(&out, n, "", "")
	return out.Bytes()
}

// writeBlock writes an item on each line. The first line starts with lead and the others with indent.
func writeBlock(out *bytes.Buffer, n *Node, lead, indent string) {
	for _, item := range n.Items {
		out.WriteString(lead)
		lead = indent
		if n.Kind == Mapping {
			writeKey(out, item.Key, "\n"+indent)
		} else {
			out.WriteString("-")
		}
		switch {
		case item.isBlockText():
			out.WriteString(" |\n")
			out.Grow(len(item.Text) + strings.Count(item.Text, "\n")*(len(indent)+2))
			for line := range strings.Lines(item.Text) {
				out.WriteString(indent)
				out.WriteString("  ")
				out.WriteString(line)
			}
		case item.isFlat() || item.width() <= lineWidth && item.parent.parent != nil:
			out.WriteString(" ")
			writeFlow(out, item)
			out.WriteString("\n")
		case n.Kind == Mapping:
			out.WriteString("\n")
			writeBlock(out, item, indent+"  ", indent+"  ")
		default:
			writeBlock(out, item, " ", indent+"  ")
		}
	}
}

// writeKey marks a long key with "?", since YAML looks only 1024 characters ahead for its colon.
func writeKey(out *bytes.Buffer, key, beforeColon string) {
	if key = Spell(key); len(key) > 1000 {
		key = "? " + key + beforeColon
	}
	out.WriteString(key + ":")
}

func writeFlow(out *bytes.Buffer, n *Node) {
	switch {
	case n.Kind == Null:
		out.WriteString("null")
	case n.bare:
		out.WriteString(n.Text)
	case n.Kind == Scalar:
		out.WriteString(Spell(n.Text))
	default:
		brackets := "[]"
		if n.Kind == Mapping {
			brackets = "{}"
		}
		out.WriteByte(brackets[0])
		for i, item := range n.Items {
			if i > 0 {
				out.WriteString(", ")
			}
			if n.Kind == Mapping {
				writeKey(out, item.Key, " ")
				out.WriteString(" ")
			}
			writeFlow(out, item)
		}
		out.WriteByte(brackets[1])
	}
}

// isFlat reports whether n is a scalar, empty, or a list of scalars.
func (n *Node) isFlat() bool {
	return len(n.Items) == 0 || n.Kind == Sequence && !slices.ContainsFunc(n.Items, func(item *Node) bool { return item.Kind > Scalar })
}

// width is about the length of n on one line, but stops counting past lineWidth.
func (n *Node) width() int {
	total := len(n.Key) + len(n.Text) + 3
	if strings.HasSuffix(n.Text, "\n") {
		total += lineWidth
	}
	for _, item := range n.Items {
		if total > lineWidth {
			break
		}
		total += item.width()
	}
	return total
}

// isBlockText reports whether n is lines of text that a | block keeps exactly.
func (n *Node) isBlockText() bool {
	text := n.Text
	if !strings.HasSuffix(text, "\n") || strings.HasSuffix(text, "\n\n") || text[0] == ' ' || text[0] == '\n' {
		return false
	}
	return !strings.ContainsFunc(text, func(c rune) bool { return (c < ' ' || c > '~') && c != '\n' && !unicode.IsGraphic(c) })
}

// Spell quotes text unless every version of YAML reads it as that text.
func Spell(text string) string {
	plain := text != "" && !strings.HasSuffix(text, " ")
	for i, c := range text {
		plain = plain && (unicode.IsLetter(c) || i > 0 && (unicode.IsDigit(c) || strings.ContainsRune("_-./ ", c)))
	}
	if plain && !slices.Contains([]string{"null", "true", "false", "yes", "no", "on", "off", "y", "n"}, strings.ToLower(text)) {
		return text
	}
	return strconv.Quote(text) // every escape of Go's is also one of YAML's
}
