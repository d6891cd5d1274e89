// Package version says which imssim this is.
package version

import (
	"runtime/debug"
	"slices"
)

const module = "github.com/imssim/imssim"

// stamped is set by the linker in a release build.
var stamped string

// String is the release, else the module's version, else "devel".
func String() string {
	if stamped != "" {
		return stamped
	}
	if build, ok := debug.ReadBuildInfo(); ok {
		modules := append(slices.Clone(build.Deps), &build.Main)
		for _, m := range modules {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
