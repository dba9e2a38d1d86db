package disk

import "golang.org/x/sys/windows"

func free(path string) (float64, bool) {
	name, err := windows.UTF16PtrFromString(path)
	var available uint64
	if err != nil || windows.GetDiskFreeSpaceEx(name, &available, nil, nil) != nil {
		return 0, false
	}
	return float64(available), true
}
