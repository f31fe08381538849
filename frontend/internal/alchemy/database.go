package alchemy

import (
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

// An Entry is a line of a database: a fact, or a list of constants.
type Entry struct {
	Name           string // of the predicate, or of the list's type
	Args           []string
	Holds, Unknown bool
	IsList         bool
	Pos            ir.Pos
}

// ReadDatabase visits the entries of a database, which it then reuses. Its faults, and those of the visits, go to faults.
func ReadDatabase(source ir.Source, faults *syntax.Faults, visit func(*Entry)) {
	s, l := newScanner(source, true), line{&syntax.Tokens{Source: source}}
	var e Entry
	for tokens := s.statement(); len(tokens) > 0; tokens = s.statement() {
		faults.Try(func() {
			l.load(tokens)
			e = Entry{Args: e.Args[:0], Pos: tokens[0].Pos()}
			l.entry(&e)
			visit(&e)
		})
	}
}

func (l line) entry(e *Entry) {
	first := l.Peek(0)
	switch {
	case l.Peek(1).Is("=") && l.Peek(2).Is("{"):
		e.Name, e.IsList = l.Next().Text, true
		l.Next()
		for _, member := range l.members() {
			e.Args = append(e.Args, member.Text)
		}
		l.end("the end of the line")
		return
	case l.Peek(1).Is("=") && l.Peek(3).Is("("):
		l.Fail(l.Peek(2).Pos(), noFunctions)
	case first.Class == syntax.Numeral || first.Is("-", "+") || isWhole(first.Text):
		l.Fail(first.Pos(), "this is soft evidence, a probability for a fact, which is not supported; state the fact, leave it out, or give the atom a soft rule in the model")
	}
	e.Unknown = l.Accept("?")
	e.Holds = !e.Unknown && !l.Accept("!")
	if l.Peek(0).Class != syntax.Word {
		l.Unexpected("a fact, as in Friends(Anna, Bob) or !Smokes(Anna)")
	}
	e.Name = l.Next().Text
	if l.At("(") {
		open := l.Next()
		for more := !l.At(")"); more; more = l.Accept(",") {
			name, _ := l.element()
			e.Args = append(e.Args, name)
		}
		l.Close(open)
	}
	if l.At("=") {
		l.Fail(first.Pos(), noFunctions)
	}
	l.end("the end of the line, which holds one fact")
}
