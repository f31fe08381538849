package alchemy

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

// MaxConstants limits those of a model and its databases together.
const MaxConstants = 4_000_000

const noFunctions = "this is a function, and functions are not supported; state it by a predicate with a marked place, as in MotherOf(person, person!)"

// A line reads what models and databases share, in one statement.
type line struct{ *syntax.Tokens }

// load starts on a statement, unless it holds what no statement may.
func (l line) load(tokens []syntax.Token) {
	l.Load(tokens)
	if len(tokens) > syntax.MaxTokens {
		l.Fail(tokens[0].Pos(), "this statement has over %d names and symbols, which is the limit; is a bracket left open?", syntax.MaxTokens)
	}
	for _, t := range tokens {
		switch {
		case t.Class == syntax.Word || t.Class == syntax.Numeral:
		case t.Text[0] == '#':
			l.Fail(t.Pos(), "a line with # is a directive, and none is supported; a comment starts with //, and an included file must be pasted in")
		case t.Text == ":-" || t.Text == ":=":
			l.Fail(t.Pos(), "a rule with %s is a directive to Tuffy's grounder, which is not supported; write it with =>, and a period or a weight", t.Text)
		case strings.ContainsRune(t.Text, utf8.RuneError):
			l.Fail(t.Pos(), syntax.StrayByte)
		case t.Text == "/*":
			l.Fail(t.Pos(), "this comment is never closed")
		case t.Text[0] == '"' && t.Class != syntax.Quoted:
			l.Fail(t.Pos(), "this string is not closed on its line")
		}
	}
}

func (l line) atEnd() bool { return l.Peek(0).Class == syntax.EOF }

func (l line) end(want string) {
	if !l.atEnd() {
		l.Unexpected(want)
	}
}

func isVariable(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsLower(first)
}

func isWhole(text string) bool { return strings.Trim(text, "0123456789") == "" }

// element reads a variable or a constant.
func (l line) element() (name string, pos ir.Pos) {
	t := l.Peek(0)
	name = t.Text
	switch next := l.Peek(1); {
	case t.Is("-") && next.Tight && isWhole(next.Text) && next.Class != syntax.EOF:
		name += next.Text
		l.Next()
	case t.Class == syntax.Symbol || t.Class == syntax.EOF:
		l.Unexpected("a variable or a constant")
	case next.Is("("):
		l.Fail(t.Pos(), noFunctions)
	}
	l.Next()
	l.LimitName(name, t.Pos())
	return name, t.Pos()
}

// members reads a list in braces, in which 1,...,5 stands for the numbers from one to the other.
func (l line) members() (names []*syntax.Node) {
	l.Bracketed(func() *syntax.Node {
		dots := l.Peek(0)
		isRange := l.Accept("...")
		if isRange {
			l.Expect(",", `after "..."`)
		}
		name, pos := l.element()
		if isRange {
			names = l.fillRange(names, name, dots.Pos())
		} else {
			names = append(names, l.Node(syntax.Name, pos, name))
		}
		return nil
	})
	return names
}

func (l line) fillRange(names []*syntax.Node, last string, pos ir.Pos) []*syntax.Node {
	first := ""
	if len(names) > 0 {
		first = names[len(names)-1].Text
	}
	from, fromErr := strconv.ParseInt(first, 10, 32)
	to, toErr := strconv.ParseInt(last, 10, 32)
	switch {
	case fromErr != nil || toErr != nil || to < from:
		l.Fail(pos, "a range runs from one whole number up to another, as in {1,...,10}")
	case to-from+int64(len(names)) > MaxConstants:
		l.Fail(pos, "this list has %d constants; the limit is %d, and elements that need no name are given by a size, as in person = 1000 {}",
			to-from+int64(len(names)), MaxConstants)
	}
	for k := from + 1; k <= to; k++ {
		names = append(names, l.Node(syntax.Name, pos, strconv.FormatInt(k, 10)))
	}
	return names
}
