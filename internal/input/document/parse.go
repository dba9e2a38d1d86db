package document

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/riskagg/aggregate/internal/input/problem"
)

const (
	// MaxValues bounds the keys and values of a document, with aliases
	// expanded. The YAML library takes some 200 bytes for each.
	MaxValues = 2_000_000
	// MaxAliasedBytes bounds the text that aliases repeat.
	MaxAliasedBytes = 64 << 20
	// MaxDepth bounds the nesting of lists and mappings.
	MaxDepth = 32
)

// Parse turns YAML text into a tree.
func Parse(file, text string) (*Node, error) {
	if separators(text) > MaxValues {
		return nil, problem.At(file, 0, "more than %d values, which is the limit; put long lists of risks and large matrices in tables", MaxValues)
	}
	decoder := yaml.NewDecoder(strings.NewReader(asVersion11(text)))
	var first, second yaml.Node
	if err := decoder.Decode(&first); errors.Is(err, io.EOF) {
		return &Node{File: file}, nil
	} else if err != nil {
		return nil, syntaxProblem(file, text, err)
	}
	for {
		err := decoder.Decode(&second)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxProblem(file, text, err)
		} else if second.Content[0].ShortTag() != "!!null" {
			return nil, problem.At(file, second.Line, "a second document starts here, and a file holds one; remove the --- or split the file")
		}
	}
	e := expander{file: file}
	root := e.expand(first.Content[0], 0, false)
	if e.refusal != nil {
		return nil, e.refusal
	}
	return root, nil
}

// asVersion11 rewrites the directive %YAML 1.2, which the library refuses. The versions
// differ in what an unquoted word means, and that is decided here by the key, not by the library.
func asVersion11(text string) string {
	const directive = "%YAML"
	start := 0
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 1 && words[0] == directive && words[1] == "1.2" {
			return text[:start] + strings.Replace(text[start:], "1.2", "1.1", 1)
		} else if len(words) > 0 && !strings.ContainsAny(words[0][:1], "#%") {
			break
		}
		start += len(line)
	}
	return text
}

// separators estimates the number of values before any memory is spent on
// them. Comments and blocks of text, such as inlined tables, do not count.
func separators(text string) int {
	count, blockIndent := 0, -1
	for line := range strings.Lines(text) {
		content := strings.TrimLeft(line, " ")
		indent := len(line) - len(content)
		content = strings.TrimSpace(content)
		if content == "" || content[0] == '#' || blockIndent >= 0 && indent > blockIndent {
			continue
		}
		count += 1 + strings.Count(content, ",") + strings.Count(content, ": ")
		blockIndent = -1
		if strings.HasSuffix(content, ": |") {
			blockIndent = indent + len(content) - len(strings.TrimLeft(content, "- "))
		}
	}
	return count
}

