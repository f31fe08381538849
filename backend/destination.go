package backend

import (
	"go/build/constraint"
	"strings"

	"github.com/c2gen/c2gen/internal/form/layout"
)

// The packages that generated code imports, as they are known here.
const (
	homeModule  = "github.com/c2gen/c2gen"
	runtimePath = homeModule + "/runtime"
	kernelPath  = runtimePath + "/internal/kernel"
	planPath    = homeModule + "/internal/plan"
)

// A destination is the place of an output folder among Go's packages.
type destination struct {
	importPath string
	ownModule  bool
}

// atHome reports whether the folder lies in c2gen's own module, where it
// imports the runtime and needs no copy.
func (d destination) atHome() bool { return strings.HasPrefix(d.importPath, homeModule+"/") }

// carriedDir returns the subfolder for the copy of a package of the runtime.
func carriedDir(homePath string) string {
	return layout.Carried + strings.TrimPrefix(strings.TrimPrefix(homePath, homeModule), "/internal")
}

// resolve returns the path by which the folder imports a package of the runtime.
func (d destination) resolve(homePath string) string {
	if d.atHome() {
		return homePath
	}
	return d.importPath + "/" + carriedDir(homePath)
}

// header returns the start of a Go file with the given //go:build line, if any.
// In the user's module it also names the Go version, which then sets the
// file's language whatever the go line of that module says.
func (d destination) header(buildLine string) string {
	if !d.ownModule && !d.atHome() {
		var needs constraint.Expr = &constraint.TagExpr{Tag: "go" + layout.GoVersion}
		others, err := constraint.Parse(buildLine)
		if err == nil {
			needs = &constraint.AndExpr{X: needs, Y: others}
		}
		buildLine = "//go:build " + needs.String()
	}
	if buildLine == "" {
		return layout.Marker + "\n\n"
	}
	return layout.Marker + "\n\n" + buildLine + "\n\n"
}
