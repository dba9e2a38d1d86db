package jobfile

import (
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/marginals"
)

// A marginal's parameter has a column of its own name. That of a nested marginal has
// its path, as in frequency.mean.max. The column p95 is the quantile at 95%, and a
// list is one cell, such as 0; 50; 100.

// mostNesting is that of frequency.mean.max.
const mostNesting = 2

func parameterColumns() []string {
	return slices.DeleteFunc(slices.Clone(words().parameters), func(parameter string) bool {
		return marginals.KindOf(parameter) == marginals.Nested || parameter == untilParameter || parameter == quantilesParameter
	})
}

// isParameterColumn reports whether a column's name is that of a parameter.
func isParameterColumn(name string) bool {
	own, depth := ownName(name)
	_, isQuantile := QuantileLevel(own)
	return depth <= mostNesting && (isQuantile || slices.Contains(parameterColumns(), own) || depth > 0 && own == "family")
}

// ownName takes the path of nested marginals off a column's name, and counts them.
func ownName(name string) (own string, depth int) {
	for {
		outer, inner, dotted := strings.Cut(name, ".")
		if !dotted || nestedIn(&marginals.Spec{}, outer) == nil {
			return name, depth
		}
		name, depth = inner, depth+1
	}
}

// nestedIn returns the field for the one marginal that a key may hold, or nil.
func nestedIn(s *marginals.Spec, key string) **marginals.Spec {
	switch key {
	case "frequency":
		return &s.Frequency
	case "severity":
		return &s.Severity
	case "mean":
		return &s.Mean
	}
	return nil
}

// partOf returns the marginal that a column such as severity.mu belongs to, and its parameter there.
func partOf(s *marginals.Spec, name string) (*marginals.Spec, string) {
	outer, inner, dotted := strings.Cut(name, ".")
	if !dotted {
		return s, name
	}
	part := nestedIn(s, outer)
	if part == nil {
		return s, name
	}
	if *part == nil {
		*part = &marginals.Spec{}
	}
	return partOf(*part, inner)
}

// QuantileLevel reads a name such as p5 or p99.5.
func QuantileLevel(name string) (level float64, ok bool) {
	digits, ok := strings.CutPrefix(name, "p")
	if !ok || digits == "" || strings.Trim(digits, "0123456789.") != "" {
		return 0, false
	}
	level, err := table.ParseNumber(digits + "%")
	return level, err == nil && level > 0 && level < 1
}

// storeParameter puts the number of a column in its place.
func storeParameter(s *marginals.Spec, name string, x float64) {
	part, parameter := partOf(s, name)
	if level, ok := QuantileLevel(parameter); ok {
		addQuantile(part, level, x)
	} else {
		setNumber(part, parameter, x)
	}
}

// readList stores a cell that holds a list, and returns it as the resolved job has it.
func (tr *tableReader) readList(risk *Risk, c *column, at cell, content string) string {
	numbers, err := tr.parseList(at, content)
	if err != nil {
		tr.r.Fail(at, "%v; write a list with semicolons, such as 0; 50; 100", err)
		return content
	}
	part, parameter := partOf(risk.Marginal, c.name)
	setList(part, parameter, numbers)
	items := make([]string, len(numbers))
	for i, x := range numbers {
		items[i] = doc.Format(x)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// parseList takes no bare space or comma for a separator, since either may be part of a number.
func (tr *tableReader) parseList(at cell, content string) ([]float64, error) {
	if x, err := tr.table.Number(at.row, at.column); err == nil {
		return []float64{x}, nil
	}
	separator, bracketed := ", ", strings.HasPrefix(content, "[") && strings.HasSuffix(content, "]")
	if bracketed {
		content = content[1 : len(content)-1]
	}
	if i := strings.IndexAny(content, ";|"); i >= 0 {
		separator = content[i : i+1]
	} else if bracketed && !strings.Contains(content, separator) {
		separator = ","
	}
	var numbers []float64
	for item := range strings.SplitSeq(content, separator) {
		if whole, fraction, _ := strings.Cut(strings.TrimSpace(item), "."); !bracketed && isThousands(whole, fraction) {
			return nil, ambiguousItem(strings.TrimSpace(item))
		}
		x, err := table.ParseNumber(item)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// isThousands reports whether the digits around a point could be those of 1.250 for 1250.
func isThousands(whole, fraction string) bool {
	whole = strings.TrimLeft(whole, "+-")
	return len(fraction) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' && strings.Trim(whole+fraction, "0123456789") == ""
}

type ambiguousItem string

func (item ambiguousItem) Error() string {
	return string(item) + " could have a decimal point or a separator of thousands: drop the separator, or put a 0 after the decimals"
}

// describes reports whether a column may be there only to describe a risk, as an
// export's median or p95 does beside the mean and sd.
func (c *column) describes(families []string) bool {
	if !c.parameter || c.mapped {
		return false
	}
	own, _ := ownName(c.name)
	if c.name == "mean" || c.name == "sd" {
		return !slices.ContainsFunc(families, func(family string) bool { return family != "beta" && takes(family, own) })
	}
	_, isQuantile := QuantileLevel(own)
	return isQuantile || own == "median" || own == "size" || c.list
}

// dropDescriptions leaves out such columns if every row is complete without them.
func (tr *tableReader) dropDescriptions(families []string) {
	needed := slices.DeleteFunc(slices.Clone(tr.columns), func(c *column) bool { return c.describes(families) })
	if len(needed) == len(tr.columns) {
		return
	}
	for row, family := range tr.families {
		// Only which parameters the row has matters here, not their values.
		s := &marginals.Spec{Family: family}
		for _, c := range needed {
			if !c.parameter || tr.table.Missing(row, c.index) {
				continue
			}
			if part, parameter := partOf(s, c.name); parameter == "family" {
				part.Family = strings.ToLower(tr.table.Text(row, c.index))
			} else {
				setNumber(part, parameter, 0)
			}
		}
		if tr.fill.Marginal != nil {
			complete(s, tr.fill.Marginal)
		}
		if family != "" && !isComplete(s) {
			return
		}
	}
	tr.columns = needed
}

// isComplete reports whether a marginal, and each that is nested in it, has all of some form.
func isComplete(s *marginals.Spec) bool {
	if s == nil {
		return true
	}
	return isComplete(s.Frequency) && isComplete(s.Severity) && isComplete(s.Mean) && slices.ContainsFunc(words().forms[s.Family], func(form []string) bool {
		return !slices.ContainsFunc(form, func(parameter string) bool {
			return !has(s, parameter) || parameter == quantilesParameter && len(s.Lists[parameter]) < 2
		})
	})
}
