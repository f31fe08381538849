// Package plan is the contract between the compiler and the runtime: the
// passes build a Program, the backend prints it as Go, and the runtime runs
// it. Output folders carry a copy, so it imports the standard library alone.
package plan

// Version1 exists while the runtime reads plans as they are printed today.
// Generated code names it, so that a mismatch fails to compile.
const Version1 = true

// Kind is the smallest set of numbers that holds every weight of a theory.
type Kind uint8

// The kinds of number.
const (
	Integer Kind = iota
	Rational
	Real
)

// A Program says how to compute everything that one input file asks for.
type Program struct {
	Name         string // the input file's base name, without its extension
	Fingerprint  string // a hash of everything below
	Kind         Kind
	Constants    int // the least n allowed
	Domain       int // the default n, if HasDomain
	HasDomain    bool
	Queries      []string
	Distribution []string
}
