package catalogue

import (
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/text"
)

// A beta's two parameters must lie between these. Below, it is a coin between 0 and
// the whole exposure but for rounding; above, its spread is under a millionth of its mean.
const (
	leastShape = 1e-12
	mostShape  = 1e12
)

// readEvents reads the rows of an event table.
func (rd *reader) readEvents() {
	t, before := rd.table, rd.r.Failures()
	t.rows = make([]row, 0, len(rd.chosen))
	var withoutBeta []row
	for _, chosen := range rd.chosen {
		i := int(chosen)
		r := row{event: rd.eventOf(i), rate: rd.amount(i, "rate"), loss: rd.amount(i, "loss"), line: int32(rd.file.Line(i))}
		r.sd = rd.optional(i, "sd") + rd.optional(i, "sd_independent") + rd.optional(i, "sd_correlated")
		r.exposure = rd.optional(i, "exposure")
		alpha, beta := Part{Loss: r.loss, SD: r.sd, Exposure: r.exposure}.Shapes()
		exists := min(alpha, beta) >= leastShape
		if r.sd > 0 && !exists && r.rate > 0 {
			withoutBeta = append(withoutBeta, r)
		}
		if r.sd == 0 || !exists || min(alpha, beta) > mostShape {
			r.sd, r.exposure = 0, 0
		}
		if t.rows = append(t.rows, r); rd.r.Full() {
			return
		}
	}
	if rd.r.Failures() > before {
		return
	}
	t.sortRows()
	for i := 1; i < len(t.rows); i++ {
		if a, b := t.rows[i-1], t.rows[i]; a.event == b.event && a.rate != b.rate {
			if a.line > b.line {
				a, b = b, a
			}
			rd.r.Fail(line{rd, b.line}, "the event %s has the rate %v here, and %v on line %d; an event has one rate", doc.Quote(b.event), b.rate, a.rate, a.line)
		}
	}
	rd.warnOfCopies()
	rd.warnOfUncertainty(withoutBeta)
}

// optional reads an amount that is 0 where its column or its cell is missing.
func (rd *reader) optional(row int, name string) float64 {
	if col, ok := rd.columns[name]; !ok || rd.file.Missing(row, col) {
		return 0
	}
	return rd.amount(row, name)
}

// warnOfUncertainty says where the spread of an event's loss is left out.
func (rd *reader) warnOfUncertainty(withoutBeta []row) {
	switch {
	case withoutBeta == nil:
	case !rd.has("exposure"):
		rd.r.Warn(rd, "the table has an sd and no exposure, so no event has a beta, and each keeps its mean; say which column it is with columns: {exposure: HEADER}")
	default:
		r := withoutBeta[0]
		rd.r.Warn(line{rd, r.line}, "no beta from 0 to the exposure %s has the mean %s and the sd %s, so the event %s keeps its mean (%s in all)",
			doc.Format(r.exposure), doc.Format(r.loss), doc.Format(r.sd), doc.Quote(r.event), text.Counted(len(withoutBeta), "such row"))
	}
	if rd.has("sd") || rd.has("sd_independent") || rd.has("sd_correlated") {
		return
	}
	for col, header := range rd.file.Header {
		if name := plain(header); !rd.uses(col) && (strings.HasPrefix(name, "sd") || strings.HasPrefix(name, "std") || strings.Contains(name, "deviation")) {
			rd.r.Warn(rd, "the column %s is not used, so each event keeps its mean; if it is the sd of the loss, say columns: {sd: %s}", doc.Quote(header), doc.Spell(header))
			return
		}
	}
}
