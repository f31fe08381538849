package structure

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"
	"testing"
)

// The header of an if or a switch may name a value that it looks up. An effect,
// or a call that can fail, is work, and goes on a line of its own.
func TestNoWorkInHeaders(t *testing.T) {
	isError := func(e ast.Expr) bool { return strings.HasSuffix(strings.ToLower(e.(*ast.Ident).Name), "err") }
	eachFile(t, func(positions *token.FileSet, _ string, file *ast.File) {
		ast.Inspect(file, func(n ast.Node) bool {
			var header ast.Stmt
			switch n := n.(type) {
			case *ast.IfStmt:
				header = n.Init
			case *ast.SwitchStmt:
				header = n.Init
			}
			definition, _ := header.(*ast.AssignStmt)
			if header != nil && (definition == nil || definition.Tok != token.DEFINE || slices.ContainsFunc(definition.Lhs, isError)) {
				t.Errorf("%v: move this to a line of its own", positions.Position(header.Pos()))
			}
			return true
		})
	})
}
