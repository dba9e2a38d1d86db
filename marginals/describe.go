package marginals

import (
	"fmt"
	"strconv"
	"strings"
)

// longestList is the most entries that a description spells out.
const longestList = 8

// describe writes the marginal as it was given.
func (a *arguments) describe(f *family, form []string) string {
	b := append(append(make([]byte, 0, 96), f.Name...), '(')
	parts := a.parts
	for _, names := range [][]string{form, f.Optional, termNames[:]} {
		for _, name := range names {
			nested := KindOf(name) == Nested || name == "mean" && a.spec.Mean != nil
			if !nested && !a.has(name) {
				continue
			}
			b = append(append(b, name...), ' ')
			switch list := a.spec.Lists[name]; {
			case name == "components":
				b = append(b, "["+strings.Join(parts, ", ")+"]"...)
			case nested:
				b, parts = append(b, parts[0]...), parts[1:]
			case name == "rating":
				b = append(b, a.spec.Rating...)
			case name == quantilesList:
				levels := a.spec.Lists[levelsList]
				b = fmt.Appendf(b, "{%s: %s, %s: %s}", percent(levels[0]), show(list[0]), percent(levels[1]), show(list[1]))
			case list != nil:
				b = appendList(b, list)
			default:
				b = appendNumber(b, a.spec.Numbers[name])
			}
			b = append(b, ", "...)
		}
	}
	b = append(b[:len(b)-len(", ")], ')')
	if inflation := a.spec.Inflation; inflation != 0 && inflation != 1 {
		b = appendNumber(append(b, " inflated by "...), inflation)
	}
	return string(b)
}

func appendList(b []byte, list []float64) []byte {
	b = append(b, '[')
	if len(list) > longestList {
		return append(strconv.AppendInt(b, int64(len(list)), 10), " numbers]"...)
	}
	for i, x := range list {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = appendNumber(b, x)
	}
	return append(b, ']')
}

// appendNumber keeps ten digits: all that people type, and none of the noise
// that a scenario's factor leaves.
func appendNumber(b []byte, x float64) []byte {
	return strconv.AppendFloat(b, x, 'g', 10, 64)
}