func syntaxProblem(file, text string, err error) *problem.Problem {
	parts := regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`).FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1])
	cause, hint := parts[2], ""
	// The library counts from 0 in its parser's errors, and from 1 in its scanner's.
	if strings.HasPrefix(cause, "did not find expected") && !strings.Contains(cause, "alphabetic") {
		line++
	}
	lineOf := func(pattern string) bool {
		at := regexp.MustCompile(pattern).FindStringIndex(text)
		if at != nil {
			line = 1 + strings.Count(text[:at[0]], "\n")
		}
		return at != nil
	}
	switch {
	case strings.Contains(cause, "max depth"):
		return problem.At(file, line, tooDeep, MaxDepth)
	case strings.Contains(cause, "control characters"):
		lineOf(`[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f]`)
	case strings.Contains(cause, "unknown anchor"):
		lineOf(`\*` + regexp.QuoteMeta(strings.Split(cause, "'")[1]))
	case strings.Contains(cause, "alphabetic or numeric"):
		hint = `; put a name that starts with * or & in quotes, as in "*"`
	case lineOf(`(?m)(^ *|^[^#"'\n]*[:-])\x{a0}`):
		hint = "; this line has a no-break space, as text copied from a web page may; type an ordinary one"
	case lineOf("(?m)^```"):
		hint = "; remove the lines of ``` around the job"
	case strings.Contains(cause, "mapping values are not allowed"):
		hint = "; check the indentation, and put text that holds a colon in quotes"
	case lineOf(`(?m)^ *\t\s*[^#\s]`):
		hint = "; this line is indented with a tab, and YAML takes only spaces"
	case strings.Contains(cause, "expected ','"):
		hint = "; the bracket that opens here is not closed, or a comma is missing"
	case strings.Contains(cause, "expected key"), strings.Contains(cause, "expected '-'"):
		hint = "; check the indentation from here on"
	}
	return problem.At(file, max(line, 1), "not valid YAML: %s%s", cause, hint)
}

const tooDeep = "lists and mappings are nested more than %d deep, which is the limit"

// expander copies the library's tree, with aliases and merge keys written out.
type expander struct {
	file         string
	values       int
	aliasedBytes int
	refusal      *problem.Problem
}

func (e *expander) refuse(at *yaml.Node, format string, args ...any) {
	if e.refusal == nil {
		e.refusal = problem.At(e.file, at.Line, format, args...)
	}
}

func (e *expander) expand(y *yaml.Node, depth int, aliased bool) *Node {
	n := &Node{File: e.file, Line: y.Line, column: y.Column}
	if y.Kind == yaml.AliasNode {
		y, aliased = y.Alias, true
	}
	if aliased {
		e.aliasedBytes += len(y.Value)
	}
	switch e.values++; {
	case e.values > MaxValues || e.aliasedBytes > MaxAliasedBytes:
		e.refuse(y, "with its aliases written out, the file is past the limit of %d values or %d MB of repeated text", MaxValues, MaxAliasedBytes>>20)
	case depth > MaxDepth && aliased:
		e.refuse(y, tooDeep+"; does an alias refer to itself?", MaxDepth)
	case depth > MaxDepth:
		e.refuse(y, tooDeep, MaxDepth)
	case y.Style&yaml.TaggedStyle != 0 && y.Tag != "!!str":
		e.refuse(y, "the tag %s is not supported; put text that starts with ! in quotes", Quote(y.Tag))
	}
	if e.refusal != nil {
		return n
	}
	switch y.Kind {
	case yaml.SequenceNode:
		n.Kind = Sequence
		for _, item := range y.Content {
			n.Items = append(n.Items, e.expand(item, depth+1, aliased))
		}
	case yaml.MappingNode:
		n.Kind, n.Items = Mapping, e.entries(y, depth+1, aliased)
	default:
		if y.ShortTag() != "!!null" {
			n.Kind, n.Text = Scalar, y.Value
		}
	}
	for _, item := range n.Items {
		item.parent = n
	}
	return n
}

// entries keeps repeated keys, which the Reader reports with the file's other problems.
func (e *expander) entries(y *yaml.Node, depth int, aliased bool) []*Node {
	var own, merged []*Node
	for i := 0; i+1 < len(y.Content); i += 2 {
		key, value := y.Content[i], e.expand(y.Content[i+1], depth, aliased)
		switch {
		case key.ShortTag() != "!!merge":
			name := e.expand(key, depth, aliased)
			if name.Kind > Scalar {
				e.refuse(key, "a key must be text, and this is %s", name.shown())
			}
			value.Key, value.Line = name.Text, key.Line
			own = append(own, value)
		case value.Kind == Sequence:
			merged = append(merged, value.Items...)
		default:
			merged = append(merged, value)
		}
	}
	if merged == nil {
		return own
	}
	taken := map[string]bool{}
	for _, item := range own {
		taken[item.Key] = true
	}
	for _, source := range merged {
		if source.Kind != Mapping {
			e.refuse(y, "<< merges mappings, and was given %s", source.shown())
		}
		for _, item := range source.Items {
			if !taken[item.Key] {
				taken[item.Key] = true
				own = append(own, item)
			}
		}
	}
	return own
}
