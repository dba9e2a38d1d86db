// Package progress writes everything that goes to standard error: progress,
// notes, warnings, breaches and errors, for a person or for a log collector.
package progress

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// Log is safe for concurrent use once its fields are set.
type Log struct {
	Format Format
	// Quiet drops progress and notes. Warnings, breaches and errors stay.
	Quiet bool

	out      io.Writer
	terminal bool
	columns  int
	colour   text.Colour
	now      func() time.Time

	mu    sync.Mutex
	stage *stage
}

// New returns a log that writes text to w.
func New(w io.Writer) *Log {
	return &Log{Format: Text, out: w, terminal: text.IsTerminal(w), columns: text.TerminalWidth(w), colour: text.ColourFor(w), now: time.Now}
}

// kind is a sort of message. Its name is the "event" of a JSON line.
type kind struct {
	name  string
	level slog.Level
	tone  text.Tone // of its label; plain kinds carry none
}

var (
	kindProgress = kind{"progress", slog.LevelInfo, text.Plain}
	kindNote     = kind{"note", slog.LevelInfo, text.Plain}
	kindFinished = kind{"finished", slog.LevelInfo, text.Plain}
	kindWarning  = kind{"warning", slog.LevelWarn, text.Yellow}
	kindBreach   = kind{"breach", slog.LevelWarn, text.Red}
	kindError    = kind{"error", slog.LevelError, text.Red}
)

// Note tells what is happening. The message may have several lines.
func (l *Log) Note(message string) {
	if !l.Quiet {
		l.say(kindNote, message)
	}
}

// Finished tells a log collector that a run or shard is done. People see the summary instead.
func (l *Log) Finished(runID, dir string) {
	if l.Format == JSON && !l.Quiet {
		l.say(kindFinished, "finished", slog.String("run_id", runID), slog.String("out", dir))
	}
}

// Warn reports things that the user should know before trusting the figures.
func (l *Log) Warn(messages ...string) {
	for _, message := range messages {
		l.say(kindWarning, message)
	}
}

// Breach reports a limit that is breached.
func (l *Log) Breach(message string, details ...slog.Attr) {
	l.say(kindBreach, message, details...)
}

// Error reports why a command failed, with one message for each of several problems.
func (l *Log) Error(err error) {
	if several, ok := err.(interface{ Unwrap() []error }); ok && errors.Join(several.Unwrap()...).Error() == err.Error() {
		for _, one := range several.Unwrap() {
			l.Error(one)
		}
		return
	}
	var place []slog.Attr
	if p, ok := errors.AsType[*problem.Problem](err); ok && p.File != "" {
		place = append(place, slog.String("file", p.File))
		if p.Line > 0 {
			place = append(place, slog.Int("line", p.Line))
		}
	}
	l.say(kindError, err.Error(), place...)
}

// Close takes any progress bar off the terminal. The log stays usable.
func (l *Log) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.clearBar()
	l.stage = nil
}

func (l *Log) say(k kind, message string, details ...slog.Attr) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.clearBar()
	l.write(k, message, details...)
}

// write ignores failures: there is nowhere left to report them.
func (l *Log) write(k kind, message string, details ...slog.Attr) {
	message = strings.TrimRight(message, "\n")
	if l.Format == JSON {
		record := slog.NewRecord(l.now().UTC(), k.level, message, 0)
		record.AddAttrs(slog.String("event", k.name))
		record.AddAttrs(details...)
		_ = slog.NewJSONHandler(l.out, nil).Handle(context.Background(), record)
		return
	}
	lines := strings.Split(message, "\n")
	for i, line := range lines {
		lines[i] = text.Safe(line)
	}
	if k.tone == text.Plain {
		_, _ = fmt.Fprintln(l.out, strings.Join(lines, "\n"))
		return
	}
	// Further lines are indented, so that no name in them can pass for a message of its own.
	_, _ = fmt.Fprintln(l.out, l.colour.Paint(k.tone, k.name+":"), strings.Join(lines, "\n  "))
}
