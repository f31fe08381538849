package syntax

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/c2gen/c2gen/ir"
)

// maxName is the limit on the characters of a name.
const maxName = 255

// Relations lists the six comparisons, in the order of ir.Rel.
var Relations = []string{"=", "!=", "<", "<=", ">", ">="}

// Tokens is a reader's place in a scanned source. Its methods report errors
// through Fail.
type Tokens struct {
	Source   ir.Source
	Comments []Comment
	Slips    []Slip // what the format's newcomers get wrong
	Usage    string // the form being read, for errors that are no known slip
	tokens   []Token
	end      Token
	ending   string // what the tokens end with, if not with the input
	next     int
	depth    int
}

// Load starts over on the tokens of one statement.
func (s *Tokens) Load(tokens []Token) {
	last := tokens[len(tokens)-1]
	s.tokens, s.next, s.depth = tokens, 0, 0
	s.end = Token{line: last.line, col: last.col + int32(utf8.RuneCountInString(last.Text)), Break: true}
	s.ending = "line"
}

// Peek returns the token i places on; Peek(-1) is the last one taken.
func (s *Tokens) Peek(i int) Token {
	if at := s.next + i; 0 <= at && at < len(s.tokens) {
		return s.tokens[at]
	}
	return s.end
}

// Next takes a token.
func (s *Tokens) Next() Token {
	s.next++
	return s.Peek(-1)
}

// At reports whether the next token has one of these spellings.
func (s *Tokens) At(spellings ...string) bool { return s.Peek(0).Is(spellings...) }

// Accept takes the next token if it has one of these spellings.
func (s *Tokens) Accept(spellings ...string) bool {
	found := s.At(spellings...)
	if found {
		s.next++
	}
	return found
}

// Expect takes a symbol that must come next.
func (s *Tokens) Expect(symbol, where string) {
	if !s.Accept(symbol) {
		s.Unexpected(fmt.Sprintf("%q %s", symbol, where))
	}
}

// Close takes the bracket that closes open.
func (s *Tokens) Close(open Token) {
	closing := closers[open.Text]
	if s.Accept(closing) {
		return
	}
	if s.Peek(0).line > s.Peek(-1).line && !foreignComment(s.Peek(0), s.Peek(1)) {
		s.Fail(open.Pos(), "this %q is not closed before line %d", open.Text, s.Peek(0).line)
	}
	s.Unexpected(fmt.Sprintf("%q", closing))
}

// Name takes a word.
func (s *Tokens) Name(what string) *Node {
	n := s.take(Word, Name, what)
	s.LimitName(n.Text, n.Pos)
	return n
}

// LimitName fails on a name that is too long.
func (s *Tokens) LimitName(name string, pos ir.Pos) {
	if length := utf8.RuneCountInString(name); length > maxName {
		s.Fail(pos, "this name has %d characters; the limit is %d", length, maxName)
	}
}

// Numeral takes an unsigned number.
func (s *Tokens) Numeral(what string) *Node { return s.take(Numeral, Number, what) }

// Signed reads a numeral, with its sign if it has one.
func (s *Tokens) Signed(what string) *Node {
	sign := s.Peek(0)
	s.Accept("-", "+")
	n := s.Numeral(what)
	if sign.Is("-") {
		return s.Node(Minus, sign.Pos(), "", n)
	}
	return n
}

// take makes a node of the next token, which must be of the given class.
func (s *Tokens) take(class TokenClass, form NodeForm, what string) *Node {
	if s.Peek(0).Class != class {
		s.Unexpected(what)
	}
	t := s.Next()
	return s.Node(form, t.Pos(), t.Text)
}

// List reads one item or more, with commas between them.
func (s *Tokens) List(item func() *Node) []*Node {
	items := []*Node{item()}
	for s.Accept(",") {
		items = append(items, item())
	}
	return items
}

// Bracketed reads the opening bracket that comes next, a list that may be
// empty, and the closing bracket.
func (s *Tokens) Bracketed(item func() *Node) (items []*Node) {
	open := s.Next()
	if !s.At(closers[open.Text]) {
		items = s.List(item)
	}
	s.Close(open)
	return items
}

// Group reads the opening bracket that comes next, one item, and the closing bracket.
func (s *Tokens) Group(item func() *Node) *Node {
	open := s.Next()
	n := item()
	s.Close(open)
	return n
}

