// Package logic holds formulas as the passes use them: over the two variables
// x and y, simplified as they are built, and shared, so that equal formulas
// are the same pointer.
package logic

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
)

// A Var is x or y; as a set of variables it is their bitwise or.
type Var uint8

// The variables.
const (
	X Var = 1 << iota
	Y
	Both = X | Y
)

// Other returns y for x, and x for y.
func (v Var) Other() Var { return Both &^ v }

// A Pred is a predicate of the user's, or one that a pass invented.
type Pred struct {
	ID          int
	Name        string
	Arity       int
	True, False poly.Poly

	// Definition determines an invented predicate, which is then part of only
	// those sentences that mention it.
	Definition *Node
	// Patterns stand for Taken(n) of the atoms over three or more elements.
	Patterns []*Pred
	Taken    poly.Poly
	// Atoms, if set, is the number of all its atoms, of which no formula has any: patterns stand for them.
	Atoms poly.Poly

	// Graph, if set, makes this a property of that graph: it has a size, and no atoms.
	Graph    *Graph
	Property string
}

// A Graph has two defined predicates, whose weights are the symbols that a table keeps its arcs and vertices by.
type Graph struct {
	Edges, Arc, Vertex *Pred
}

// Weight returns the weight of an atom that has a value.
func (p *Pred) Weight(value bool) poly.Poly {
	if value {
		return p.True
	}
	return p.False
}

// WithPatterns returns the predicates whose true atoms make up the size of p.
func (p *Pred) WithPatterns() []*Pred { return append([]*Pred{p}, p.Patterns...) }

// A Sort is a set of named elements, or a domain. Two share no element, unless one lies within the other.
type Sort struct {
	ID   int
	Name string
	Size int
	Open poly.Poly // the size of a domain, whose Size is table.Many

	Within *Sort
}

// IsIn reports whether s is other or lies within it. A nil s is in none.
func (s *Sort) IsIn(other *Sort) bool { return s != nil && (s == other || s.Within.IsIn(other)) }

// Op is the form of a Node.
type Op uint8

// The forms.
const (
	OpTrue   Op = iota
	OpAtom      // Pred(Vars...)
	OpMember    // Vars[0] is in Sorts[0]
	OpSame      // x = y
	OpBefore    // Vars[0] < Vars[1]
	OpStep      // Vars[1] is Step after Vars[0], and is another element
	OpLink      // the facts of kind Link are those from Vars[0] to Vars[1]
	OpNot
	OpAnd
	OpIff
	OpOneOf
	OpCount // the number of Vars[0] with Kids[0] meets Condition
	OpTest  // Test holds
	OpAt    // Kids[0] holds of the one element of each of Sorts, as x and y
)

// A Condition is a set of counts: Rel is Equal, AtMost or Congruent.
type Condition struct {
	Rel        plan.Rel
	K, Modulus int
}

// None accepts the count 0 alone.
var None = Condition{Rel: plan.Equal}

// Accepts reports whether a count is in the set.
func (c Condition) Accepts(count int) bool {
	switch c.Rel {
	case plan.AtMost:
		return count <= c.K
	case plan.Congruent:
		return count%c.Modulus == c.K
	default:
		return count == c.K
	}
}

// Reach returns the period of some conditions past their largest threshold, and that threshold.
func Reach(conditions []Condition) (period, largest int) {
	period = 1
	for _, c := range conditions {
		if c.Rel == plan.Congruent {
			period = plan.LCM(period, c.Modulus)
		} else {
			largest = max(largest, c.K)
		}
	}
	return period, largest
}

// A Statistic is an integer combination of the sizes of predicates.
type Statistic []Multiple

// A Multiple is Coef·|Pred|.
type Multiple struct {
	Coef int
	Pred *Pred
}

// A Test compares a statistic, which may be empty, with a polynomial in n.
type Test struct {
	Statistic Statistic
	Rel       plan.Rel
	Right     poly.Poly
	Modulus   *big.Rat
}

// A Node is a formula.
type Node struct {
	ID        int
	Op        Op
	Pred      *Pred
	Vars      []Var
	Sorts     []*Sort
	Kids      []*Node
	Step      plan.Step
	Link      int
	Condition Condition
	Test      *Test

	Pos        ir.Pos // where it was first built
	Free       Var
	Quantified bool // it holds an OpCount
	HasGlobal  bool // it is or holds a node that IsGlobal

	// These are kept once they are asked for.
	negation *Node
	atoms    []*Node
}

// IsGlobal reports whether n is a statement about the whole structure that is
// no mere connective.
func (n *Node) IsGlobal() bool {
	return n.Free == 0 && (n.Op == OpAtom || n.Op == OpCount || n.Op == OpTest || n.Op == OpAt)
}

// IsForall reports whether n says that no element satisfies its body.
func (n *Node) IsForall() bool { return n.Op == OpCount && n.Condition == None }

// Literal returns n without an outer negation, and whether it had none.
func (n *Node) Literal() (*Node, bool) {
	if n.Op == OpNot {
		return n.Kids[0], false
	}
	return n, true
}

// Conjuncts returns the formulas whose conjunction n is.
func (n *Node) Conjuncts() []*Node {
	switch n.Op {
	case OpTrue:
		return nil
	case OpAnd:
		return n.Kids
	default:
		return []*Node{n}
	}
}

// Atoms returns the atoms of n, ordered ByID. The caller must not change them.
func (n *Node) Atoms() []*Node {
	switch {
	case n.atoms != nil:
	case n.Op == OpAtom:
		n.atoms = []*Node{n}
	case len(n.Kids) == 1:
		n.atoms = n.Kids[0].Atoms()
	default:
		atoms := make([]*Node, 0, len(n.Kids))
		for _, kid := range n.Kids {
			atoms = append(atoms, kid.Atoms()...)
		}
		slices.SortFunc(atoms, ByID)
		n.atoms = slices.Clip(slices.Compact(atoms))
	}
	return n.atoms
}

func (n *Node) isConnective() bool {
	return n.Op == OpNot || n.Op == OpAnd || n.Op == OpIff || n.Op == OpOneOf
}

// Leaves returns the distinct formulas that connectives join into the roots.
func Leaves(roots ...*Node) []*Node {
	var leaves []*Node
	seen := map[*Node]bool{}
	var walk func(nodes []*Node)
	walk = func(nodes []*Node) {
		for _, n := range nodes {
			switch {
			case seen[n] || n.Op == OpTrue:
			case n.isConnective():
				walk(n.Kids)
			default:
				leaves = append(leaves, n)
			}
			seen[n] = true
		}
	}
	walk(roots)
	return leaves
}

// Walk visits each distinct subformula of the roots once, parents first.
func Walk(visit func(*Node), roots ...*Node) {
	seen := map[*Node]bool{}
	var walk func(nodes []*Node)
	walk = func(nodes []*Node) {
		for _, n := range nodes {
			if !seen[n] {
				seen[n] = true
				visit(n)
				walk(n.Kids)
			}
		}
	}
	walk(roots)
}
