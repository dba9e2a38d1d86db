package progress

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// simulate reports a stage that does a million units a second, from a start.
func simulate(l *Log, start int64, seconds int) {
	var clock time.Time
	l.now = func() time.Time { return clock }
	for tenth := range int64(10*seconds + 1) {
		l.Progress("simulating", start+tenth*1e5, start+int64(seconds)*1e6)
		clock = clock.Add(100 * time.Millisecond)
	}
}

func TestALogGetsFewLinesAndNoneForQuickWork(t *testing.T) {
	for seconds, want := range map[int]int{1: 0, 10: 3, 3600: 64} {
		var out bytes.Buffer
		simulate(New(&out), 0, seconds)
		if got := strings.Count(out.String(), "\n"); got != want || strings.ContainsAny(out.String(), "\r\x1b") {
			t.Errorf("%d s gave %d lines, want %d: %.200q", seconds, got, want, &out)
		}
	}
}

func TestResumedWorkDoesNotInflateTheRate(t *testing.T) {
	var out bytes.Buffer
	simulate(New(&out), 90e6, 10)
	if want := "simulating: 92%, 1M/s, 8"; !strings.HasPrefix(out.String(), want) {
		t.Errorf("got %q, want %q first", &out, want)
	}
}

func TestATerminalGetsABarThatIsClearedAtTheEnd(t *testing.T) {
	var out bytes.Buffer
	l := New(&out)
	l.terminal = true
	simulate(l, 0, 2)
	if got := out.String(); !strings.Contains(got, " 50% |") || !strings.Contains(got, "1M/s") || strings.Contains(got, "\n") || !strings.HasSuffix(got, " \r") {
		t.Errorf("got %q", got)
	}
}

func TestTheBarFitsANarrowTerminal(t *testing.T) {
	for _, columns := range []int{30, 40, 60, 80} {
		var out bytes.Buffer
		l := New(&out)
		l.terminal, l.columns = true, columns
		simulate(l, 0, 2)
		for line := range strings.SplitSeq(out.String(), "\r") {
			if len([]rune(line)) >= columns {
				t.Fatalf("%q does not fit %d columns", line, columns)
			}
		}
	}
}

func TestQuietKeepsWarningsAndNamesStayText(t *testing.T) {
	var out bytes.Buffer
	l := New(&out)
	l.Quiet = true
	l.Note("resuming")
	simulate(l, 0, 10)
	l.Warn("risk \x1b[2J\nerror: forged")
	if got := out.String(); !strings.HasPrefix(got, "warning: risk ") || !strings.HasSuffix(got, "\n  error: forged\n") || strings.Contains(got, "\x1b") {
		t.Errorf("got %q", got)
	}
}

func TestJSONHasALineForEachProblemWithItsPlace(t *testing.T) {
	var out bytes.Buffer
	l := New(&out)
	l.Format = JSON
	l.Error(errors.Join(problem.List{problem.At("a.yaml", 3, "one"), problem.Usage("two")}, fmt.Errorf("%w or %w", errors.New("three"), errors.New("four"))))
	type line struct {
		Level, Event, Msg, File string
		Line                    int
	}
	lines := json.NewDecoder(&out)
	for _, want := range []line{{"ERROR", "error", "a.yaml:3: one", "a.yaml", 3}, {"ERROR", "error", "two", "", 0}, {"ERROR", "error", "three or four", "", 0}} {
		var got line
		if err := lines.Decode(&got); err != nil || got != want {
			t.Errorf("got %v (%v), want %v", got, err, want)
		}
	}
}
