// Package c2 reads and prints the .c2 format.
package c2

import (
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
)

var (
	// reserved words are keywords everywhere.
	reserved = []string{"forall", "exists", "not", "and", "or", "true", "false", "oneof"}
	// statementWords are keywords only at the start of a statement.
	statementWords = []string{"param", "predicate", "weight", "soft", "order", "constant", "domain", "query", "distribution"}
	// listWords are keywords only there, and before a name.
	listWords  = []string{"closed", "marginals", "expect"}
	arithmetic = []string{"+", "-", "*", "/", "^"}
)

type reader struct{ *syntax.Tokens }

// Read reads a .c2 file. It reports errors through syntax.Fail.
func Read(tokens *syntax.Tokens) *syntax.File {
	r := reader{tokens}
	r.Slips = slips
	r.CheckBrackets()
	file := &syntax.File{Source: r.Source, Comments: r.Comments}
	for r.Peek(0).Class != syntax.EOF {
		s := &syntax.Statement{Pos: r.Peek(0).Pos()}
		r.Usage = ""
		if r.atDeclaration() {
			r.declaration(s)
		} else {
			s.Formula = r.formula()
		}
		if !r.Peek(0).Break {
			r.failAtRest(s)
		}
		s.Formula.Flatten()
		s.EndLine = r.Peek(-1).Pos().Line
		file.Statements = append(file.Statements, s)
	}
	return file
}

// failAtRest refuses what is left on the line of a whole statement.
func (r reader) failAtRest(s *syntax.Statement) {
	if s.Formula != nil {
		first := s.Formula
		for len(first.Args) > 0 && first.Form != syntax.Minus {
			first = first.Args[0]
		}
		switch {
		case first.Form == syntax.Minus && first.Args[0].Form == syntax.Minus:
			r.Fail(first.Pos, "%s", syntax.CommentAdvice)
		case r.At(","):
			r.Usage = syntax.ConjunctionAdvice
		case r.Peek(0).Class == syntax.Word:
			r.Usage = "join formulas with &, | or ->, and put arguments in brackets, as in P(x)"
		}
	}
	r.Unexpected("an operator or the end of the line")
}

// ReadNumber reads an input that is one arithmetic expression.
func ReadNumber(tokens *syntax.Tokens) *syntax.Node {
	r := reader{tokens}
	r.CheckBrackets()
	n := r.number()
	if r.Peek(0).Class != syntax.EOF {
		r.Unexpected("one number")
	}
	return n
}

// atDeclaration tells Order(x), an atom, from soft (w + 1): P.
func (r reader) atDeclaration() bool {
	if next := r.Peek(1); r.At(listWords...) {
		return next.Class == syntax.Word && !next.Break && !next.Is("and", "or")
	}
	if !r.At(statementWords...) {
		return false
	}
	after := r.AfterArguments(1)
	if after == 0 || r.Peek(1).Break {
		return true
	}
	next := r.Peek(after)
	return !next.Break && (next.Is(":") || next.Is(arithmetic...))
}

func (r reader) declaration(s *syntax.Statement) {
	word := r.Next()
	if r.Peek(0).Break || r.At("&", "|", "->", "<->") && !r.atSize(0) {
		r.Fail(word.Pos(), "%s begins a declaration here, and the rest of it is missing; for a predicate of that name write %[1]s()", word.Text)
	}
	keyword := strings.ToLower(word.Text)
	r.Usage = usages[keyword]
	switch keyword {
	case "param":
		s.Form = syntax.Param
		r.assignment(s, "the name of a param")
	case "predicate":
		s.Form, s.Names = syntax.Predicate, r.List(r.signature)
	case "weight":
		s.Form = syntax.Weight
		if r.Accept("~", "not") {
			s.Form = syntax.FalseWeight
		}
		r.assignment(s, "a predicate")
	case "soft":
		r.soft(s)
	case "order":
		s.Form = syntax.OrderAll
		if r.Accept("fixed") {
			s.Form = syntax.OrderFixed
		} else if !r.Accept("all") {
			r.Unexpected(`"all" or "fixed"`)
		}
		s.In = r.in()
	case "constant":
		s.Form, s.Names = syntax.Constant, r.names("the name of a constant")
		s.In = r.in()
	case "domain":
		r.domain(s)
	case "query":
		r.question(s, syntax.Query, "query")
	case "expect":
		r.question(s, syntax.Expect, "expectation")
	case "distribution":
		s.Form, s.Names = syntax.Distribution, r.List(r.column)
	case "closed":
		s.Form, s.Names = syntax.Closed, r.names("a predicate")
	case "marginals":
		s.Form, s.Names = syntax.Marginals, r.names("a predicate")
	}
}

