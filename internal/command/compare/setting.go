package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/text"
)

const (
	tableKey = "csv" // under which a resolved job holds a table
	// longestList is the most values that are spelt out. A longer list is data, and is shown by its digest.
	longestList = 24
)

// setting is a value of a resolved job, or a row of one of its tables.
type setting struct {
	key  string
	node *document.Node

	table    *table.Table
	row      int
	labelCol int
}

// parts returns what lies inside a setting, or nil if it is compared whole. Items
// of lists and rows of tables go by name, so that one more does not shift the rest.
func (s *setting) parts() []setting {
	switch {
	case s.table != nil:
		return s.cells()
	case s.node.Kind == document.Mapping:
		rest, rows := splitTable(s.node)
		return slices.Concat(rest, rows)
	case s.node.Kind != document.Sequence || !slices.ContainsFunc(s.node.Items, isNested):
		return nil
	}
	var parts []setting
	tables := 0
	for i, item := range s.node.Items {
		key := fmt.Sprintf("[%d]", i)
		switch rest, rows := splitTable(item); {
		case rows != nil:
			// The table's own keys, such as fill, are known by its place among the tables.
			for _, own := range rest {
				own.key = fmt.Sprintf("[table %d].%s", tables+1, own.key)
				parts = append(parts, own)
			}
			parts, tables = append(parts, rows...), tables+1
			continue
		case item.Get("name") != nil:
			key = item.Get("name").Text
		case item.Get("max") != nil && item.Get("node") != nil:
			key = limitKey(rest)
		}
		parts = append(parts, setting{key: key, node: item})
	}
	return parts
}

func isNested(n *document.Node) bool {
	return n.Kind == document.Mapping || n.Kind == document.Sequence
}

// limitKey names a limit by the figure that it is on.
func limitKey(keys []setting) string {
	var words []string
	for _, s := range keys {
		if s.key != "max" {
			words = append(words, s.node.Text)
		}
	}
	return "[" + strings.Join(words, " ") + "]"
}

// splitTable returns a mapping's values, and apart from them the rows of a table whose rows have names.
func splitTable(n *document.Node) (rest, rows []setting) {
	if n.Kind != document.Mapping {
		return nil, nil
	}
	for _, item := range n.Items {
		if named := namedRows(item); named != nil {
			rows = named
		} else {
			rest = append(rest, setting{key: item.Key, node: item})
		}
	}
	return rest, rows
}

// namedRows returns the rows of a table of risks or of a matrix, and nil for anything else.
func namedRows(n *document.Node) []setting {
	if n.Key != tableKey || n.Kind != document.Scalar {
		return nil
	}
	t, err := table.Inline(n.File, n.Line, n.Text)
	if err != nil {
		return nil
	}
	labelCol := slices.IndexFunc(t.Header, func(name string) bool { return name == "" || name == "name" })
	if labelCol < 0 {
		return nil
	}
	rows := make([]setting, t.Rows())
	for row := range rows {
		rows[row] = setting{key: t.Text(row, labelCol), table: t, row: row, labelCol: labelCol}
	}
	return rows
}

func (s *setting) cells() []setting {
	cells := []setting{}
	for col, name := range s.table.Header {
		if cell := s.table.Text(s.row, col); cell != "" && col != s.labelCol {
			cells = append(cells, setting{key: name, node: &document.Node{Kind: document.Scalar, Text: cell}})
		}
	}
	return cells
}

// String writes the setting on one line.
func (s *setting) String() string {
	if s.table == nil && s.node.Kind == document.Scalar {
		if s.node.Key == tableKey && strings.Contains(s.node.Text, "\n") {
			return digestOf(text.Counted(strings.Count(strings.TrimSpace(s.node.Text), "\n"), "row"), s.node.Text)
		}
		return s.node.Text
	}
	var items []string
	brackets := "{%s}"
	if s.table == nil && s.node.Kind == document.Sequence {
		brackets = "[%s]"
		for _, item := range s.node.Items {
			items = append(items, (&setting{node: item}).String())
		}
	} else {
		for _, part := range s.parts() {
			items = append(items, part.key+": "+part.String())
		}
	}
	whole := strings.Join(items, ", ")
	if len(items) > longestList {
		return digestOf(text.Counted(len(items), "value"), whole)
	}
	return fmt.Sprintf(brackets, whole)
}

func digestOf(what, content string) string {
	return fmt.Sprintf("%s with digest %.10s", what, disk.Sum([]byte(content)))
}
