//go:build linux || darwin

package disk

import (
	"path/filepath"

	"golang.org/x/sys/unix"
)

func free(path string) (float64, bool) {
	var stat unix.Statfs_t
	if unix.Statfs(path, &stat) != nil || stat.Blocks == 0 {
		return 0, false
	}
	return float64(stat.Bavail) * float64(stat.Bsize), true
}

// IsMountPoint reports whether a folder is on another file system than its parent.
func IsMountPoint(path string) bool {
	var folder, parent unix.Stat_t
	return unix.Stat(path, &folder) == nil && unix.Stat(filepath.Join(path, ".."), &parent) == nil && folder.Dev != parent.Dev
}
