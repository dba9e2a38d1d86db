//go:build !linux && !darwin && !windows

package disk

func free(string) (float64, bool) { return 0, false }
