// Package ir holds the data that flows through the compiler: the theory that
// a reader produces, the cell tables that the passes derive from it, and the
// plan that the backend prints.
package ir

import "math/big"

// Op says which form a Formula has, and so which of its fields are set.
type Op uint8

// The forms of a formula.
const (
	True Op = iota
	False
	Atom        // Pred(Terms...)
	Equal       // Terms[0] = Terms[1]
	Less        // Terms[0] < Terms[1] in the linear order
	Step        // Terms[1] = Terms[0] + Offset, modulo n if Cyclic
	Cardinality // the sum of Sizes, compared with Right by Rel
	Not         // ~Args[0]
	And         // all of Args
	Or          // any of Args
	Implies     // Args[0] -> Args[1]
	Iff         // Args[0] <-> Args[1]
	OneOf       // exactly one of Args
	Forall      // forall Var: Args[0]
	Exists      // exists Var: Args[0]
	Count       // the number of Var with Args[0], compared with K by Rel
)

// Rel is a comparison between two numbers.
type Rel uint8

// The comparisons. Congruent holds where the difference is an integer
// multiple of the formula's Modulus.
const (
	Eq Rel = iota
	Ne
	Lt
	Le
	Gt
	Ge
	Congruent
)

// A Term is a variable or a constant.
type Term struct {
	Name     string
	Constant bool
}

// A Size is a multiple of the number of true ground atoms of a predicate. In place of the predicate
// there may stand components[E], or one of forest[E], bipartite[E], acyclic[E] and strongly_connected[E] as 1 or 0.
type Size struct {
	Coef *big.Rat
	Pred string
}

// A Product is a polynomial in n times the sizes of one or more domains.
type Product struct {
	Times   []*big.Rat // constant term first
	Domains []int      // rising
}

// A Formula is a node of a sentence. Nodes are shared and never changed.
type Formula struct {
	Op  Op
	Pos Pos

	Pred  string
	Terms []Term
	Args  []*Formula
	Var   string
	// Domain is that of Var.
	Domain int

	Offset int // of any sign
	Cyclic bool

	Rel     Rel
	K       int // at least 0, and below Modulus under Congruent
	Modulus int // at least 1 under Congruent
	Sizes   []Size
	Right   []*big.Rat // a polynomial in n, constant term first
	Mixed   []Product  // further terms of Right
}
