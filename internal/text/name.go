package text

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Safe makes a user's text harmless on one line of a terminal, log or page.
// Control characters, line breaks and marks that reorder the text around them
// are spelt out as escapes, and invalid UTF-8 is replaced.
func Safe(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, harmful) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		if harmful(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func harmful(r rune) bool {
	return unicode.IsControl(r) || r >= utf8.RuneSelf && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Width returns the terminal columns that s takes.
func Width(s string) int {
	if strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return uniseg.StringWidth(s)
	}
	return len(s)
}

// Shorten cuts s to at most width columns. It takes out the middle, because
// long names tend to differ in their ends.
func Shorten(s string, width int) string {
	excess := Width(s) - width
	if excess <= 0 {
		return s
	}
	var head strings.Builder
	room, state := (width-1)*2/3, -1
	for s != "" {
		cluster, rest, columns, next := uniseg.FirstGraphemeClusterInString(s, state)
		s, state = rest, next
		if room -= columns; room >= 0 {
			head.WriteString(cluster)
		} else if excess -= columns; excess < 0 { // below zero, to make room for the ellipsis
			break
		}
	}
	return head.String() + "…" + s
}

// Wrap breaks s at spaces into lines of at most width columns. A longer word
// gets a line of its own.
func Wrap(s string, width int) []string {
	var lines []string
	for word := range strings.FieldsSeq(s) {
		if last := len(lines) - 1; last >= 0 && Width(lines[last])+1+Width(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// List joins names as a sentence would, naming no more than most of them:
// "a, b and c", or "a, b and 98 more".
func List(names []string, most int) string {
	switch {
	case len(names) > most:
		return strings.Join(names[:most], ", ") + " and " + Count(len(names)-most) + " more"
	case len(names) > 1:
		return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
	}
	return strings.Join(names, "")
}
