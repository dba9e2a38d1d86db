package report

import (
	"fmt"
	"html/template"
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
)

// tables writes the sheets that have rows. Their thousand or so cells would
// take the layout engine longer than all the rest of the report.
func tables(sheets ...findings.Sheet) template.HTML {
	var b strings.Builder
	for _, sheet := range sheets {
		if len(sheet.Rows) == 0 {
			continue
		}
		sheet = sheet.Trimmed()
		b.WriteString(`<div class="sheet">`)
		element(&b, "h3", "", sheet.Title)
		b.WriteString(`<div class="scroll"><table><thead>`)
		writeSpans(&b, sheet.Columns)
		writeHeadings(&b, sheet)
		b.WriteString("</thead><tbody>\n")
		for _, row := range sheet.Rows {
			writeRow(&b, sheet.Columns, row)
		}
		b.WriteString("</tbody></table></div>")
		element(&b, "p", ` class="note"`, sheet.Note)
		b.WriteString("</div>\n")
	}
	return template.HTML(b.String()) // all text goes through element, which escapes it
}

// element writes text in a tag. Only a table's cells are written when empty.
func element(b *strings.Builder, tag, attributes, content string) {
	if content == "" && tag != "td" && tag != "th" {
		return
	}
	for _, s := range []string{"<", tag, attributes, ">", template.HTMLEscapeString(clean(content)), "</", tag, ">"} {
		b.WriteString(s)
	}
}

func writeSpans(b *strings.Builder, columns []findings.Column) {
	type span struct {
		heading string
		width   int
	}
	spans := []span{{width: 1}}
	for _, column := range columns {
		if column.Over != spans[len(spans)-1].heading {
			spans = append(spans, span{heading: column.Over})
		}
		last := &spans[len(spans)-1]
		if last.width++; column.Aside != "" {
			last.width++
		}
	}
	if len(spans) == 1 {
		return
	}
	b.WriteString(`<tr class="over">`)
	for _, s := range spans {
		element(b, "th", fmt.Sprintf(` colspan="%d"`, s.width), s.heading)
	}
	b.WriteString("</tr>")
}

func writeHeadings(b *strings.Builder, sheet findings.Sheet) {
	b.WriteString("<tr>")
	element(b, "th", ` class="words"`, sheet.Subject)
	for _, column := range sheet.Columns {
		writeCell(b, "th", column, findings.Cell{Text: column.Heading, Aside: column.Aside})
	}
	b.WriteString("</tr>")
}

func writeRow(b *strings.Builder, columns []findings.Column, row findings.Row) {
	fmt.Fprintf(b, `<tr class="%s depth-%d">`, row.Style, row.Depth)
	if row.Style == findings.Divider {
		element(b, "td", ` class="words" colspan="99"`, row.Name)
		b.WriteString("</tr>\n")
		return
	}
	b.WriteString(`<th class="words" scope="row">`)
	element(b, "bdi", "", row.Name)
	element(b, "small", "", row.Detail)
	b.WriteString("</th>")
	for i, column := range columns {
		writeCell(b, "td", column, row.Cells[i])
	}
	b.WriteString("</tr>\n")
}

func writeCell(b *strings.Builder, tag string, column findings.Column, cell findings.Cell) {
	class := ""
	if column.Words {
		class = ` class="words"`
	}
	element(b, tag, class, cell.Text)
	if column.Aside != "" {
		element(b, tag, ` class="aside"`, cell.Aside)
	}
}
