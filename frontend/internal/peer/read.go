// Package peer reads the .wfomcs and .mln formats of the WFOMC model counter,
// and translates them into .c2 statements. It reports errors through
// syntax.Fail.
package peer

import (
	"slices"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

type reader struct {
	*syntax.Tokens
	statements []*syntax.Statement

	bound     map[string]int  // how many enclosing quantifiers bind each variable
	free      []*syntax.Node  // the free variables of the current rule
	elements  map[string]bool // the names of all variables and constants
	atoms     []*syntax.Node
	constants []*syntax.Node // every mention of one
	weighted  map[string]bool
	counted   map[string]bool
	evidence  map[string]literal
}

// ReadWFOMCS reads a .wfomcs file.
func ReadWFOMCS(tokens *syntax.Tokens) *syntax.File { return read(tokens, (*reader).sentence) }

// ReadMLN reads a .mln file.
func ReadMLN(tokens *syntax.Tokens) *syntax.File { return read(tokens, (*reader).rules) }

func read(tokens *syntax.Tokens, formulas func(*reader)) *syntax.File {
	r := &reader{
		Tokens: tokens, bound: map[string]int{}, elements: map[string]bool{},
		weighted: map[string]bool{}, counted: map[string]bool{}, evidence: map[string]literal{},
	}
	r.CheckBrackets()
	formulas(r)
	domainAt := len(r.statements)
	domain := r.domain()
	for r.Peek(0).Class != syntax.EOF {
		r.fact()
	}
	r.statements = slices.Insert(r.statements, domainAt, unlessEmpty(r.declareConstants(domain))...)
	preamble := slices.Concat(unlessEmpty(r.declareTwins()), r.translateOrder())
	for _, s := range preamble {
		s.Pos = r.statements[0].Pos
	}
	r.dropEmptyBrackets()
	file := &syntax.File{Source: r.Source, Statements: append(preamble, r.statements...), Comments: r.Comments, Foreign: true}
	r.warnOfForks(file)
	return file
}

// add records a statement that began at pos and has just ended.
func (r *reader) add(pos ir.Pos, s syntax.Statement) {
	s.Formula.Flatten()
	s.Pos, s.EndLine = pos, r.Peek(-1).Pos().Line
	r.statements = append(r.statements, &s)
}

// sentence reads the one formula of a .wfomcs file, as a statement a conjunct.
func (r *reader) sentence() {
	if r.atDomain() {
		r.Fail(r.Peek(0).Pos(), "the sentence must come before the domain")
	}
	f := r.formula()
	for _, v := range r.free {
		r.Fail(v.Pos, `%s is a free variable; bind it with \forall %[1]s: (…) or \exists %[1]s: (…), whose scope ends with its brackets`, v.Text)
	}
	f.Flatten()
	conjuncts := []*syntax.Node{f}
	if f.Form == syntax.And {
		conjuncts = f.Args
	}
	for _, conjunct := range conjuncts {
		s := &syntax.Statement{Pos: conjunct.Pos, Formula: conjunct}
		conjunct.Walk(func(n *syntax.Node) { s.EndLine = max(s.EndLine, n.Pos.Line) })
		r.statements = append(r.statements, s)
	}
}

// rules reads the hard and soft rules of a .mln file.
func (r *reader) rules() {
	for r.Peek(0).Class != syntax.EOF && !r.atDomain() {
		pos := r.Peek(0).Pos()
		r.free = nil
		if r.atNumber() {
			r.add(pos, syntax.Statement{Form: syntax.Soft, Value: r.signed("a weight"), Formula: r.formula()})
			if r.At(".") {
				r.Fail(r.Peek(0).Pos(), "a rule has a weight or a final dot, but not both")
			}
			continue
		}
		f := r.formula()
		if !r.At(".") && r.Peek(0).Break {
			r.Fail(pos, "this rule needs a final dot if it is hard, or a weight in front if it is soft")
		}
		r.Expect(".", "at the end of a hard rule")
		for _, v := range slices.Backward(r.free) {
			f = r.Node(syntax.Forall, pos, "", v, f)
		}
		r.add(pos, syntax.Statement{Formula: f})
	}
}

// declareTwins declares the predicates whose names differ only in case, where
// the file shows that this is meant: by a weight line, or by a name that the
// format defines.
func (r *reader) declareTwins() *syntax.Statement {
	var predicates []*syntax.Node
	seen, spellings, builtIn := map[string]bool{}, map[string]int{}, map[string]bool{}
	for _, atom := range r.atoms {
		isOrder := orderName.MatchString(atom.Text)
		if seen[atom.Text] || isOrder && !r.isMeasured(atom.Text) {
			continue
		}
		folded := syntax.Fold(atom.Text)
		seen[atom.Text], builtIn[folded] = true, builtIn[folded] || isOrder
		spellings[folded]++
		predicates = append(predicates, atom)
	}
	s := &syntax.Statement{Form: syntax.Predicate}
	for _, atom := range predicates {
		folded := syntax.Fold(atom.Text)
		if spellings[folded] > 1 && (r.weighted[atom.Text] || builtIn[folded]) {
			s.Names = append(s.Names, r.Node(syntax.Name, atom.Pos, atom.Text, r.integer(atom.Pos, len(atom.Args))))
		}
	}
	return s
}

func unlessEmpty(s *syntax.Statement) []*syntax.Statement {
	if len(s.Names) == 0 {
		return nil
	}
	return []*syntax.Statement{s}
}

// dropEmptyBrackets turns P() into P, unless an element has that name too.
func (r *reader) dropEmptyBrackets() {
	for _, atom := range r.atoms {
		if atom.Form == syntax.Atom && len(atom.Args) == 0 && !r.elements[atom.Text] {
			atom.Form = syntax.Name
		}
	}
}
