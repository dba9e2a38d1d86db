package text

import (
	"io"
	"os"
	"runtime"

	"golang.org/x/term"
)

// Tone is a terminal's way of setting text apart.
type Tone string

// The tones, as ANSI rendition codes.
const (
	Plain  Tone = ""
	Bold   Tone = "1"
	Faint  Tone = "2"
	Red    Tone = "1;31"
	Green  Tone = "32"
	Yellow Tone = "33"
)

// Colour says whether tones are shown.
type Colour bool

// ColourFor reports whether w is a terminal that shows tones and whose user
// has not declined them with NO_COLOR.
func ColourFor(w io.Writer) Colour {
	// The classic Windows console would print the codes as they are.
	if runtime.GOOS == "windows" && os.Getenv("TERM") == "" && os.Getenv("WT_SESSION") == "" {
		return false
	}
	return Colour(os.Getenv("NO_COLOR") == "" && IsTerminal(w))
}

// IsTerminal reports whether w is a terminal on which a line can be drawn again.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(interface{ Fd() uintptr })
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// TerminalWidth returns the columns of the terminal w, or the usual 80 if it does not say.
func TerminalWidth(w io.Writer) int {
	if file, ok := w.(interface{ Fd() uintptr }); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return columns
		}
	}
	return 80
}

// Paint returns s in the tone, or unchanged without colour.
func (c Colour) Paint(tone Tone, s string) string {
	if !c || tone == Plain || s == "" {
		return s
	}
	return "\x1b[" + string(tone) + "m" + s + "\x1b[0m"
}
