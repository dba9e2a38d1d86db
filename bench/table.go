//go:build unix

package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
)

// table is a Markdown table, which reads well enough in a terminal too.
type table struct {
	columns int
	lines   []string
}

func newTable(headings ...string) *table {
	t := &table{columns: len(headings)}
	t.row(headings...)
	t.lines = append(t.lines, strings.Repeat("|---", t.columns)+"|")
	return t
}

// row leaves blank the cells that it is not given.
func (t *table) row(cells ...string) {
	cells = append(cells, make([]string, t.columns-len(cells))...)
	t.lines = append(t.lines, strings.ReplaceAll("| "+strings.Join(cells, " | ")+" |", "  ", " "))
}

// String is empty if the table has no rows.
func (t *table) String() string {
	if len(t.lines) == 2 {
		return ""
	}
	return strings.Join(t.lines, "\n")
}

const endMark = "<!-- end -->"

// updatePage puts each section's text between its mark in a page and the next end mark.
// A section that the page has no mark for is left out.
func updatePage(path string, sections map[string]string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page := string(content)
	for name, section := range sections {
		mark := "<!-- bench: " + name + " -->"
		before, rest, marked := strings.Cut(page, mark)
		if !marked {
			continue
		}
		old, after, ended := strings.Cut(rest, endMark)
		if !ended || strings.Contains(old, "<!-- bench:") {
			return fmt.Errorf("%s: %s has no %s after it", path, mark, endMark)
		}
		page = before + mark + "\n" + section + "\n" + endMark + after
	}
	return os.WriteFile(path, []byte(page), 0o644)
}

func seconds(s float64) string {
	if s < 0.1 {
		return text.Significant(1000*s, 2) + " ms"
	}
	return text.Significant(s, 3) + " s"
}

func times(ratio float64) string { return text.Significant(ratio, 3) + " ×" }

func plusOrMinus(share float64) string { return "±" + text.Significant(100*share, 2) + "%" }

func code(name string) string { return "`" + name + "`" }
