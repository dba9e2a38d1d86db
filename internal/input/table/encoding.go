package table

import (
	"bytes"
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/riskagg/aggregate/internal/input/problem"
)

const (
	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

// decode turns a text file's bytes into UTF-8 with LF line ends. The remedy is for a doubtful code page.
func decode(data []byte, o Options, remedy string) (text []byte, warnings []string, err error) {
	name := o.Name
	text = data
	if wide := wideEncoding(data); wide != nil {
		text, err = wide.NewDecoder().Bytes(data)
		if err != nil || bytes.HasSuffix(text, []byte(string(utf8.RuneError))) {
			return nil, nil, problem.At(name, 0, "the file stops in the middle of a character: it is cut short or damaged")
		}
	} else if o.Encoding != "" && !bytes.HasPrefix(data, []byte(byteOrderMark)) {
		if text, warnings, err = fromCodePage(data, o); err != nil {
			return nil, nil, err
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
		return text, warnings, nil
	}
	text, doubt := fromWindows1252(text)
	if doubt > 0 {
		warnings = []string{problem.At(name, doubt,
			"the file has bytes that are not UTF-8; they were read as Windows-1252, which may garble names; %s", remedy).Error()}
	}
	return text, warnings, nil
}

// CheckEncoding returns an error unless Options.Encoding may have this value.
func CheckEncoding(name string) error {
	_, err := findEncoding(name)
	return err
}

// findEncoding knows the names that browsers do, IANA's, and Python's for the code pages of East Asia.
func findEncoding(name string) (encoding.Encoding, error) {
	label := strings.ToLower(strings.TrimSpace(name))
	label = cmp.Or(map[string]string{
		"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
		"latin-1": "latin1", "latin-2": "latin2", "mac-roman": "macintosh", "utf-8-sig": "utf-8",
	}[strings.ReplaceAll(label, "_", "-")], label)
	for _, label := range []string{label, strings.ReplaceAll(label, "_", "-")} {
		if e, err := htmlindex.Get(label); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, _ := ianaindex.IANA.Encoding(label); e != nil {
			return e, nil
		}
	}
	return nil, problem.Usage("the encoding %s is unknown; some known ones are utf-8, windows-1250 to windows-1258, iso-8859-2, cp850, gbk, big5, shift_jis and euc-kr", quote(name))
}

// fromCodePage decodes text in the encoding that the user gave.
func fromCodePage(data []byte, o Options) (text []byte, warnings []string, err error) {
	e, err := findEncoding(o.Encoding)
	if err != nil {
		return nil, nil, err
	}
	setting := o.setting("encoding", o.Encoding)
	if text, err = e.NewDecoder().Bytes(data); err != nil {
		return nil, nil, problem.At(o.Name, 0, "the file cannot be read with %s: %v", setting, err)
	}
	unchanged := bytes.Equal(text, data)
	if at := bytes.IndexRune(text, utf8.RuneError); at >= 0 && !unchanged {
		return nil, nil, problem.At(o.Name, lineAt(text, at), "this line has bytes that mean nothing under %s; the file is in another encoding", setting)
	}
	if !unchanged && utf8.Valid(data) {
		warnings = []string{problem.At(o.Name, 0, "the file is read with %s, but looks like UTF-8; if names are garbled, remove the setting", setting).Error()}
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
		return utf.UTF16(utf.LittleEndian, utf.UseBOM)
	case mostly(0):
		return utf.UTF16(utf.BigEndian, utf.UseBOM)
	}
	return nil
}

// fromWindows1252 decodes text that is not valid UTF-8. Where most of its
// accented letters are UTF-8 all the same, it changes only the stray bytes.
// It also returns a line that casts doubt on the code page, or 0.
func fromWindows1252(text []byte) (decoded []byte, doubt int) {
	strays := len(text) - len(bytes.ToValidUTF8(text, nil))
	mostlyUTF8 := len(text)-utf8.RuneCount(text) >= strays
	decoded = make([]byte, 0, len(text)+2*strays)
	for i, run := 0, 0; i < len(text); {
		r, size := utf8.DecodeRune(text[i:])
		if r < utf8.RuneSelf || size > 1 && mostlyUTF8 {
			run = 0
		} else {
			r, size, run = charmap.Windows1252.DecodeByte(text[i]), 1, run+1
			if doubt == 0 && (mostlyUTF8 || !looksWestern(decoded, r, run)) {
				doubt = lineAt(text, i)
			}
		}
		decoded, i = utf8.AppendRune(decoded, r), i+size
	}
	return decoded, doubt
}

// looksWestern judges a character that is the run-th beyond ASCII in a row. Western
// words have at most two accented letters together, where Cyrillic, Greek and East Asian
// code pages have runs of them. Other Latin code pages put signs and capitals inside words.
func looksWestern(before []byte, r rune, run int) bool {
	last, _ := utf8.DecodeLastRune(before)
	signInWord := unicode.IsLetter(last) && strings.ContainsRune("¡¤¥¦§¨¬¯±¶¸¹¼½¾¿×÷‚„†‡ˆ‰‹˜", r)
	return run <= 2 && r != utf8.RuneError && !signInWord && (!unicode.IsLower(last) || !unicode.IsUpper(r))
}

func lineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:offset], []byte("\n"))
}
