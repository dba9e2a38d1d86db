package fit

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/text"
)

const (
	// digits is what an estimate is written with: more than its standard error justifies.
	digits       = 7
	commentWidth = 98
)

// jobFile returns the job file. Its empirical parts read the files that observations gives for the same stem.
func (m *Model) jobFile(stem string) []byte {
	w := &jobWriter{Model: m, stem: stem}
	source := filepath.Base(m.data.Source)
	w.comment("", fmt.Sprintf("Fitted by `aggregate fit` to %s of %s. The figures of a run are for the period of one row.",
		text.Counted(m.data.Rows(), m.data.Transform.Noun()), document.Spell(source)))
	w.line("# unit: EUR m")
	w.line("# periods_per_year: 260    # for daily rows; it scales return periods only")
	w.line("")
	if m.mayBeReturns() {
		w.comment("", weightAdvice)
	}
	w.line("risks:")
	for i := range m.risks {
		w.risk(i)
	}
	if m.sample != nil {
		w.line("")
		w.dependence()
	}
	return w.out.Bytes()
}

type jobWriter struct {
	*Model
	stem string
	out  bytes.Buffer
}

func (w *jobWriter) line(format string, args ...any) { fmt.Fprintf(&w.out, format+"\n", args...) }

func (w *jobWriter) comment(indent, sentence string) {
	for _, line := range text.Wrap(sentence, commentWidth-len(indent)) {
		w.line("%s# %s", indent, line)
	}
}

// number writes x with up to so many significant digits.
func number(x float64, significant int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', significant-1, 64), 64)
	if size := math.Abs(rounded); size != 0 && (size < 1e-6 || size >= 1e15) {
		return strconv.FormatFloat(rounded, 'e', -1, 64)
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// parameter adds digits where rounding would pass a hundredth of the standard error, as for a mean of 1e9 with an sd of 1.
func parameter(p margin.Parameter) string {
	significant := digits
	if needed := math.Ceil(math.Log10(100*math.Abs(p.Value)/p.Error)) + 1; needed > digits {
		significant = int(min(17, needed))
	}
	return p.Name + ": " + number(p.Value, significant)
}

func (w *jobWriter) risk(i int) {
	r, best := w.risks[i], w.risks[i].best()
	w.line("  - name: %s", document.Spell(r.node))
	if best.Family == Empirical {
		w.line("    # %s, each equally likely: no draw goes beyond the largest", text.Counted(len(r.Sorted), "value"))
		w.line("    marginal: {family: empirical, file: %s, column: %s}", document.Spell(w.stem+w.suffixOf(i)), document.Spell(r.node))
	} else {
		remark := fmt.Sprintf("%s; KS distance %.4f", r.describe(), best.Distance)
		if len(r.Fits) > 1 {
			remark += fmt.Sprintf("; %s is next, %s behind in AIC", r.Fits[1].Family, tenths(r.Fits[1].AIC()-best.AIC()))
		}
		w.line("    # %s", remark)
		keys := []string{"family: " + best.Family}
		for _, p := range best.Parameters {
			keys = append(keys, parameter(p))
		}
		if best.Zeros > 0 {
			keys = append(keys, "zero_probability: "+number(float64(best.Zeros)/float64(len(r.Sorted)), digits))
		}
		w.line("    marginal: {%s}", strings.Join(keys, ", "))
	}
	if w.drivers == nil {
		return
	}
	var loadings []string
	for k, loading := range w.drivers.loadings.RawRowView(i) {
		loadings = append(loadings, document.Spell(w.drivers.names[k])+": "+number(loading, digitsFor(w.drivers.rho)))
	}
	w.line("    loadings: {%s}", strings.Join(loadings, ", "))
}

func (w *jobWriter) dependence() {
	rows := text.Counted(len(w.rows), "row")
	if w.copulas == nil {
		w.line("# The ranks of %s, as they were observed.", rows)
		w.line("dependence:\n  copula: empirical\n  file: %s", document.Spell(w.stem+completeSuffix))
	} else {
		w.copula(rows)
	}
	if w.drivers == nil {
		w.line("  between: values    # it joins the values as observed, whatever the signs of the weights")
		return
	}
	w.line("  drivers:")
	for _, name := range w.drivers.names {
		w.line("    - {name: %s}", document.Spell(name))
	}
	if len(w.observed) > 1 {
		w.matrix("driver_rho", w.drivers.rho, w.drivers.names)
	}
}

func (w *jobWriter) copula(rows string) {
	fits := w.copulas.Fits
	best := fits[0]
	remark := fmt.Sprintf("From %s by %s: log-likelihood %s.", rows, w.methodName(), strconv.FormatFloat(best.LogLikelihood, 'f', 2, 64))
	if w.drivers != nil {
		remark = fmt.Sprintf("The loadings are by %s, on the normal scores of %s.", w.driverMethod(), rows)
	}
	if len(fits) > 1 {
		remark += fmt.Sprintf(" The %s copula is next, %s behind in AIC.", fits[1].Name, tenths(fits[1].AIC()-best.AIC()))
	}
	w.comment("", remark)
	w.line("dependence:\n  copula: %s", best.Family)
	if best.Survival {
		w.line("  survival: true")
	}
	if best.Family == joint.T {
		w.line("  df: %s", number(best.DF, 5))
	}
	if !best.Elliptical() {
		w.line("  theta: %s", number(best.Theta, digits))
	} else if w.drivers == nil {
		var names []string
		for _, r := range w.risks {
			names = append(names, r.node)
		}
		w.matrix("rho", best.Rho, names)
	}
}

func (w *jobWriter) matrix(key string, rho *mat.SymDense, names []string) {
	significant := digitsFor(rho)
	if len(names) == 2 {
		w.line("  %s: %s", key, number(rho.At(0, 1), significant))
		return
	}
	w.line("  %s:", key)
	for i, row := range joint.Rows(rho) {
		cells := make([]string, len(row))
		for j, entry := range row {
			cells[j] = fmt.Sprintf("%*.*f", significant+2, significant-1, entry)
		}
		w.line("    - [%s]    # %s", strings.Join(cells, ", "), document.Spell(text.Shorten(names[i], 40)))
	}
}

// digitsFor is enough that rounding moves no eigenvalue by more than a small part of the least: rho stays valid, and so do loadings on it.
func digitsFor(rho *mat.SymDense) int {
	inverse, _, err := factor.Invert(rho)
	if err != nil {
		return 17
	}
	// The trace of the inverse is at least 1 over the least eigenvalue.
	return min(17, max(digits, 5+int(math.Ceil(math.Log10(mat.Trace(inverse))))))
}
