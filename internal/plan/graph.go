package plan

import (
	"slices"
	"strings"
)

// A Graph is the layer that keeps the structures whose graph has a property. It works on series: a weight for each
// vector k of sizes of the kinds of vertices, divided by k!. Its source gives one for connected graphs, or else for all
// of the family, and the layer goes from one to the other where the components matter.
type Graph struct {
	// Kinds lists those of vertices first.
	Kinds    []GraphKind `json:"Kinds"`
	Vertices int         `json:"Vertices"`
	Apart    [][]Weight  `json:"Apart"` // of a pair with no arc

	// Component multiplies each component, and Connected allows just one.
	Component Weight `json:"Component"`
	Connected bool   `json:"Connected"`

	// At most one source is set, and none where no vertex has a cell.
	Inner *Method `json:"Inner,omitzero"` // all structures, with a group for each kind
	Trees *Trees  `json:"Trees,omitzero"`
	Ends  []End   `json:"Ends,omitzero"` // for each kind; they give the acyclic structures

	// Forward, beside Inner, keeps the strongly connected structures. It weighs a pair with no arc from its second element.
	Forward [][]Weight `json:"Forward,omitzero"`
}

// A GraphKind is a set of cells of one group, which pairs without arcs do not tell apart.
type GraphKind struct {
	Group  int    `json:"Group"`
	Weight Weight `json:"Weight"` // of an element that is no vertex
}

// A Multiple is a weight times an entry of some array.
type Multiple struct {
	Index  int    `json:"Index"`
	Weight Weight `json:"Weight"`
}

// An End is a kind of vertex as a sink, or as a source. A polynomial in its counters starts at 1, and takes a factor for each other vertex.
type End struct {
	Accepts []Weight `json:"Accepts"` // for each term of the polynomial
	// Factors gives, for each kind and each term, the terms that it is made of after one more vertex.
	Factors [][][]Multiple `json:"Factors"`
}

// Trees is a system of series of rooted trees, whose edges weigh their ratio to Apart.
type Trees struct {
	Branches []Branch     `json:"Branches"`
	Children [][]Multiple `json:"Children"` // sums of branches, which feed their parent alike
	Broods   []Brood      `json:"Broods"`
	Roots    []int        `json:"Roots"` // the branches that no parent feeds
}

// A Branch is a vertex of one cell, fed so much by its parent, with a sum of broods under it.
type Branch struct {
	Kind   int        `json:"Kind"`
	Broods []Multiple `json:"Broods"`
}

// A Brood is a set of children that feed their parent so much in all.
type Brood struct {
	Idle   bool     `json:"Idle"`   // they feed it nothing, and so may be none
	Splits [][2]int `json:"Splits"` // one child, and the brood of the others
}

// Column returns the heading of a predicate's size, or of a number of components.
func Column(name string) string {
	if strings.HasSuffix(name, "]") {
		return name
	}
	return "|" + name + "|"
}

// Inner returns the method that a network or a graph layer is wrapped around, or nil.
func (m *Method) Inner() *Method {
	switch {
	case m.Network != nil:
		return m.Network.Inner
	case m.Graph != nil:
		return m.Graph.Inner
	}
	return nil
}

func (v validator) graph(p *Program, m *Method) {
	g, sources := m.Graph, 0
	within("the number of kinds of vertices", 0, len(g.Kinds), g.Vertices)
	m.hasMatrix(len(g.Kinds), g.Apart)
	m.hasWeights(g.Component)
	for _, kind := range g.Kinds {
		indexes("a group", m.Groups, kind.Group)
		m.hasWeights(kind.Weight)
	}
	if inner := g.Inner; inner != nil {
		sources++
		if inner.Cells == nil && inner.Residual == nil && inner.Moments == nil {
			panic("a graph has no kernel within it")
		}
		v.method(p, inner, 0)
		hasLength("the inner groups", g.Vertices, inner.Groups)
	}
	if g.Forward != nil {
		m.hasMatrix(g.Vertices, g.Forward)
	}
	if g.Trees != nil {
		sources++
		m.validateTrees()
	}
	if g.Ends != nil {
		sources++
		hasLength("the ends", g.Vertices, g.Ends)
	}
	for _, end := range g.Ends {
		within("the number of an end's terms", 1, mostCount, len(end.Accepts))
		m.hasWeights(end.Accepts...)
		hasLength("an end's factors", g.Vertices, end.Factors)
		hasLength("an end's factor", len(end.Accepts), end.Factors...)
		m.hasMultiples(len(end.Accepts), slices.Concat(end.Factors...)...)
	}
	within("the number of a graph's sources", min(g.Vertices, 1), min(g.Vertices, 1), sources)
}

func (m *Method) validateTrees() {
	t := m.Graph.Trees
	indexes("a root", t.Branches, t.Roots...)
	m.hasMultiples(len(t.Branches), t.Children...)
	for _, branch := range t.Branches {
		within("a kind", 0, m.Graph.Vertices-1, branch.Kind)
		m.hasMultiples(len(t.Broods), branch.Broods)
	}
	for _, brood := range t.Broods {
		for _, split := range brood.Splits {
			indexes("a child", t.Children, split[0])
			indexes("a brood", t.Broods, split[1])
		}
	}
}

func (m *Method) hasMultiples(entries int, sums ...[]Multiple) {
	for _, multiple := range slices.Concat(sums...) {
		within("an entry", 0, entries-1, multiple.Index)
		m.hasWeights(multiple.Weight)
	}
}
