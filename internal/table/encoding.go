package table

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/riskagg/aggregate/internal/problem"
)

const (
	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

// decode turns a text file's bytes into UTF-8 with LF line ends.
func decode(data []byte, name string) (text []byte, warnings []string, err error) {
	text = data
	wide := wideEncoding(data)
	if wide != nil {
		text, err = wide.NewDecoder().Bytes(data)
		if err != nil || bytes.HasSuffix(text, []byte(string(utf8.RuneError))) {
			return nil, nil, problem.At(name, 0, "the file stops in the middle of a character: it is cut short or damaged")
		}
	}
	text = bytes.TrimRight(bytes.TrimLeft(text, byteOrderMark), dosEndOfFile)
	// Windows programs that translate line ends twice write CR CR LF.
	for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
		if bytes.Contains(text, []byte(end)) {
			text = bytes.ReplaceAll(text, []byte(end), []byte("\n"))
		}
	}
	if at := bytes.IndexByte(text, 0); at >= 0 {
		return nil, nil, problem.At(name, lineAt(text, at), "the file holds a zero byte, so it is not text, or it is damaged")
	}
	if utf8.Valid(text) {
		return text, nil, nil
	}
	if at := foreignText(text); at >= 0 {
		warnings = []string{problem.At(name, lineAt(text, at),
			"the file is not UTF-8 and was read as Windows-1252, which may garble its names; save it as UTF-8").Error()}
	}
	if text, err = charmap.Windows1252.NewDecoder().Bytes(text); err != nil {
		return nil, nil, problem.At(name, 0, "cannot decode the file: %v; save it as UTF-8", err)
	}
	return text, warnings, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark, and UTF-16
// without one by the zero half of its ASCII characters. It is nil otherwise.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	var zeros [2]int
	head := data[:min(len(data), 4096)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(half int) bool { return zeros[half] > len(head)/8 && zeros[half] > 4*zeros[1-half] }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// foreignText returns the offset of a sign that text is not Windows-1252, or
// -1. Western words have at most two accented letters in a row; Cyrillic, Greek
// and East Asian code pages have runs of them. A valid UTF-8 letter means that
// two files were joined.
func foreignText(text []byte) int {
	run := 0
	for i, b := range text {
		if b < utf8.RuneSelf {
			run = 0
			continue
		}
		run++
		_, size := utf8.DecodeRune(text[i:])
		if run > 2 || size > 1 || charmap.Windows1252.DecodeByte(b) == utf8.RuneError {
			return i
		}
	}
	return -1
}

func lineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:offset], []byte("\n"))
}
