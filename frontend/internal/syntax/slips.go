package syntax

import (
	"slices"
	"strings"
)

// A Slip is a habit from another notation, and what to write instead.
type Slip struct {
	// Each pattern lists tokens of one line, with a ‸ before the one at which
	// reading fails. NAME and NUMBER stand for any such token, and START and
	// END for the two ends of the line.
	Patterns []string
	Advice   string
}

// The advice that more than one stage of reading gives.
const (
	CommentAdvice     = "a comment starts with #"
	ConjunctionAdvice = `"and" is written &`
	ImplicationAdvice = `an implication is written "condition -> conclusion"`
	NegationAdvice    = `"not" is written ~`
	XorAdvice         = "exclusive or is written oneof(f, g)"
	RationalAdvice    = `weights and all other numbers are rational, so write a fraction or a decimal; for a factor e^w, use a rule "soft w: P(x)"`
	RangeAdvice       = `a variable ranges over the whole domain; restrict it with a predicate, as in "forall x: P(x) -> …" or "exists x: P(x) & …"`
	FunctionAdvice    = `there are no function symbols; use a binary predicate with "forall x: exists=1 y: F(x, y)", and write F(x, y) for f(x) = y`
)

// NotANumber explains why name(…) cannot stand for a number, and reports
// whether the name is that of a well-known function.
func NotANumber(name string) (message string, known bool) {
	switch name {
	case "exp", "sqrt", "cbrt", "sin", "cos", "tan":
		return "there is no function " + name + ": " + RationalAdvice, true
	case "ln", "log":
		return `a logarithm can only be the whole weight of a soft rule, as in "soft ln(3/2): P(x)"`, true
	case "len", "count", "size", "card", "sum":
		return "there is no function " + name + "; the number of true atoms of P is written |P|", true
	case "abs", "floor", "ceil", "round", "min", "max", "pow":
		return "there is no function " + name + "; numbers combine only with + - * / ^", true
	case "weight":
		return `a weight is declared without brackets, as in "weight P = 2"`, false
	}
	return name + "(…) is an atom, not a number; numbers combine only with + - * / ^, and |P| or exists=k counts true atoms", false
}

// Hint returns the end of a message that says what to write in place of the
// next token, or "".
func (s *Tokens) Hint() string {
	for _, slip := range s.Slips {
		if slices.ContainsFunc(slip.Patterns, s.matches) {
			return "; " + slip.Advice
		}
	}
	switch {
	case foreignComment(s.Peek(0), s.Peek(1)):
		return "; " + CommentAdvice
	case s.Usage != "":
		return "; " + s.Usage
	}
	return ""
}

// foreignComment reports whether %, // or /* begins at t. No format has them.
func foreignComment(t, next Token) bool { return t.Is("%") || t.Is("/") && next.Is("/", "*") }

func (s *Tokens) matches(pattern string) bool {
	before, after, _ := strings.Cut(pattern, "‸")
	parts := strings.Fields(before)
	first := -len(parts)
	parts = append(parts, strings.Fields(after)...)
	for i, part := range parts {
		t := s.Peek(first + i)
		var fits bool
		switch {
		case part == "START":
			fits = s.Peek(first + i + 1).Break
		case part == "END":
			fits = t.Break
		case t.Break && i > 0 && parts[i-1] != "START": // on another line
		case part == "NAME":
			fits = t.Class == Word
		case part == "NUMBER":
			fits = t.Class == Numeral
		default:
			fits = t.Is(part)
		}
		if !fits {
			return false
		}
	}
	return true
}
