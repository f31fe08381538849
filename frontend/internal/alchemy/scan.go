package alchemy

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

// A scanner cuts a source into statements. It never fails: what it cannot
// read becomes a token that no reader expects, so that later lines are still read.
type scanner struct {
	text       string
	pos        ir.Pos
	isDatabase bool // a statement then runs on only inside braces
	comments   []syntax.Comment
	tokens     []syntax.Token
}

func newScanner(source ir.Source, isDatabase bool) *scanner {
	return &scanner{text: source.Text, pos: ir.Pos{Line: 1, Col: 1}, isDatabase: isDatabase}
}

// statement returns the tokens of the next one, which the call after overwrites, or none at the end.
func (s *scanner) statement() []syntax.Token {
	s.tokens = s.tokens[:0]
	for open, tight := 0, false; s.text != ""; {
		switch {
		case s.text[0] == '\n' && len(s.tokens) > 0 && open <= 0 && !s.runsOn():
			return s.tokens
		case s.text[0] == '\n' || s.text[0] == ' ':
			s.take(1)
		case strings.HasPrefix(s.text, "//"):
			s.comment(lineLength(s.text), "")
		case strings.HasPrefix(s.text, "/*") && strings.Contains(s.text[2:], "*/"):
			s.comment(strings.Index(s.text[2:], "*/")+4, "*/")
		default:
			pos := s.pos
			class, size := s.measure()
			text := s.take(size)
			if len(s.tokens) <= syntax.MaxTokens {
				s.tokens = append(s.tokens, syntax.NewToken(class, text, pos, tight))
			}
			open, tight = open+s.nesting(text), true
			continue
		}
		tight = false
	}
	return s.tokens
}

func lineLength(text string) int {
	line, _, _ := strings.Cut(text, "\n")
	return len(line)
}

func (s *scanner) take(size int) string {
	taken := s.text[:size]
	s.text = s.text[size:]
	for _, r := range taken {
		s.pos.Col++
		if r == '\n' {
			s.pos = ir.Pos{Line: s.pos.Line + 1, Col: 1}
		}
	}
	return taken
}

func (s *scanner) comment(size int, closing string) {
	line := s.pos.Line
	text := strings.TrimSuffix(s.take(size)[2:], closing)
	for part := range strings.SplitSeq(text, "\n") {
		if !s.isDatabase {
			s.comments = append(s.comments, syntax.Comment{Line: line, Text: strings.TrimSpace("# " + strings.TrimSpace(part))})
		}
		line++
	}
}

func (s *scanner) nesting(text string) int {
	switch {
	case text == "{" || !s.isDatabase && (text == "(" || text == "["):
		return 1
	case text == "}" || !s.isDatabase && (text == ")" || text == "]"):
		return -1
	}
	return 0
}

// runsOn reports whether the tokens so far end in a connective or a comma.
func (s *scanner) runsOn() bool {
	count := len(s.tokens)
	if last := s.tokens[count-1]; s.isDatabase || last.Text != "v" {
		return !s.isDatabase && last.Is("^", "=>", "<=>", "<=", "!", ",")
	}
	// It is a connective only after an operand, which a weight is not.
	return count > 1 && (s.tokens[count-2].Is(")", "]") || s.tokens[count-2].Class != syntax.Symbol && (count > 2 || s.tokens[0].Class != syntax.Numeral))
}

var (
	numeral = regexp.MustCompile(`^(\d+(\.\d+)?|\.\d+)([eE][-+]?\d+)?`)
	symbols = []string{"<=>", "...", "=>", "<=", ">=", "!=", ":-", ":=", "/*"}
)

func inName(r rune) bool { return syntax.InName(r) || r == '-' || r == '\'' }

// measure returns the class and the size in bytes of the next token.
func (s *scanner) measure() (syntax.TokenClass, int) {
	first, size := utf8.DecodeRuneInString(s.text)
	name := len(s.text) - len(strings.TrimLeftFunc(s.text, inName))
	switch {
	case unicode.IsLetter(first) || first == '_':
		return syntax.Word, name
	case first == '"':
		closing := strings.IndexAny(s.text[1:], "\"\n")
		if closing >= 0 && s.text[1+closing] == '"' {
			return syntax.Quoted, closing + 2
		}
		return syntax.Symbol, lineLength(s.text)
	case first == '#':
		return syntax.Symbol, lineLength(s.text)
	case unicode.IsDigit(first) && s.isDatabase && !strings.HasPrefix(s.text[name:], "."):
		return syntax.Word, name // which spares a million facts the pattern
	case unicode.IsDigit(first) || first == '.':
		number := len(numeral.FindString(s.text))
		inLogarithm := len(s.tokens) > 1 && s.tokens[0].Is("log", "logx") && strings.HasPrefix(s.text[number:], "-")
		if number > 0 && (number >= name || inLogarithm) {
			return syntax.Numeral, number
		}
		if name > 0 {
			return syntax.Word, name
		}
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(s.text, symbol) {
			return syntax.Symbol, len(symbol)
		}
	}
	return syntax.Symbol, size
}
