package syntax

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/c2gen/c2gen/ir"
)

// MaxTokens bounds the memory that the densest of files takes.
const MaxTokens = 2_000_000

// StrayByte is the message for U+FFFD, which stands for what could not be decoded.
const StrayByte = "this is a control character, or a byte that does not fit the file's encoding; retype it and save the file as UTF-8"

// A TokenClass is a class of tokens.
type TokenClass uint8

// The classes of tokens.
const (
	EOF     TokenClass = iota
	Word               // a name or a keyword
	Numeral            // an unsigned decimal
	Command            // a backslash and letters
	Quoted             // a string, with its quotes
	Symbol             // anything else, in its ASCII spelling
)

// A Token is a word, number or symbol of any of the formats.
type Token struct {
	Text      string
	line, col int32
	Class     TokenClass
	Tight     bool // no blank comes before it
	Break     bool // first on its line, with no bracket open
}

// NewToken returns a token for a reader that has a scanner of its own.
func NewToken(class TokenClass, text string, pos ir.Pos, tight bool) Token {
	return Token{Text: text, line: int32(pos.Line), col: int32(pos.Col), Class: class, Tight: tight}
}

// Pos returns where t begins.
func (t Token) Pos() ir.Pos { return ir.Pos{Line: int(t.line), Col: int(t.col)} }

// Is reports whether t is one of these symbols or, in any letter case, words.
func (t Token) Is(spellings ...string) bool {
	for _, s := range spellings {
		// Equal lengths keep out the non-ASCII letters that fold to k and s.
		if len(s) == len(t.Text) && strings.EqualFold(s, t.Text) {
			return true
		}
	}
	return false
}

// symbols maps the spellings of operators to the one that readers know.
var symbols = map[string]string{
	"<->": "<->", "<=>": "<->", "↔": "<->", "⇔": "<->", "⟷": "<->", "⟺": "<->",
	"->": "->", "=>": "->", "→": "->", "⇒": "->", "⟶": "->", "⟹": "->",
	"&&": "&", "∧": "&", "!": "~", "¬": "~", "˜": "~", "∼": "~",
	"==": "=", "!=": "!=", "≠": "!=", "<=": "<=", "≤": "<=", "⩽": "<=", ">=": ">=", "≥": ">=", "⩾": ">=",
	"×": "*", "·": "*", "⋅": "*", "÷": "/", "⁄": "/", "∕": "/",
}

// plain maps typographic dashes and full-width forms to ASCII, one for one.
func plain(r rune) rune {
	switch {
	case r == '−' || r == '﹣' || '‐' <= r && r <= '―':
		return '-'
	case '！' <= r && r <= '～':
		return r - '！' + '!'
	}
	return r
}

// Scan splits source into tokens and comments. A character that means nothing
// becomes a Symbol that no reader expects.
func Scan(source ir.Source) *Tokens {
	s := &Tokens{Source: source, end: Token{line: 1, col: 1, Break: true}}
	s.tokens = make([]Token, 0, min(len(source.Text)/2, MaxTokens))
	line, open := 0, 0
	for text := range strings.SplitSeq(source.Text, "\n") {
		line++
		if hash := strings.IndexAny(text, "#＃"); hash >= 0 {
			_, width := utf8.DecodeRuneInString(text[hash:])
			s.Comments = append(s.Comments, Comment{line, "#" + strings.TrimRight(text[hash+width:], " ")})
			text = text[:hash]
		}
		text = strings.Map(plain, text)
		for col, first := 1, true; ; first = false {
			rest := strings.TrimLeft(text, " ")
			if rest == "" {
				break
			}
			col += len(text) - len(rest)
			class, size := measure(rest)
			t := Token{Text: rest[:size], line: int32(line), col: int32(col), Class: class}
			t.Tight, t.Break = !first && len(rest) == len(text), first && open == 0
			col += utf8.RuneCountInString(t.Text)
			if usual, ok := symbols[t.Text]; ok {
				t.Text = usual
			}
			if t.Text == "\ufffd" {
				s.Fail(t.Pos(), StrayByte)
			}
			if len(s.tokens) == MaxTokens {
				s.Fail(t.Pos(), "the file has %d names, numbers and symbols by here; the limit is %d", MaxTokens+1, MaxTokens)
			}
			open += t.nesting()
			s.tokens = append(s.tokens, t)
			s.end.line, s.end.col = int32(line), int32(col)
			text = rest[size:]
		}
	}
	return s
}

// nesting is 1 for an opening bracket, -1 for a closing one, and else 0.
func (t Token) nesting() int {
	switch t.Text {
	case "(", "[", "{":
		return 1
	case ")", "]", "}":
		return -1
	}
	return 0
}

// measure returns the class and the size in bytes of the token that begins s.
func measure(s string) (TokenClass, int) {
	first, size := utf8.DecodeRuneInString(s)
	switch {
	case unicode.IsLetter(first) || first == '_':
		return Word, span(s, InName)
	case isDigit(s[0]) || first == '.' && len(s) > 1 && isDigit(s[1]):
		return Numeral, len(numeral.FindString(s))
	case first == '\\' && span(s[1:], unicode.IsLetter) > 0:
		return Command, 1 + span(s[1:], unicode.IsLetter)
	}
	for long := min(3, len(s)); long > size; long-- {
		if _, ok := symbols[s[:long]]; ok {
			return Symbol, long
		}
	}
	return Symbol, size
}

var numeral = regexp.MustCompile(`^\d*(\.\d*)?([eE][-+]?\d+)?`)

// InName reports whether a character can go on a name.
func InName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r == '_'
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func span(s string, in func(rune) bool) int { return len(s) - len(strings.TrimLeftFunc(s, in)) }
