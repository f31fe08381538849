package c2

import (
	"strings"
	"unicode/utf8"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
)

const (
	lineWidth = 100
	maxIndent = 8 // in levels, so that deep nesting leaves room on the line
)

// separators holds the operators that stand between their operands.
var separators = map[syntax.NodeForm]string{
	syntax.Power: "^", syntax.Product: "*", syntax.Sum: " +",
	syntax.And: " &", syntax.Or: " |", syntax.Implies: " ->", syntax.Iff: " <->",
}

var inverses = map[syntax.NodeForm]string{syntax.Product: "/", syntax.Sum: " -"}

// A printer lays out nodes. It breaks a line only after an operator or a
// comma, where the statement is sure to go on.
type printer struct {
	text     strings.Builder
	column   int
	brackets int
	trial    bool // only measuring: stay on one line, and stop at its end
}

func (p *printer) write(pieces ...string) {
	for _, piece := range pieces {
		p.column += utf8.RuneCountInString(piece)
		if !p.trial {
			p.text.WriteString(piece)
		}
	}
}

func (p *printer) endLine() {
	p.text.WriteByte('\n')
	p.column = 0
}

func (p *printer) overflowed() bool { return p.trial && p.column > lineWidth }

// spaced prints n after a space, or on a new line if it does not fit.
func (p *printer) spaced(n *syntax.Node, bracket bool) {
	gap := " "
	if !p.trial {
		trial := printer{column: p.column + len(" ") + len(" <->"), trial: true}
		trial.operand(n, bracket)
		if trial.overflowed() {
			p.endLine()
			gap = strings.Repeat("  ", 1+min(p.brackets, maxIndent))
		}
	}
	p.write(gap)
	p.operand(n, bracket)
}

func (p *printer) operand(n *syntax.Node, bracket bool) {
	if bracket {
		p.bracketed(func() { p.node(n) })
	} else {
		p.node(n)
	}
}

func (p *printer) bracketed(contents func()) {
	p.write("(")
	p.brackets++
	contents()
	p.brackets--
	p.write(")")
}

func (p *printer) list(items []*syntax.Node) {
	for i := 0; i < len(items) && !p.overflowed(); i++ {
		if i == 0 {
			p.node(items[i])
		} else {
			p.write(",")
			p.spaced(items[i], false)
		}
	}
}

func (p *printer) node(n *syntax.Node) {
	if p.overflowed() {
		return
	}
	switch n.Form {
	case syntax.Name, syntax.N, syntax.Number, syntax.Truth:
		p.write(n.Text)
		for _, arity := range n.Args {
			p.write("/", arity.Text)
		}
	case syntax.Property:
		p.write(n.Text, "[", n.Args[0].Text, "]")
	case syntax.Size:
		p.write("|", n.Text, "|")
	case syntax.Atom:
		p.write(n.Text, "(")
		for i, term := range n.Args {
			if i > 0 {
				p.write(", ")
			}
			p.write(term.Text)
		}
		p.write(")")
	case syntax.OneOf:
		p.write("oneof")
		p.bracketed(func() { p.list(n.Args) })
	case syntax.Minus:
		p.write("-")
		p.operand(n.Args[0], n.Args[0].Form >= syntax.Minus)
	case syntax.Not:
		p.write("~")
		p.operand(n.Args[0], n.Args[0].Form >= syntax.Compare && n.Args[0].Form != syntax.Not)
	case syntax.Compare:
		p.node(n.Args[0])
		p.write(" ", n.Text, " ")
		p.node(n.Args[1])
		p.modulus(n.Args[2:])
	case syntax.Forall, syntax.Exists, syntax.Count:
		p.quantifier(n)
	default:
		p.chain(n)
	}
}

func (p *printer) chain(n *syntax.Node) {
	for i := 0; i < len(n.Args) && !p.overflowed(); i++ {
		arg := n.Args[i]
		// Forms rise from tightest to loosest. The last two cases are brackets
		// that the grammar could do without, but most readers could not.
		bracket := arg.Form >= n.Form || n.Form == syntax.Or && arg.Form == syntax.And || n.Form == syntax.Iff && arg.Form == syntax.Implies
		separator := separators[n.Form]
		if arg.Inverted {
			separator = inverses[n.Form]
		}
		switch {
		case i == 0:
			p.operand(arg, bracket)
		case n.Form < syntax.Sum:
			p.write(separator)
			p.operand(arg, bracket)
		default:
			p.write(separator)
			p.spaced(arg, bracket)
		}
	}
}

func (p *printer) quantifier(n *syntax.Node) {
	if n.Form == syntax.Forall {
		p.write("forall")
	} else {
		p.write("exists")
	}
	if n.Form == syntax.Count {
		p.write(n.Text)
		p.operand(n.Args[2], n.Args[2].Form > syntax.Number)
		p.modulus(n.Args[3:])
	}
	p.write(" ", n.Args[0].Text)
	for n.Form != syntax.Count && n.Args[1].Form == n.Form && inOf(n.Args[1]) == inOf(n) {
		n = n.Args[1]
		p.write(", ", n.Args[0].Text)
	}
	p.write(inOf(n), ": ")
	p.node(n.Args[1])
}

// inOf returns the words that state the domain of a quantifier's variable, if any do.
func inOf(quantifier *syntax.Node) string {
	if domain := quantifier.Args[0].Args; domain != nil {
		return " in " + domain[0].Text
	}
	return ""
}

func (p *printer) modulus(optional []*syntax.Node) {
	for _, m := range optional {
		p.write(" mod ")
		p.operand(m, m.Form > syntax.Size)
	}
}
