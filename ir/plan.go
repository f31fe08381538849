package ir

import "github.com/c2gen/c2gen/internal/plan"

// A Plan is a compiled theory, ready to be printed as Go.
type Plan struct {
	Theory  *Theory
	Tables  []Table // reduced, one for each sum of the program; empty where an automaton stands in for it
	Program *plan.Program
}
