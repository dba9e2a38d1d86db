package manifest

import (
	"runtime"
	"runtime/debug"
)

// Version returns the version of this module that the go command built in,
// or "devel" if it recorded none.
func Version() string {
	const path = "github.com/riskagg/aggregate"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if module.Path == path && module.Version != "" && module.Version != "(devel)" {
				return module.Version
			}
		}
	}
	return "devel"
}

// ThisProgram describes the running build.
func ThisProgram(fingerprint string) Program {
	return Program{
		Version:     Version(),
		Go:          runtime.Version(),
		Platform:    runtime.GOOS + "/" + runtime.GOARCH,
		Fingerprint: fingerprint,
	}
}
