package frontend

import (
	"errors"
	"maps"
	"slices"

	"github.com/c2gen/c2gen/frontend/internal/c2"
	"github.com/c2gen/c2gen/frontend/internal/check"
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/frontend/internal/text"
	"github.com/c2gen/c2gen/ir"
)

// define replaces the values of the params that defines names.
func define(file *syntax.File, defines map[string]string) {
	params := map[string]*syntax.Statement{}
	for _, s := range file.Statements {
		if s.Form == syntax.Param {
			params[s.Names[0].Text] = s
		}
	}
	for _, name := range slices.Sorted(maps.Keys(defines)) {
		param := params[text.Clean(name)]
		if param == nil {
			hint := check.Suggest(name, maps.Keys(params))
			if len(params) == 0 {
				hint = "; it has no params at all"
			}
			syntax.Fail(file.Source, ir.Pos{}, "-D %s: the file has no param %s%s", name, name, hint)
		}
		value, err := readDefine(defines[name])
		if fault, ok := errors.AsType[*ir.Error](err); ok {
			syntax.Fail(file.Source, ir.Pos{}, "-D %s=%s: %s", name, defines[name], fault.Message)
		}
		value.Walk(func(n *syntax.Node) { n.Pos = param.Value.Pos })
		param.Value = value
	}
}

func readDefine(value string) (node *syntax.Node, err error) {
	defer syntax.Catch(&err)
	source := ir.Source{Text: text.Clean(value)}
	node = c2.ReadNumber(syntax.Scan(source))
	check.Number(source, node)
	return node, nil
}
