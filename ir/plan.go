package ir

import "github.com/c2gen/c2gen/internal/plan"

// A Plan is a compiled theory, ready to be printed as Go.
type Plan struct {
	Theory *Theory
	// Tables has the reduced table of each sum of the program, or an empty one where an
	// automaton stands in for it. It is a pointer so that plans can be compared with ==.
	Tables  *[]Table
	Program *plan.Program
}
