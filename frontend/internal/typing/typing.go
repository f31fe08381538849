// Package typing finds the domain of each variable of a statement, from the places
// where it stands. It reports errors through syntax.Fail.
package typing

import (
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

const unknown = -1

// A Slot holds the domain of a variable, or of one use of a constant.
type Slot struct {
	name   *syntax.Node
	domain int
	same   *Slot // one that it is compared with, and that speaks for both
}

// A Typer serves one statement.
type Typer struct {
	Source  ir.Source
	Domains []string
	Noun    string // what the format calls a domain

	scopes map[string][]*Slot
}

// Unknown returns a slot that is yet to get a domain.
func Unknown(name *syntax.Node) *Slot { return &Slot{name: name, domain: unknown} }

// Known returns the slot of something whose domain is given.
func Known(name *syntax.Node, domain int) *Slot { return &Slot{name: name, domain: domain} }

// Bind begins the scope of a variable.
func (t *Typer) Bind(name *syntax.Node) *Slot {
	if t.scopes == nil {
		t.scopes = map[string][]*Slot{}
	}
	slot := Unknown(name)
	t.scopes[name.Text] = append(t.scopes[name.Text], slot)
	return slot
}

// Unbind ends it.
func (t *Typer) Unbind(name *syntax.Node) {
	t.scopes[name.Text] = t.scopes[name.Text][:len(t.scopes[name.Text])-1]
}

// Variable returns the slot that a name has here. A free variable's lasts to the end.
func (t *Typer) Variable(name *syntax.Node) *Slot {
	if slots := t.scopes[name.Text]; len(slots) > 0 {
		return slots[len(slots)-1]
	}
	return t.Bind(name)
}

func (s *Slot) root() *Slot {
	for s.same != nil {
		s = s.same
	}
	return s
}

// Require puts a slot in a domain, for what stands at pos.
func (t *Typer) Require(s *Slot, domain int, pos ir.Pos) {
	root := s.root()
	if root.domain != unknown && root.domain != domain {
		syntax.Fail(t.Source, pos, "%s is of the %s %s, but here it must be of the %[2]s %[4]s", s.name.Text, t.Noun, t.Domains[root.domain], t.Domains[domain])
	}
	root.domain = domain
}

// Compare gives two slots one domain.
func (t *Typer) Compare(a, b *Slot, pos ir.Pos) {
	first, second := a.root(), b.root()
	switch {
	case first == second:
	case first.domain == unknown:
		first.same = second
	case second.domain == unknown || second.domain == first.domain:
		second.same = first
	default:
		syntax.Fail(t.Source, pos, "%s is of the %s %s and %s is of the %[2]s %[5]s, so they cannot be compared",
			a.name.Text, t.Noun, t.Domains[first.domain], b.name.Text, t.Domains[second.domain])
	}
}

// Domain returns that of a slot, once the whole statement has been seen.
func (t *Typer) Domain(s *Slot, advice string) int {
	domain := s.root().domain
	if domain == unknown && len(t.Domains) != 1 {
		syntax.Fail(t.Source, s.name.Pos, "no atom gives %s a %s; %s", s.name.Text, t.Noun, advice)
	}
	return max(domain, 0)
}
