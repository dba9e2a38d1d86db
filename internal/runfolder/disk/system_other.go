//go:build !linux && !darwin

package disk

import "errors"

func exchange(string, string) error { return errors.ErrUnsupported }

// IsMountPoint cannot tell here.
func IsMountPoint(string) bool { return false }
