//go:build !linux

package process

import "errors"

func fromResourceLimits() (uint64, error) { return 0, errors.ErrUnsupported }