// AfterArguments returns the place of the token after a bracketed list of
// names at place i, or 0 if no such list is there.
func (s *Tokens) AfterArguments(i int) int {
	if !s.Peek(i).Is("(") {
		return 0
	}
	for i++; s.Peek(i).Class == Word || s.Peek(i).Is(","); {
		i++
	}
	if !s.Peek(i).Is(")") {
		return 0
	}
	return i + 1
}

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

// CheckBrackets fails unless brackets pair up, within the limit on depth.
func (s *Tokens) CheckBrackets() {
	var open []Token
	for i, t := range s.tokens {
		if i+1 < len(s.tokens) && foreignComment(t, s.tokens[i+1]) {
			return // reading fails by here, and what follows may be prose
		}
		switch t.nesting() {
		case 1:
			open = append(open, t)
			s.limitDepth(len(open), t.Pos())
		case -1:
			if len(open) == 0 {
				s.Fail(t.Pos(), "this %q closes no bracket", t.Text)
			}
			if last := open[len(open)-1]; closers[last.Text] != t.Text {
				s.Fail(last.Pos(), "this %q is not closed before the %q at line %d, column %d", last.Text, t.Text, t.line, t.col)
			}
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		last := open[len(open)-1]
		s.Fail(last.Pos(), "this %q is never closed", last.Text)
	}
}

// Nested reads an operand by recursion, within the limit on depth.
func (s *Tokens) Nested(operand func() *Node) *Node {
	s.depth++
	s.limitDepth(s.depth, s.Peek(-1).Pos())
	n := operand()
	s.depth--
	return n
}

// Node makes a node, within the limit on depth.
func (s *Tokens) Node(form NodeForm, pos ir.Pos, text string, args ...*Node) *Node {
	n := &Node{Form: form, Pos: pos, Text: text, Args: args}
	for _, arg := range args {
		n.height = max(n.height, arg.height+1)
	}
	s.limitDepth(int(n.height), pos)
	return n
}

// Chain reads operands for as long as more finds an operator between them.
// It returns a lone operand as it is, and joins others in one node.
func (s *Tokens) Chain(form NodeForm, operand func() *Node, more func() bool) *Node {
	first := operand()
	if !more() {
		return first
	}
	args := []*Node{first}
	for again := true; again; again = more() {
		inverted := s.Peek(-1).Is("-", "/")
		next := operand()
		next.Inverted = inverted
		args = append(args, next)
	}
	return s.Node(form, first.Pos, "", args...)
}

// LeftChain is Chain for an operator of two operands that groups to the left.
func (s *Tokens) LeftChain(form NodeForm, operand func() *Node, symbol string) *Node {
	n := operand()
	for s.Accept(symbol) {
		n = s.Node(form, n.Pos, "", n, operand())
	}
	return n
}

func (s *Tokens) limitDepth(depth int, pos ir.Pos) {
	if depth > MaxDepth {
		s.Fail(pos, "the nesting here is %d levels deep; the limit is %d", depth, MaxDepth)
	}
}

// Fail stops with an error at pos.
func (s *Tokens) Fail(pos ir.Pos, format string, args ...any) { Fail(s.Source, pos, format, args...) }

// Unexpected fails at the next token, which is not what the grammar wants.
func (s *Tokens) Unexpected(want string) {
	t, before, after := s.Peek(0), s.Peek(-1), s.Peek(1)
	hint := s.Hint()
	switch {
	case t.Class == EOF:
		s.Fail(t.Pos(), "expected %s, found the end of the %s%s", want, cmp.Or(s.ending, "input"), hint)
	case t.Is(",") && t.Tight && after.Tight && before.Class == Numeral && after.Class == Numeral:
		whole, part := Shorten(before.Text), Shorten(after.Text)
		s.Fail(t.Pos(), "a number cannot hold a comma: write %s.%s if this is a decimal comma, or %[1]s%[2]s if it separates thousands", whole, part)
	}
	s.Fail(t.Pos(), "expected %s, found %q%s", want, Shorten(s.spelling(t)), hint)
}

// spelling returns t as the user wrote it.
func (s *Tokens) spelling(t Token) string {
	if t.Class != Symbol || s.ending != "" {
		return t.Text
	}
	line := []rune(strings.SplitN(s.Source.Text, "\n", int(t.line)+1)[t.line-1])[t.col-1:]
	folded := strings.Map(plain, string(line[:min(3, len(line))]))
	_, size := measure(folded)
	return string(line[:utf8.RuneCountInString(folded[:size])])
}

// Shorten cuts a long text down to a size fit for a message.
func Shorten(text string) string {
	const most = 40
	if utf8.RuneCountInString(text) <= most {
		return text
	}
	return fmt.Sprintf("%.*s…", most, text)
}