func (r reader) column() *syntax.Node {
	if r.AtProperty() {
		return r.Property()
	}
	return r.name("a predicate")
}

func (r reader) question(s *syntax.Statement, form syntax.StatementForm, what string) {
	s.Form, s.Names = form, []*syntax.Node{r.Name("the name of the " + what)}
	r.colon("after the name of the " + what)
	s.Formula = r.formula()
}

func (r reader) domain(s *syntax.Statement) {
	if r.Peek(0).Class != syntax.Word || !r.Peek(1).Is("=") || r.Peek(0).Text == "n" {
		s.Form, s.Value = syntax.Domain, r.number()
		return
	}
	s.Form, r.Usage = syntax.NamedDomain, namedDomainUsage
	if !r.Peek(2).Is("{") {
		r.assignment(s, "the name of a domain")
		return
	}
	name := r.name("the name of a domain")
	r.Next()
	members := r.Bracketed(func() *syntax.Node {
		if s.Open {
			r.Unexpected(`"}" after "..."`)
		}
		s.Open = r.Accept("…") || r.At(".") && r.Peek(1).Is(".") && r.Peek(2).Is(".") && r.Accept(".") && r.Accept(".") && r.Accept(".")
		if s.Open {
			return name
		}
		return r.name("the name of a constant")
	})
	if s.Open {
		members = members[:len(members)-1]
	}
	s.Names = append([]*syntax.Node{name}, members...)
}

// in reads the domain of what came before, if it is stated.
func (r reader) in() *syntax.Node {
	if !r.acceptInLine("in") {
		return nil
	}
	return r.name("a domain")
}

func (r reader) assignment(s *syntax.Statement, what string) {
	s.Names = []*syntax.Node{r.name(what)}
	r.Expect("=", "after "+s.Names[0].Text)
	s.Value = r.number()
}

func (r reader) signature() *syntax.Node {
	n := r.name("a predicate")
	switch {
	case r.At("(") && !r.Peek(0).Break:
		n.Form, n.Args = syntax.Atom, r.Bracketed(func() *syntax.Node { return r.name("a domain") })
	case !r.Peek(0).Break && !r.At(","):
		r.Expect("/", "and the arity of "+n.Text)
		n.Args = []*syntax.Node{r.Numeral("the arity of " + n.Text)}
	}
	return n
}

func (r reader) soft(s *syntax.Statement) {
	s.Form = syntax.Soft
	if r.At("ln") && r.Peek(1).Is("(") {
		r.Next()
		s.Form, s.Value = syntax.SoftFactor, r.Group(r.number)
	} else {
		s.Value = r.number()
	}
	r.colon("after the weight")
	s.Formula = r.formula()
}

// colon ends the head of a quantifier or declaration, and so its usage.
func (r reader) colon(where string) {
	r.Expect(":", where)
	r.Usage = ""
}

func (r reader) names(what string) []*syntax.Node {
	return r.List(func() *syntax.Node { return r.name(what) })
}

func (r reader) name(what string) *syntax.Node {
	if t := r.Peek(0); t.Class == syntax.Word && nameFault(t.Text) != "" {
		r.Fail(t.Pos(), "expected %s, but %s %s%s", what, syntax.Shorten(t.Text), nameFault(t.Text), r.Hint())
	}
	return r.Name(what)
}

// nameFault says why a word cannot be declared, or returns "".
func nameFault(word string) string {
	switch {
	case word == "n":
		return "is the domain size"
	case word[0] == '_':
		return "does not start with a letter"
	case syntax.Token{Text: word}.Is(reserved...):
		return "is a keyword"
	}
	return ""
}
