package progress

import (
	"fmt"
	"log/slog"
	"math"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/riskagg/aggregate/internal/text"
)

const (
	// barAfter keeps a bar from flashing up for work that is over at once.
	barAfter = 250 * time.Millisecond
	barEvery = 100 * time.Millisecond
	// Lines in a log start at lineAfter and grow rarer, down to one in lineEvery.
	lineAfter = 2 * time.Second
	lineEvery = time.Minute
)

// stage is the step whose progress is being shown.
type stage struct {
	name    string
	remark  string // what follows the name in brackets; it may change as the stage goes on
	total   int64
	began   time.Time
	resumed int64 // work done before it began, which says nothing of the rate
	due     time.Time
	bar     *progressbar.ProgressBar
}

// Progress shows that done of total units of a stage are finished: as a bar on
// a terminal, and otherwise as a line now and then. Calls are cheap.
func (l *Log) Progress(name string, done, total int64) {
	if l.Quiet || total <= 0 {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	now, drawBar := l.now(), l.terminal && l.Format == Text
	remark := ""
	if at := strings.Index(name, " ("); at >= 0 {
		name, remark = name[:at], name[at:]
	}
	if l.stage == nil || l.stage.name != name || l.stage.total != total {
		l.clearBar()
		l.stage = &stage{name: name, total: total, began: now, resumed: done, due: now.Add(lineAfter)}
		if drawBar {
			l.stage.due = now.Add(barAfter)
		}
	}
	s := l.stage
	s.remark = remark
	switch {
	case done >= total:
		l.clearBar()
		l.stage = nil
	case now.Before(s.due) || done <= s.resumed:
	case drawBar:
		s.due = now.Add(barEvery)
		l.drawBar(done, now)
	default:
		s.due = now.Add(min(now.Sub(s.began), lineEvery))
		l.writeLine(done, now)
	}
}

// pace returns the units done each second and the time that the rest will take.
func (s *stage) pace(done int64, now time.Time) (rate, secondsLeft float64) {
	rate = float64(done-s.resumed) / now.Sub(s.began).Seconds()
	return rate, math.Ceil(float64(s.total-done) / rate)
}

func describePace(rate, secondsLeft float64) string {
	prefix := ""
	for _, next := range []string{"k", "M", "G"} {
		if rate >= 999.5 {
			rate, prefix = rate/1000, next
		}
	}
	const century = 100 * 365 * 24 * 3600 // well inside what a Duration holds
	return fmt.Sprintf("%.3g%s/s, %s left", rate, prefix, text.Duration(time.Duration(min(secondsLeft, century))*time.Second))
}

func (l *Log) writeLine(done int64, now time.Time) {
	s := l.stage
	rate, left := s.pace(done, now)
	percent := math.Floor(100 * float64(done) / float64(s.total))
	l.write(kindProgress, fmt.Sprintf("%s: %.0f%%, %s", s.name+s.remark, percent, describePace(rate, left)),
		slog.String("stage", s.name), slog.Int64("done", done), slog.Int64("total", s.total),
		slog.Float64("per_second", rate), slog.Float64("seconds_left", left))
}

// drawBar keeps within the terminal's width: a line that wraps cannot be drawn over, and would fill the screen.
func (l *Log) drawBar(done int64, now time.Time) {
	const frame = len(" 100% ||   ") + 1
	s, width := l.stage, min(24, l.columns/6)
	if s.bar == nil {
		s.bar = progressbar.NewOptions64(s.total,
			progressbar.OptionSetWriter(l.out),
			progressbar.OptionSetWidth(width),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	_ = s.bar.Set64(done)
	s.bar.Describe(text.Shorten(text.Safe(s.name+s.remark)+", "+describePace(s.pace(done, now)), max(l.columns-width-frame, 3)))
}

func (l *Log) clearBar() {
	if l.stage != nil && l.stage.bar != nil {
		_ = l.stage.bar.Clear()
	}
}
