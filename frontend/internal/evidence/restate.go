package evidence

import (
	"slices"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// A restater appends statements to a file.
type restater struct {
	*syntax.File
	theory *ir.Theory
	pos    ir.Pos
}

// Restate gives a file statements for all that databases and flags have added to its theory.
func Restate(file *syntax.File, t *ir.Theory) {
	r := restater{file, t, ir.Pos{Line: strings.Count(file.Source.Text, "\n") + 1}}
	file.Labels = t.Labels
	r.constants()
	for _, fact := range t.Facts {
		if !fact.Unknown {
			r.add(syntax.Statement{Formula: r.literal(fact)})
		}
	}
	var closed []string
	for _, name := range t.Closed {
		if slices.ContainsFunc(t.Facts, func(fact ir.Fact) bool { return fact.Unknown && fact.Pred == name }) {
			r.closeAround(name)
		} else {
			closed = append(closed, name)
		}
	}
	r.list(syntax.Closed, closed)
	r.list(syntax.Marginals, slices.DeleteFunc(slices.Clone(t.Marginals), func(name string) bool {
		return slices.Contains(t.Closed, name) && !slices.Contains(closed, name)
	}))
}

func (r restater) add(s syntax.Statement) {
	s.Pos, s.EndLine = r.pos, r.pos.Line
	r.Statements = append(r.Statements, &s)
}

func node(form syntax.NodeForm, text string, args ...*syntax.Node) *syntax.Node {
	return &syntax.Node{Form: form, Text: text, Args: args}
}

func (r restater) constants() {
	t, stated, hasSize := r.theory, 0, false
	lists := map[string]*syntax.Statement{}
	for _, s := range r.Statements {
		switch s.Form {
		case syntax.Constant:
			stated += len(s.Names)
		case syntax.NamedDomain:
			stated, lists[s.Names[0].Text] = stated+len(s.Names)-1, s
		case syntax.Domain:
			hasSize = true
		}
	}
	for i := stated; i < len(t.Constants); i++ {
		domain := DomainName(t, facts.DomainAt(t.Homes, i))
		if s := lists[domain]; s == nil || s.Form == syntax.NamedDomain && !s.Open {
			r.add(syntax.Statement{Form: syntax.Constant})
			lists[domain] = r.Statements[len(r.Statements)-1]
			if s != nil {
				lists[domain].In = s.Names[0]
			}
		}
		lists[domain].Names = append(lists[domain].Names, node(syntax.Name, t.Constants[i]))
	}
	if t.HasDomain && !hasSize {
		r.add(syntax.Statement{Form: syntax.Domain, Value: node(syntax.Number, strconv.Itoa(t.Domain))})
	}
}

func (r restater) literal(fact ir.Fact) *syntax.Node {
	atom := node(syntax.Atom, fact.Pred)
	for _, constant := range fact.Args {
		atom.Args = append(atom.Args, node(syntax.Name, r.theory.Constants[constant]))
	}
	if fact.Holds {
		return atom
	}
	return node(syntax.Not, "", atom)
}

// closeAround says by a sentence that a predicate is closed, since the statement would also close its unknown atoms.
func (r restater) closeAround(name string) {
	all, _ := facts.Split(r.theory)
	atom, allowed := node(syntax.Atom, name), node(syntax.Or, "")
	for _, fact := range all {
		if fact.Pred != name || !fact.Holds && !fact.Unknown {
			continue
		}
		tuple := node(syntax.And, "")
		for i, constant := range fact.Args {
			if i == len(atom.Args) {
				atom.Args = append(atom.Args, node(syntax.Name, "xy"[i:i+1]+"'"))
			}
			tuple.Args = append(tuple.Args, node(syntax.Compare, "=", atom.Args[i], node(syntax.Name, r.theory.Constants[constant])))
		}
		allowed.Args = append(allowed.Args, tuple)
	}
	if len(atom.Args) == 0 {
		return
	}
	f := node(syntax.Implies, "", atom, allowed)
	for _, variable := range slices.Backward(atom.Args) {
		f = node(syntax.Forall, "", variable, f)
	}
	r.add(syntax.Statement{Formula: f})
}

// list makes the statements of one form name just some predicates.
func (r restater) list(form syntax.StatementForm, names []string) {
	names = slices.Clone(names)
	r.Statements = slices.DeleteFunc(r.Statements, func(s *syntax.Statement) bool {
		if s.Form != form {
			return false
		}
		s.Names = slices.DeleteFunc(slices.Clone(s.Names), func(n *syntax.Node) bool { return !slices.Contains(names, n.Text) })
		for _, n := range s.Names {
			names = slices.DeleteFunc(names, func(name string) bool { return name == n.Text })
		}
		return len(s.Names) == 0
	})
	s := syntax.Statement{Form: form}
	for _, name := range names {
		s.Names = append(s.Names, node(syntax.Name, name))
	}
	if len(names) > 0 {
		r.add(s)
	}
}
