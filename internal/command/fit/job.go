package fit

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/internal/command/fit/annual"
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
	if m.calendar == nil {
		w.comment("", fmt.Sprintf("Fitted by `aggregate fit` to %s of %s. The figures of a run are for the period of one row.",
			text.Counted(m.data.Rows(), m.data.Transform.Noun()), document.Spell(source)))
		w.line("# unit: EUR m")
		w.line("# periods_per_year: 260    # for daily rows; it scales return periods only")
	} else {
		w.comment("", fmt.Sprintf("Fitted by `aggregate fit` to %s: %s. The figures of a run are for a year%s.", document.Spell(source), m.describeList(), m.lessSmallLosses()))
		w.line("# unit: EUR")
		w.line("measures: {levels: [0.99, %v]}", annual.Level)
	}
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
	} else if m.independence != "" {
		w.line("")
		w.comment("", "An assumption, since "+text.Safe(m.independence)+". To see what it is worth, run with --set 'dependence={copula: t, df: 4, rho: 0.3}'.")
		w.line("dependence: {copula: independent}")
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

// flow writes a fit as a mapping on one line.
func flow(fit *margin.Fit) string {
	keys := []string{"family: " + fit.Family}
	for _, p := range fit.Parameters {
		keys = append(keys, parameter(p))
	}
	var ends []string
	for _, p := range fit.Terms {
		if end, ok := strings.CutPrefix(p.Name, "truncate."); ok {
			ends = append(ends, end+": "+document.Format(p.Value))
		} else {
			keys = append(keys, p.Name+": "+document.Format(p.Value))
		}
	}
	if ends != nil {
		keys = append(keys, "truncate: {"+strings.Join(ends, ", ")+"}")
	}
	if fit.Zeros > 0 {
		keys = append(keys, zeroProbability(fit))
	}
	return "{" + strings.Join(keys, ", ") + "}"
}

func zeroProbability(fit *margin.Fit) string {
	return "zero_probability: " + number(fit.Spec.Numbers["zero_probability"], digits)
}

// runnerUp ends a remark on the first of some fits.
func runnerUp(fits []*margin.Fit) string {
	switch {
	case len(fits) < 2:
		return ""
	case fits[1].AIC() < fits[0].AIC() && fits[0].Splice == nil:
		return fmt.Sprintf("; %s is only %s ahead in AIC, which is a tie", fits[1].Family, tenths(fits[0].AIC()-fits[1].AIC()))
	case fits[1].AIC() < fits[0].AIC():
		return fmt.Sprintf("; %s is %s ahead in AIC", fits[1].Family, tenths(fits[0].AIC()-fits[1].AIC()))
	}
	return fmt.Sprintf("; %s is next, %s behind in AIC", fits[1].Family, tenths(fits[1].AIC()-fits[0].AIC()))
}

// distribution writes a risk's best fit under a key, with a remark on how it was chosen.
func (w *jobWriter) distribution(i int, indent, key string) {
	r, best := w.risks[i], w.risks[i].best()
	if best.Family == Empirical {
		w.line("%s# %s, each equally likely: no draw goes beyond the largest", indent, text.Counted(len(r.Sorted), "value"))
		w.line("%s%s: {family: empirical, file: %s, column: %s}", indent, key, document.Spell(w.stem+w.suffixOf(i)), document.Spell(r.node))
		return
	}
	w.line("%s# %s; KS distance %.4f%s", indent, r.describe(), best.Distance, runnerUp(r.Fits))
	splice := best.Splice
	if splice == nil {
		w.line("%s%s: %s", indent, key, flow(best))
		return
	}
	lines := []string{
		"family: mixture", fmt.Sprintf("probabilities: [%s, %s]", number(1-splice.Share, 10), number(splice.Share, 10)),
		"components:", "  - " + flow(splice.Body), "  - " + flow(splice.Tail),
	}
	if r.threshold > 0 {
		lines = append(lines, "truncate: {min: "+document.Format(r.threshold)+"}")
	}
	if best.Zeros > 0 {
		lines = append(lines, zeroProbability(best))
	}
	w.line("%s%s:\n%[1]s  %[3]s", indent, key, strings.Join(lines, "\n  "+indent))
}

func (w *jobWriter) risk(i int) {
	r := w.risks[i]
	w.line("  - name: %s", document.Spell(r.node))
	if r.group != "" {
		w.line("    group: %s", document.Spell(r.group))
	}
	if r.cell == nil {
		w.distribution(i, "    ", "marginal")
	} else {
		w.line("    # %s %s; 95%% interval %s", annualFigure, rough(r.year.VaR), r.interval())
		w.line("    marginal:\n      family: compound")
		w.line("      # %s in %s years%s", lossCount(r.count()), text.Fixed(w.calendar.years(), 2), runnerUp(r.rates))
		w.line("      frequency: %s", flow(r.rates[0]))
		w.distribution(i, "      ", "severity")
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
	rows := w.describeRows()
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
