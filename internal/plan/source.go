package plan

import "embed"

// Source holds this package's files, for the copy that an output folder carries.
//
//go:embed *.go format1/*.go
var Source embed.FS
