// Package syntax holds what the readers share: the scanner, and the tree that
// every format is read into. The tree has the shape of a .c2 file.
package syntax

import (
	"strings"

	"github.com/c2gen/c2gen/ir"
)

// MaxDepth is the limit on the nesting of brackets, and on that of operators.
const MaxDepth = 1000

// A NodeForm says which form a Node has.
type NodeForm uint8

// The forms of a node, from the tightest to the loosest. Formulas and numbers
// share one tree, since only the declarations tell what a = b compares.
const (
	Name     NodeForm = iota // Text: a variable, constant, param or predicate
	N                        // the domain size
	Number                   // Text, unsigned
	Property                 // Text[E], in lower case, where Args[0] is the Size of E
	Size                     // |Text|
	Atom                     // Text(Args...)
	Truth                    // Text: true or false
	OneOf                    // oneof(Args...)
	Power                    // Args[0]^Args[1]
	Minus                    // -Args[0]
	Product                  // of Args, dividing by those that are Inverted
	Sum                      // of Args, subtracting those that are Inverted
	Compare                  // Args[0] Text Args[1], modulo Args[2] if present
	Not                      // ~Args[0]
	And                      // all of Args
	Or                       // any of Args
	Implies                  // Args[0] -> Args[1]
	Iff                      // Args[0] <-> Args[1]
	Forall                   // forall Args[0]: Args[1], where Args[0].Args may hold the variable's domain
	Exists                   // exists Args[0]: Args[1]
	Count                    // the same, with a count Text Args[2], modulo Args[3] if present
)

// A Node is a formula, a number or a name.
type Node struct {
	Form     NodeForm
	Inverted bool
	height   uint16
	Pos      ir.Pos // where it begins
	Text     string
	Args     []*Node
}

// Walk calls visit for n and all below it, parents first.
func (n *Node) Walk(visit func(*Node)) {
	if n == nil {
		return
	}
	visit(n)
	for _, arg := range n.Args {
		arg.Walk(visit)
	}
}

// Flatten removes the grouping of (a & b) & c and (a | b) | c throughout n.
func (n *Node) Flatten() {
	n.Walk(func(part *Node) {
		if part.Form == And || part.Form == Or {
			part.Args = part.appendOperands(nil)
		}
	})
}

func (n *Node) appendOperands(operands []*Node) []*Node {
	for _, arg := range n.Args {
		if arg.Form == n.Form {
			operands = arg.appendOperands(operands)
		} else {
			operands = append(operands, arg)
		}
	}
	return operands
}

// A StatementForm says which form a Statement has.
type StatementForm uint8

// The forms of a statement.
const (
	Sentence     StatementForm = iota // Formula
	Param                             // param Names[0] = Value
	Predicate                         // predicate Names..., each a Name with its arity as Args[0] unless that is 0, or an Atom of domains
	Weight                            // weight Names[0] = Value
	FalseWeight                       // weight ~Names[0] = Value
	Soft                              // soft Value: Formula
	SoftFactor                        // soft ln(Value): Formula
	OrderAll                          // order all
	OrderFixed                        // order fixed
	Constant                          // constant Names...
	Domain                            // domain Value
	Query                             // query Names[0]: Formula
	Distribution                      // distribution Names...
	NamedDomain                       // domain Names[0] = Value, or else = {Names[1:]...}
	Closed                            // closed Names...
	Marginals                         // marginals Names...
	Expect                            // expect Names[0]: Formula
)

// A Statement is a sentence or a declaration.
type Statement struct {
	Form    StatementForm
	Pos     ir.Pos
	EndLine int
	Names   []*Node
	Value   *Node
	Formula *Node

	In       *Node // the domain of the constants, or of the order
	Open     bool  // the list of a domain ends in "..."
	AllNamed bool  // as in ir.Domain
}

// A Comment runs from its # to the end of its line.
type Comment struct {
	Line int
	Text string
}

// A File is an input as it was read, with nothing checked but its grammar.
type File struct {
	Source     ir.Source
	Statements []*Statement
	Comments   []Comment
	Foreign    bool              // translated from .wfomcs or .mln
	Alchemy    bool              // translated from an Alchemy-style file, whose domains are called types
	Labels     map[string]string // as in ir.Theory
	Warnings   []*ir.Error
}

// Warn notes something that is valid, but probably not meant.
func (f *File) Warn(pos ir.Pos, format string, args ...any) {
	const most = 10 // more would bury the result
	if len(f.Warnings) < most {
		f.Warnings = append(f.Warnings, f.Source.Errorf(pos, "warning: "+format, args...))
	}
}

// Fold returns the same text for names that differ only in letter case.
func Fold(name string) string { return strings.ToLower(strings.ToUpper(name)) }
