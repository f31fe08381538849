package c2

import (
	"slices"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
)

// Print returns a checked file as tidy text. A comment stays at the end of its
// statement, or moves above it from within; runs of blank lines become one.
func Print(file *syntax.File) string {
	var p printer
	lines := strings.Split(file.Source.Text, "\n")
	lastLine := 0
	begin := func(line int) {
		if lastLine > 0 && line > lastLine && strings.TrimSpace(lines[line-2]) == "" {
			p.endLine()
		}
		lastLine = max(lastLine, line)
	}
	comments := file.Comments
	commentsBefore := func(line int) {
		for ; len(comments) > 0 && comments[0].Line < line; comments = comments[1:] {
			begin(comments[0].Line)
			p.write(comments[0].Text)
			p.endLine()
		}
	}
	for i, s := range file.Statements {
		commentsBefore(s.Pos.Line)
		begin(s.Pos.Line)
		lastLine = max(lastLine, s.EndLine)
		commentsBefore(s.EndLine)
		p.statement(s)
		endsLine := i+1 == len(file.Statements) || file.Statements[i+1].Pos.Line > s.EndLine
		if endsLine && len(comments) > 0 && comments[0].Line == s.EndLine {
			p.write("  ", comments[0].Text)
			comments = comments[1:]
		}
		p.endLine()
	}
	commentsBefore(len(lines) + 1)
	return p.text.String()
}

var openings = [...]string{
	syntax.Param: "param ", syntax.Predicate: "predicate ", syntax.Weight: "weight ", syntax.FalseWeight: "weight ~",
	syntax.Soft: "soft ", syntax.SoftFactor: "soft ln", syntax.OrderAll: "order all", syntax.OrderFixed: "order fixed",
	syntax.Constant: "constant ", syntax.Domain: "domain ", syntax.Query: "query ", syntax.Distribution: "distribution ",
	syntax.NamedDomain: "domain ", syntax.Closed: "closed ", syntax.Marginals: "marginals ", syntax.Expect: "expect ",
}

func (p *printer) statement(s *syntax.Statement) {
	p.write(openings[s.Form])
	if s.Form == syntax.NamedDomain && s.Value == nil {
		members := slices.Clone(s.Names[1:])
		if s.Open {
			members = append(members, &syntax.Node{Text: "..."})
		}
		p.write(s.Names[0].Text, " = {")
		p.list(members)
		p.write("}")
		return
	}
	p.list(s.Names)
	if s.In != nil {
		p.write(" in ", s.In.Text)
	}
	if s.Value != nil {
		if len(s.Names) > 0 {
			p.write(" = ")
		}
		p.operand(s.Value, s.Form == syntax.SoftFactor)
	}
	if s.Formula != nil {
		if s.Form != syntax.Sentence {
			p.write(": ")
		}
		p.operand(s.Formula, s.Form == syntax.Sentence && readsAsDeclaration(s.Formula))
	}
}

// readsAsDeclaration reports whether n may begin with a bare statement word.
func readsAsDeclaration(n *syntax.Node) bool {
	for separators[n.Form] != "" || n.Form == syntax.Compare {
		n = n.Args[0]
	}
	return n.Form == syntax.Name && syntax.Token{Text: n.Text}.Is(statementWords...)
}
