package compare

import (
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
)

func (m *Move) growth() string {
	if m.Status != Changed || m.Change == nil {
		return ""
	}
	return findings.Growth(*m.Change, *m.A)
}

func (m *Move) addTo(t *text.Table, name, extra string, format func(float64) string) {
	value := func(x *float64, absent Status) string {
		switch {
		case m.Status == absent:
			return "-"
		case x == nil:
			return findings.NotFinite
		}
		return format(*x)
	}
	change, noise := "", ""
	if m.Change != nil && m.Status != Same {
		change = text.Signed(format(*m.Change))
		if m.Noise != nil && !m.exact {
			noise = format(*m.Noise)
		}
	}
	t.Row(name, value(m.A, Added), value(m.B, Removed), change, extra, noise, m.Verdict())
}

// Verdict says in a word or two what to make of the move.
func (m *Move) Verdict() string {
	switch {
	case m.Status != Changed || m.Change == nil:
		return string(m.Status)
	case m.exact:
		return "exact"
	case m.BeyondNoise == nil:
		return "noise unknown"
	case *m.BeyondNoise:
		return "beyond noise"
	}
	return "within noise"
}
