package text

import (
	"fmt"
	"time"
)

// Bytes writes a size in decimal units, as disks are sold: 512 B, 1.60 GB.
// It takes a float because an estimate can be past any integer.
func Bytes[N int | int64 | uint64 | float64](n N) string {
	size, unit := float64(n), "B"
	if size < 999.5 {
		return Fixed(size, 0) + " B"
	}
	for _, unit = range []string{"kB", "MB", "GB", "TB", "PB", "EB"} {
		if size /= 1000; size < 999.5 {
			break
		}
	}
	return Significant(size, 3) + " " + unit
}

// Duration writes a time to two or three digits: 35 ms, 4.2 s, 3 min 20 s, 2 h 5 min.
func Duration(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d < time.Millisecond:
		return "under 1 ms"
	case d.Round(time.Millisecond) < time.Second:
		return fmt.Sprintf("%d ms", d.Round(time.Millisecond).Milliseconds())
	case d.Round(time.Second) < time.Minute:
		return Significant(d.Seconds(), 2) + " s"
	case d.Round(time.Second) < time.Hour:
		return twoUnits(d, time.Minute, "min", time.Second, "s")
	case d.Round(time.Minute) < day:
		return twoUnits(d, time.Hour, "h", time.Minute, "min")
	}
	return twoUnits(d, day, "d", time.Hour, "h")
}

func twoUnits(d, large time.Duration, largeName string, small time.Duration, smallName string) string {
	d = d.Round(small)
	whole := Count(int64(d/large)) + " " + largeName
	if d%large == 0 {
		return whole
	}
	return fmt.Sprintf("%s %d %s", whole, d%large/small, smallName)
}
