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

// A Domain is a named set of elements. It shares none with another.
type Domain struct {
	Name        string
	Base, Slope *big.Rat // its size is Base + Slope·n, unless a run sets another
	AllNamed    bool     // a rule has a copy for each of its constants, so it may have no other elements
	Pos         Pos
}

// A Fact is a line of a database.
type Fact struct {
	Pred     string
	Args     []int // places in the theory's Constants
	Holds    bool
	Unknown  bool // it states nothing, and leaves the atom free even if its predicate is closed
	Database int  // its place in the theory's Databases
	Pos      Pos
}

// A Soft rule multiplies a structure's weight once for each assignment to
// Vars that makes Formula true: by Weight, or by e^Weight if Exponential.
type Soft struct {
	Formula     *Formula
	Vars        []string // the free variables of Formula, at most two
	Domains     []int    // of Vars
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

// An Expectation asks for the expected number of assignments to Vars that make Formula true.
type Expectation struct {
	Name    string
	Formula *Formula
	Vars    []string // the free variables of Formula, at most two
	Domains []int    // of Vars
	Pos     Pos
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
	Distribution []string // the predicates of the joint table, if any; one may be components[E]
	Domain       int      // the default n, if HasDomain
	HasDomain    bool
	Warnings     []*Error // what is valid but probably not meant; each message starts with "warning: "

	// A domain is given by its place in Domains. Without any, all elements are of domain 0,
	// and the lists of domains may be nil.
	Domains    []Domain
	Signatures map[string][]int // the domain of each place of each predicate
	Homes      []int            // the domain of each constant
	Ordered    int              // the domain that has the order
	ComparesN  bool             // there are domains, and some comparison uses n

	Labels       map[string]string // what a constant prints as, where that is not its name
	Databases    []Source
	Facts        []Fact   // no two are of the same atom
	Closed       []string // the predicates whose atoms are false unless a fact, or a sentence that is one, says otherwise
	Marginals    []string
	Expectations []Expectation
}
