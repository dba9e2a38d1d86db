package document

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
)

// Type is a form of value: how to read it and how to describe it.
type Type[T any] struct {
	Wants  string // such as "a number above 0"
	Schema *Schema
	// Read reports what is wrong to r, and returns as much as it could make out.
	Read func(r *Reader, n *Node) T
}

// Refuse records that n is not what was wanted.
func Refuse(r *Reader, n *Node, wants, hint string) {
	r.Fail(n, "got %s, expected %s%s", n.shown(), wants, hint)
}

// Text is any scalar but a blank one, as it was typed: 2024 and NO are names too.
func Text() Type[string] {
	schema := &Schema{AnyOf: []*Schema{{Type: "string"}, {Type: "number"}, {Type: "boolean"}}}
	return Type[string]{"text", schema, func(r *Reader, n *Node) string {
		if n.Kind != Scalar || strings.TrimSpace(n.Text) == "" {
			Refuse(r, n, "text", "")
			return ""
		}
		return n.Text
	}}
}

// Choice is one of some words, in any letter case. It is empty if the value is none of them.
func Choice(words ...string) Type[string] {
	wants := "one of " + strings.Join(words, ", ")
	if len(words) <= 2 {
		wants = strings.Join(words, " or ")
	}
	return Type[string]{wants, &Schema{Enum: words}, func(r *Reader, n *Node) string {
		word := strings.ToLower(strings.TrimSpace(n.Text))
		if !slices.Contains(words, word) {
			Refuse(r, n, wants, problem.Suggest(word, words))
			return ""
		}
		n.Text = word
		return word
	}}
}

// Flag is true or false.
func Flag() Type[bool] {
	words := Choice("true", "false")
	return Type[bool]{words.Wants, &Schema{Type: "boolean"}, func(r *Reader, n *Node) bool {
		n.bare = true
		return words.Read(r, n) == "true"
	}}
}

// Range is the numbers that a value may be. Use infinities for open sides.
type Range struct {
	Low, High           float64
	AboveLow, BelowHigh bool    // the end itself is left out
	Slack               float64 // room at both ends for another program's rounding
}

func (g Range) holds(x float64) bool {
	return (x > g.Low-g.Slack || x == g.Low && !g.AboveLow) && (x < g.High+g.Slack || x == g.High && !g.BelowHigh)
}

// describe gives the range in words and as a schema.
func (g Range) describe() (string, *Schema) {
	var ends []string
	s := &Schema{Type: "number"}
	end := func(at float64, open bool, openWord, closedWord string, exclusive, inclusive **float64) {
		switch {
		case math.IsInf(at, 0):
		case open:
			ends, *exclusive = append(ends, openWord+Format(at)), &at
		default:
			ends, *inclusive = append(ends, closedWord+Format(at)), &at
		}
	}
	end(g.Low, g.AboveLow, " above ", " at least ", &s.ExclusiveMinimum, &s.Minimum)
	end(g.High, g.BelowHigh, " below ", " at most ", &s.ExclusiveMaximum, &s.Maximum)
	return "a number" + strings.Join(ends, " and"), s
}

// spelledNumber matches the numbers that YAML itself may take for text.
const spelledNumber = `^[-+]?[0-9_.,]+([eE][-+]?[0-9]+)?\s*%?$`

// AnyNumber is a finite number.
func AnyNumber() Type[float64] { return Number(Range{Low: math.Inf(-1), High: math.Inf(1)}) }

// Number is a finite number in a range, such as 0.995, 99.5% or 1_000. It is NaN if the value is not.
func Number(within Range) Type[float64] {
	wants, schema := within.describe()
	schema = &Schema{AnyOf: []*Schema{schema, {Type: "string", Pattern: spelledNumber}}}
	return Type[float64]{wants, schema, func(r *Reader, n *Node) float64 {
		x, hint := parseNumber(n.Text)
		if within.holds(x) {
			n.Text, n.bare = Format(x), true
			return x
		}
		if within.High == 1 && x > 1 && within.holds(x/100) && !strings.Contains(n.Text, "%") {
			hint = fmt.Sprintf("; did you mean %s%%?", n.Text)
		}
		Refuse(r, n, wants, hint)
		return math.NaN()
	}}
}

// Whole is a whole number in a range, such as 1e7 or 10_000_000, read without rounding.
func Whole(low, high uint64) Type[uint64] {
	wants := fmt.Sprintf("a whole number from %d to %d", low, high)
	if low == high {
		wants = fmt.Sprint(low)
	}
	schema := &Schema{AnyOf: []*Schema{
		{Type: "integer", Minimum: new(float64(low)), Maximum: new(float64(high))},
		{Type: "string", Pattern: spelledNumber},
	}}
	return Type[uint64]{wants, schema, func(r *Reader, n *Node) uint64 {
		x, hint := parseNumber(n.Text)
		whole, err := strconv.ParseUint(strings.ReplaceAll(n.Text, "_", ""), 10, 64)
		if err != nil && x >= 0 && x < 1<<53 && x == math.Trunc(x) {
			whole, err = uint64(x), nil
		}
		if _, fraction, _ := strings.Cut(n.Text, "."); len(fraction) == 3 && isDigits(fraction) {
			hint = separatorHint // 200.000 is two hundred thousand in much of the world
		}
		if err == nil && hint == "" && whole >= low && whole <= high {
			n.Text, n.bare = strconv.FormatUint(whole, 10), true
			return whole
		}
		Refuse(r, n, wants, hint)
		return 0
	}}
}

// parseNumber returns NaN, and perhaps a hint, for text that is no number or could be two different ones.
func parseNumber(text string) (x float64, hint string) {
	if digits := strings.TrimLeft(text, "+-"); len(digits) > 1 && digits[0] == '0' && isDigits(digits[1:2]) {
		return math.NaN(), "; a number may not start with 0, which some programs read as octal" + separatorHint
	}
	x, err := table.ParseNumber(text)
	switch {
	case err == nil:
		return x, ""
	case strings.Contains(strings.ToLower(text), "inf"):
		return math.NaN(), "; where there is no bound, leave the key out"
	case strings.Contains(text, ","):
		return math.NaN(), separatorHint
	default:
		return math.NaN(), ""
	}
}

const separatorHint = "; write decimals with a point, and thousands as 1_000"

// Format is the shortest spelling that reads back as x.
func Format(x float64) string { return string(AppendNumber(nil, x)) }

// AppendNumber appends Format(x).
func AppendNumber(text []byte, x float64) []byte {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e15) {
		return strconv.AppendFloat(text, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(text, x, 'f', -1, 64)
}
