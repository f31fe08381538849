package runtime

import (
	"embed"
	"io/fs"
)

//go:embed *.go internal
var source embed.FS

// Source returns the files of this package and of those below it, from which
// the compiler makes the copy that an output folder carries. Which files there
// are changes from version to version. The copy has no Source.
func Source() fs.FS { return source }
