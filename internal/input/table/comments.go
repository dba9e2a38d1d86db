package table

import (
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
)

// dropComments removes the lines that start with "#" and are neither the header,
// such as "# of claims", nor a row, such as that of the loan "#12".
func (g *grid) dropComments() {
	all, kept := g.records, g.records[:0]
	var first record
	comments, doubts, model := 0, 0, 0
	for i, r := range all {
		if !g.startsWithHash(r) {
			kept = append(kept, r)
			continue
		}
		// The model of a row is the next one without a hash or, at the end, the last one.
		for model = max(model, i); model < len(all) && g.startsWithHash(all[model]); {
			model++
		}
		switch {
		case model == len(all) && len(kept) == 0,
			model < len(all) && g.mayHead(r, all[i+1], kept):
			kept = append(kept, r)
		case model == len(all) && g.isComment(r, kept[len(kept)-1]), model < len(all) && g.isComment(r, all[model]):
			if comments++; comments == 1 {
				first = r
			}
			if r.afterGap && i+1 < len(all) {
				all[i+1].afterGap = true
			}
		default:
			if marksComment(g.cell(r, 0)) {
				if doubts++; doubts == 1 {
					g.warn(r.line, "the row starts with #, but fits the table and is read as data; remove it if it is commented out: %s", g.excerpt(r))
				}
			}
			kept = append(kept, r)
		}
	}
	if g.records = kept; comments > 0 {
		g.warn(first.line, "left out %s: %s", text.Counted(comments, "comment"), g.excerpt(first))
	}
}

func (g *grid) startsWithHash(r record) bool {
	cell := g.cell(r, 0)
	return strings.HasPrefix(cell, "#") && (strings.Trim(cell, "#") == "" && r.cells == 1 || !isValue(cell))
}

func marksComment(cell string) bool {
	return strings.HasPrefix(cell, "# ") || strings.HasPrefix(cell, "##")
}

// mayHead reports whether r stands directly over a row of values as wide as itself, with no such row above it.
func (g *grid) mayHead(r, next record, above []record) bool {
	if len(above) > headerSearch || r.fields != next.fields || 2*r.cells <= next.cells || slices.ContainsFunc(above, func(a record) bool { return a.cells >= r.cells }) {
		return false
	}
	return g.shapeOf(r).values == 0 && g.shapeOf(next).values > 0 && (!g.startsWithHash(next) || !marksComment(g.cell(next, 0)))
}

// isComment reports whether a line with a hash cannot be a row like the model.
func (g *grid) isComment(r, model record) bool {
	hasNumbers := slices.ContainsFunc(g.filled(r), isNumber)
	if !marksComment(g.cell(r, 0)) {
		return r.cells == 1 && (model.cells > 1 || isValue(g.cell(model, 0))) || !hasNumbers && g.delimiter != 0 && r.fields != model.fields
	}
	if !hasNumbers || g.delimiter != 0 && r.fields != model.fields || g.shapeOf(model).values == 0 {
		return true
	}
	for col := range int(r.cells) {
		if cell := g.cell(r, col); !isValue(cell) && isValue(g.cell(model, col)) && g.cell(model, col) != "" {
			return true
		}
	}
	return false
}
