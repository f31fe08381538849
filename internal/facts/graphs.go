package facts

import (
	"slices"
	"strings"

	"github.com/c2gen/c2gen/ir"
)

// The properties of a binary predicate's graph. Each is a size: the first a number, and the others 1 or 0.
const (
	Components        = "components"
	Forest            = "forest"
	Bipartite         = "bipartite"
	Acyclic           = "acyclic"
	StronglyConnected = "strongly_connected"
)

// PropertyName returns what stands for a property in place of a predicate's name.
func PropertyName(property, pred string) string { return property + "[" + pred + "]" }

// Property is the inverse of PropertyName.
func Property(name string) (property, pred string, ok bool) {
	return strings.Cut(strings.TrimSuffix(name, "]"), "[")
}

// HasProperties reports whether a theory asks anything about a graph.
func HasProperties(t *ir.Theory) bool {
	isProperty := func(name string) bool { return strings.HasSuffix(name, "]") }
	var has func(f *ir.Formula) bool
	has = func(f *ir.Formula) bool {
		return slices.ContainsFunc(f.Sizes, func(s ir.Size) bool { return isProperty(s.Pred) }) || slices.ContainsFunc(f.Args, has)
	}
	return slices.ContainsFunc(t.Distribution, isProperty) || slices.ContainsFunc(t.Sentences, has) ||
		slices.ContainsFunc(t.Softs, func(s ir.Soft) bool { return has(s.Formula) }) ||
		slices.ContainsFunc(t.Queries, func(q ir.Query) bool { return has(q.Sentence) }) ||
		slices.ContainsFunc(t.Expectations, func(e ir.Expectation) bool { return has(e.Formula) })
}

// Vertices returns the domains of the elements of a binary predicate's graph.
func Vertices(t *ir.Theory, pred string) []int {
	return slices.Compact([]int{DomainAt(t.Signatures[pred], 0), DomainAt(t.Signatures[pred], 1)})
}
