package syntax

import (
	"strings"

	"github.com/c2gen/c2gen/internal/facts"
)

// The graph properties that others define.
const (
	Connected = "connected"
	Tree      = "tree"
)

// IsProperty reports whether a word names a graph property.
func IsProperty(word Token) bool {
	return word.Is(facts.Components, Connected, facts.Forest, Tree, facts.Bipartite, facts.Acyclic, facts.StronglyConnected)
}

// AtProperty reports whether a graph property comes next.
func (s *Tokens) AtProperty() bool {
	return IsProperty(s.Peek(0)) && s.Peek(1).Is("[") && !s.Peek(1).Break
}

// Property reads a graph property.
func (s *Tokens) Property() *Node {
	word := s.Next()
	s.Next()
	name := s.Name("a binary predicate")
	s.Expect("]", "after "+word.Text+"["+name.Text)
	return s.Node(Property, word.Pos(), strings.ToLower(word.Text), s.Node(Size, name.Pos, name.Text))
}

// IsComponents reports whether n is the one property that is a number.
func (n *Node) IsComponents() bool { return n.Form == Property && n.Text == facts.Components }
