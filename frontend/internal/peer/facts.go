package peer

import (
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/check"
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// A domain is a set of names, or name0, name1 and so on below a size.
type domain struct {
	name    *syntax.Node
	size    *syntax.Node
	members map[string]bool
}

type literal struct {
	negated bool
	line    int
}

func (r *reader) atDomain() bool { return r.Peek(0).Class == syntax.Word && r.Peek(1).Is("=") }

func (r *reader) domain() domain {
	if !r.atDomain() {
		r.Unexpected(`a connective, or the domain as in "V = 10"`)
	}
	d := domain{name: r.Name("")}
	r.Next()
	if r.At("{") {
		d.members = map[string]bool{}
		for _, member := range r.Bracketed(func() *syntax.Node { return r.Name("the name of an element") }) {
			d.members[member.Text] = true
		}
		d.size = r.integer(d.name.Pos, len(d.members))
	} else {
		d.size = r.Numeral("the domain size, or names in braces")
	}
	r.add(d.name.Pos, syntax.Statement{Form: syntax.Domain, Value: d.size})
	return d
}

// declareConstants declares the elements that are mentioned; the rest need no names.
func (r *reader) declareConstants(d domain) *syntax.Statement {
	s := &syntax.Statement{Form: syntax.Constant, Pos: d.name.Pos}
	seen := map[string]bool{}
	for _, c := range r.constants {
		if seen[c.Text] {
			continue
		}
		if !d.holds(c.Text) {
			r.Fail(c.Pos, "%s is neither a variable (one capital letter) nor an element of the domain%s", c.Text, d.hint(c.Text))
		}
		seen[c.Text] = true
		s.Names = append(s.Names, r.Node(syntax.Name, c.Pos, c.Text))
	}
	return s
}

func (d domain) holds(name string) bool {
	if d.members != nil {
		return d.members[name]
	}
	size, _ := strconv.ParseFloat(d.size.Text, 64) // the checker refuses an odd size
	i, err := strconv.Atoi(strings.TrimPrefix(name, d.name.Text))
	return err == nil && name == d.name.Text+strconv.Itoa(i) && float64(i) < size
}

func (d domain) hint(name string) string {
	if d.members != nil {
		return check.Suggest(name, maps.Keys(d.members))
	}
	return fmt.Sprintf(", whose %s elements are named from %s0 on", syntax.Shorten(d.size.Text), d.name.Text)
}

// fact reads a weight line, a cardinality constraint or some evidence.
func (r *reader) fact() {
	switch pos := r.Peek(0).Pos(); {
	case r.atDomain():
		r.Fail(r.Peek(0).Pos(), "a file has only one domain")
	case r.At("|", "(") || r.Peek(0).Class == syntax.Numeral && (r.Peek(1).Is("|", "*") || r.Peek(2).Is("[")) || r.AtProperty() && r.At(facts.Components):
		r.add(pos, syntax.Statement{Formula: r.comparison(r.sum)})
	case r.AtProperty():
		r.add(pos, syntax.Statement{Formula: r.property()})
	case r.atNumber():
		r.weights()
	default:
		r.add(pos, syntax.Statement{Formula: r.Chain(syntax.And, r.literal, func() bool { return r.Accept(",") })})
	}
}

func (r *reader) weights() {
	pos := r.Peek(0).Pos()
	whenTrue, whenFalse := r.signed("a weight"), r.signed("the weight of the false atoms")
	name := r.Name("the predicate that has these weights")
	r.weighted[name.Text] = true
	r.add(pos, syntax.Statement{Form: syntax.Weight, Names: []*syntax.Node{name}, Value: whenTrue})
	if whenFalse.Text != "1" {
		again := r.Node(syntax.Name, name.Pos, name.Text)
		r.add(pos, syntax.Statement{Form: syntax.FalseWeight, Names: []*syntax.Node{again}, Value: whenFalse})
	}
}

func (r *reader) comparison(side func() *syntax.Node) *syntax.Node {
	pos := r.Peek(0).Pos()
	left := side()
	if !r.At(syntax.Relations...) {
		r.Unexpected("a comparison")
	}
	relation := r.Next().Text
	return r.Node(syntax.Compare, pos, relation, left, r.signed("a number"))
}

func (r *reader) sum() *syntax.Node {
	return r.Chain(syntax.Sum, r.multiple, func() bool { return r.Accept("+", "-") })
}

func (r *reader) multiple() *syntax.Node {
	t := r.Peek(0)
	switch {
	case r.At("("):
		return r.Group(r.sum)
	case t.Class == syntax.Numeral:
		coefficient := r.Numeral("")
		r.Accept("*")
		return r.Node(syntax.Product, t.Pos(), "", coefficient, r.size())
	}
	return r.size()
}

func (r *reader) size() *syntax.Node {
	if r.AtProperty() {
		return r.property()
	}
	pos := r.Peek(0).Pos()
	r.Expect("|", "and a predicate")
	name := r.Name("a predicate")
	r.Expect("|", "after |"+name.Text)
	r.counted[name.Text] = true
	return r.Node(syntax.Size, pos, name.Text)
}

func (r *reader) literal() *syntax.Node {
	pos := r.Peek(0).Pos()
	negated := r.Accept("~")
	atom := r.atom("a weight line, a constraint or evidence")
	if len(atom.Args) == 0 {
		r.Fail(atom.Pos, "expected evidence, such as %s(a); formulas come before the domain, and weights before their predicate", atom.Text)
	}
	var terms []string
	for _, term := range atom.Args {
		if isVariable(term.Text) {
			r.Fail(term.Pos, "evidence names elements, but %s is a variable; formulas come before the domain", term.Text)
		}
		terms = append(terms, term.Text)
	}
	key := atom.Text + "(" + strings.Join(terms, ", ") + ")"
	if earlier, ok := r.evidence[key]; ok && earlier.negated != negated {
		r.Fail(pos, "the evidence has both %s and its negation, here and at line %d", key, earlier.line)
	}
	r.evidence[key] = literal{negated, pos.Line}
	if negated {
		return r.Node(syntax.Not, pos, "", atom)
	}
	return atom
}

func (r *reader) atNumber() bool { return r.Peek(0).Class == syntax.Numeral || r.At("-", "+") }

// signed reads a decimal or a fraction, with its sign.
func (r *reader) signed(what string) *syntax.Node {
	n := r.Signed(what)
	if r.At("/") && r.Peek(1).Class == syntax.Numeral {
		r.Next()
		divisor := r.Numeral("")
		divisor.Inverted = true
		return r.Node(syntax.Product, n.Pos, "", n, divisor)
	}
	return n
}

func (r *reader) integer(pos ir.Pos, i int) *syntax.Node {
	return r.Node(syntax.Number, pos, strconv.Itoa(i))
}
