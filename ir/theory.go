package ir

import "math/big"

// Order says whether structures carry a linear order, and how it is counted.
type Order uint8

// The choices of the order statement.
const (
	Unordered Order = iota
	OrderAll
	OrderFixed
)

// A Predicate is a member of the vocabulary, with the weights of its true and
// of its false ground atoms. Neither weight is nil.
type Predicate struct {
	Name        string
	Arity       int
	True, False *big.Rat
	Pos         Pos
}

// A Soft rule multiplies a structure's weight once for each assignment to
// Vars that makes Formula true: by Weight, or by e^Weight if Exponential.
type Soft struct {
	Formula     *Formula
	Vars        []string // the free variables of Formula, at most two
	Weight      *big.Rat
	Exponential bool
	Pos         Pos
}

// A Query asks for the share of the value that satisfies a sentence.
type Query struct {
	Name     string
	Sentence *Formula
	Pos      Pos
}

// A Param is a compile-time number, at the value it was compiled with.
type Param struct {
	Name  string
	Value *big.Rat
}

// A Theory is a checked input file. Its params are already substituted, every
// name is known, and no subformula has more than two free variables.
type Theory struct {
	Source       Source
	Params       []Param
	Predicates   []Predicate // in order of first appearance
	Constants    []string
	Order        Order
	Sentences    []*Formula
	Softs        []Soft
	Queries      []Query
	Distribution []string // the predicates of the joint table, if any
	Domain       int      // the default n, if HasDomain
	HasDomain    bool
	Warnings     []*Error // what is valid but probably not meant; each message starts with "warning: "
}
