package kernel

import (
	"math"
	"slices"
)

// panelRows is how many output columns are worked out together, so that each
// loaded input serves four sums held in registers.
const panelRows = 4

// Linear is a matrix prepared for multiplying blocks.
type Linear struct {
	rows   int
	panels [][]float64 // of panelRows rows each, stored input by input and padded with zeros
}

// NewLinear prepares a matrix whose rows may differ in length, as a triangle's do.
func NewLinear(rows [][]float64) *Linear {
	l := &Linear{rows: len(rows)}
	for group := range slices.Chunk(rows, panelRows) {
		inputs := 1
		for _, row := range group {
			inputs = max(inputs, len(row))
		}
		panel := make([]float64, inputs*panelRows)
		for i, row := range group {
			for j, weight := range row {
				panel[j*panelRows+i] = weight
			}
		}
		l.panels = append(l.panels, panel)
	}
	return l
}

// Apply sets dst's column i to the sum over j of rows[i][j] times src's column j.
// dst and src must be different blocks, and src finite.
func (l *Linear) Apply(dst, src Columns) {
	for p, panel := range l.panels {
		first := p * panelRows
		out := dst.values[first*stride : min(first+panelRows, l.rows)*stride]
		active.combine(out, src.values[:len(panel)/panelRows*stride], panel)
	}
}

// combineGo fills the one to panelRows columns of dst from one panel.
func combineGo(dst, src, weights []float64) {
	for i := range len(dst) / stride {
		// Adding a zero changes no bit, so the padding is left out.
		inputs := len(weights) / panelRows
		for inputs > 0 && weights[(inputs-1)*panelRows+i] == 0 {
			inputs--
		}
		for at := 0; at < Width; at += 8 {
			var s0, s1, s2, s3, s4, s5, s6, s7 float64
			for j := range inputs {
				w, x := weights[j*panelRows+i], (*[8]float64)(src[j*stride+at:])
				s0, s1, s2, s3 = math.FMA(w, x[0], s0), math.FMA(w, x[1], s1), math.FMA(w, x[2], s2), math.FMA(w, x[3], s3)
				s4, s5, s6, s7 = math.FMA(w, x[4], s4), math.FMA(w, x[5], s5), math.FMA(w, x[6], s6), math.FMA(w, x[7], s7)
			}
			*(*[8]float64)(dst[i*stride+at:]) = [8]float64{s0, s1, s2, s3, s4, s5, s6, s7}
		}
	}
}
