package table

import (
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // for machines without a database of zones, such as Windows and bare containers
)

// clock is a time of day in a zone.
type clock struct {
	sinceMidnight time.Duration
	zone          *time.Location // nil for UTC, and where sinceMidnight allows for the offset
}

// on returns the clock's time on a day, in UTC.
func (c clock) on(day time.Time) time.Time {
	at := day.Add(c.sinceMidnight)
	if c.zone == nil {
		return at
	}
	return time.Date(at.Year(), at.Month(), at.Day(), at.Hour(), at.Minute(), at.Second(), at.Nanosecond(), c.zone).UTC()
}

var clockLayouts = []string{"15:04:05", "15:04", "15:04:05Z07:00", "15:04:05Z0700", "15:04:05Z07", "15:04Z07:00", "15:04Z0700", "3:04:05PM", "3:04PM"}

// cutClock takes the time of day off a cell, such as 16:00:00 EST, 4:00 PM or 16:00+01:00[Europe/Paris].
func cutClock(cell string) (day string, c clock, ok bool) {
	colon := strings.IndexByte(cell, ':')
	if colon < 0 {
		return cell, c, true
	}
	start := strings.LastIndexAny(cell[:colon], " T")
	if start < 0 {
		return "", c, false
	}
	day = cell[:start]
	// A name in brackets only repeats the offset before it.
	rest := cell[start+1:]
	if bracket := strings.IndexAny(rest, "(["); bracket >= 0 && strings.ContainsAny(rest[:bracket], "+-Z") {
		rest = rest[:bracket]
	}
	text := ""
	for i, word := range strings.Fields(rest) {
		if i > 0 && len(word) == len("2024") && allDigits(word) {
			day += " " + word // as in Sat Jan 20 16:00:00 EST 2024
		} else if zone := zoneNamed(word); zone != nil {
			c.zone = zone
		} else {
			text += strings.Replace(strings.Replace(strings.ToUpper(word), "UTC", "", 1), "GMT", "", 1)
		}
	}
	if strings.ContainsAny(text, "+-Z") {
		c.zone = nil
	}
	for _, layout := range clockLayouts {
		if at, err := time.Parse(layout, text); err == nil {
			c.sinceMidnight = at.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC))
			return day, c, true
		}
	}
	return "", c, false
}

// zoneHours has the offsets of the usual abbreviations. Where one has several meanings
// (CST, IST) the choice moves all rows alike, and so leaves their order alone.
var zoneHours = map[string]float64{
	"HST": -10, "AKST": -9, "AKDT": -8, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "CST": -6, "CDT": -5, "EST": -5, "EDT": -4,
	"AST": -4, "ADT": -3, "BRT": -3, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3,
	"SAST": 2, "MSK": 3, "GST": 4, "IST": 5.5, "HKT": 8, "SGT": 8, "AWST": 8, "JST": 9, "KST": 9, "ACST": 9.5, "ACDT": 10.5,
	"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}

// zones keeps each zone that was loaded, by name.
var zones sync.Map

// zoneNamed knows abbreviations, and names such as America/New_York. It is nil for other words.
func zoneNamed(word string) *time.Location {
	if hours, ok := zoneHours[word]; ok {
		return time.FixedZone(word, int(hours*60*60))
	}
	if word == "ET" {
		word = "America/New_York"
	}
	if !strings.Contains(word, "/") {
		return nil
	}
	if zone, ok := zones.Load(word); ok {
		return zone.(*time.Location)
	}
	zone, _ := time.LoadLocation(word) // nil if unknown
	zones.Store(word, zone)
	return zone
}
