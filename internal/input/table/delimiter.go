package table

import (
	"bytes"
	"strings"
)

// The delimiter is chosen from the start of the file.
const (
	sampledLines = 200
	sampledBytes = 1 << 20
)

// declaredDelimiter reads Excel's "sep=;" first line. It is 0 without one.
func declaredDelimiter(text []byte) byte {
	line, _, _ := bytes.Cut(text[:min(len(text), 32)], []byte("\n"))
	line = bytes.ToLower(bytes.Trim(line, `"`))
	if rest, ok := bytes.CutPrefix(line, []byte("sep=")); ok && len(rest) > 0 && strings.IndexByte(",;\t|: ", rest[0]) >= 0 {
		return rest[0]
	}
	return 0
}

// findDelimiter returns the byte that separates cells, or 0 for one column.
// Commas turn up inside cells all the time and the others seldom, so another
// delimiter wins as soon as it splits the bulk of the lines.
func findDelimiter(text []byte) byte {
	text = withoutComments(text[:min(len(text), sampledBytes)])
	byComma := splitSample(text, ',')
	_, commaRun := byComma.longestRun()
	for _, delimiter := range []byte{'\t', ';', '|'} {
		sample := splitSample(text, delimiter)
		start, run := sample.longestRun()
		if run < min(2, len(sample)) || run == 0 || 2*run < commaRun {
			continue
		}
		padding := delimiter == '\t' && (bytes.Count(text, []byte(",\t")) >= run || bytes.Count(text, []byte(";\t")) >= run)
		if !padding && !byComma.explains(sample, start, run) {
			return delimiter
		}
	}
	if commaRun == 0 || isColumnOfNumbers(text) {
		return 0
	}
	return ','
}

// withoutComments leaves out the lines that start with "#", whose punctuation says nothing of the table's.
// It keeps them if too little else is left, and where they are rows named #1, #2 and so on.
func withoutComments(text []byte) []byte {
	var kept []byte
	for line := range bytes.Lines(text) {
		if !bytes.HasPrefix(line, []byte("#")) || len(line) > 1 && isDigit(line[1]) {
			kept = append(kept, line...)
		}
	}
	if bytes.Count(kept, []byte("\n")) < 3 {
		return text
	}
	return kept
}

// fieldCounts holds the number of fields on each line that is not blank.
type fieldCounts []int

func splitSample(text []byte, delimiter byte) fieldCounts {
	var counts fieldCounts
	for s := (scanner{rest: text, delimiter: delimiter}); len(s.rest) > 0 && len(counts) < sampledLines; {
		field, more := s.field()
		fields := 1
		for ; more; fields++ {
			_, more = s.field()
		}
		if fields > 1 || len(bytes.TrimSpace(field)) > 0 {
			counts = append(counts, fields)
		}
	}
	return counts
}

// longestRun finds the longest stretch of lines that are all split.
func (c fieldCounts) longestRun() (start, length int) {
	run := 0
	for i, fields := range c {
		if run++; fields < 2 {
			run = 0
		}
		if run > length {
			start, length = i+1-run, run
		}
	}
	return start, length
}

// explains reports whether commas give a rival's run of lines one width, no
// less than the rival's, together with a header above that the rival misses.
func (c fieldCounts) explains(rival fieldCounts, start, run int) bool {
	if start == 0 || start+run > len(c) {
		return false
	}
	for i := start; i < start+run; i++ {
		if c[i] != c[start-1] || c[i] < rival[i] {
			return false
		}
	}
	return true
}

// isColumnOfNumbers reports whether the commas are those inside the numbers of
// a single column: its header has none, and the lines below are numbers whole.
func isColumnOfNumbers(text []byte) bool {
	above, numbers, others := "", 0, 0
	for line := range bytes.Lines(text) {
		cell := strings.Trim(string(line), " \t\n\"")
		switch {
		case cell == "":
		case isNumber(cell) || numbers > 0 && isMissing(cell):
			numbers++
		case numbers == 0:
			above = cell
			others++
		case strings.Contains(cell, ","):
			others++
		}
		if numbers+others > sampledLines {
			break
		}
	}
	return above != "" && !strings.Contains(above, ",") && 2*numbers >= others
}
