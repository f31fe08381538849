package ground

import (
	"slices"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// measured returns formulas of which as many are true as the size of a predicate, or of a graph property.
func (g *grounder) measured(name string) []ref {
	property, pred, ok := facts.Property(name)
	if !ok {
		return g.allAtoms(name)
	}
	arcs := g.arcsOf(pred)
	size := len(arcs)
	edges := square(size, func(a, b int) ref { return g.or(arcs[a][b], arcs[b][a]) })
	var all []ref
	switch property {
	case facts.Components:
		return g.firstOfComponents(edges)
	case facts.Forest: // a loop is an edge that joins no components
		all = g.firstOfComponents(edges)
		for a, row := range edges {
			all = append(all, row[:a+1]...)
		}
		return []ref{g.compare(units(all...), ir.Eq, int64(size), 0)}
	case facts.Bipartite: // in the double cover, an odd walk leads from a vertex to its twin
		paths := g.closure(square(2*size, func(a, b int) ref { return g.and(truth(a/size != b/size), edges[a%size][b%size]) }))
		for a := range size {
			all = append(all, paths[a][size+a].not())
		}
	case facts.Acyclic:
		for a, row := range g.closure(arcs) {
			all = append(all, row[a].not())
		}
	case facts.StronglyConnected:
		all = append(all, truth(size > 0))
		for a, row := range g.closure(arcs) {
			all = append(all, slices.Delete(row, a, a+1)...)
		}
	}
	return []ref{g.and(all...)}
}

func square(size int, entry func(a, b int) ref) [][]ref {
	rows := make([][]ref, size)
	for a := range rows {
		for b := range size {
			rows[a] = append(rows[a], entry(a, b))
		}
	}
	return rows
}

// arcsOf returns the atoms of a binary predicate, by the vertices of its graph.
func (g *grounder) arcsOf(pred string) [][]ref {
	const mostVertices = 64
	var vertices []int
	for _, domain := range facts.Vertices(g.theory, pred) {
		g.eachTuple(g.domains[domain:][:1], func(element []int) { vertices = append(vertices, element[0]) })
	}
	if len(vertices) > mostVertices {
		g.budget.refuse("the graph of %s has over %d vertices", pred, mostVertices)
		return nil
	}
	places := g.placesOf(pred)
	fits := func(place, vertex int) bool {
		return places[place].first <= vertices[vertex] && vertices[vertex] < places[place].first+places[place].size
	}
	return square(len(vertices), func(a, b int) ref {
		if !fits(0, a) || !fits(1, b) {
			return bottom
		}
		return g.atom(pred, []int{vertices[a], vertices[b]})
	})
}

// closure says where there is a path of one step or more, by Warshall's algorithm.
func (g *grounder) closure(paths [][]ref) [][]ref {
	for via := 0; via < len(paths) && g.budget.spend(0); via++ {
		before := paths
		paths = square(len(paths), func(a, b int) ref {
			if a == via || b == via {
				return before[a][b]
			}
			return g.or(before[a][b], g.and(before[a][via], before[via][b]))
		})
	}
	return paths
}

// firstOfComponents says of each vertex that no path joins it to an earlier one.
func (g *grounder) firstOfComponents(edges [][]ref) (firsts []ref) {
	for a, row := range g.closure(edges) {
		firsts = append(firsts, g.or(row[:a]...).not())
	}
	return firsts
}

// weighByComponents is weigh, where a column is a number of components.
func (c counter) weighByComponents(condition func(*grounder) ref, tabled []string, column int) (all []Row, err error) {
	others, most := slices.Delete(slices.Clone(tabled), column, column+1), 0
	for _, size := range c.sizes {
		most += size
	}
	for count := range most + 1 {
		rows, err := c.weigh(func(g *grounder) ref {
			return g.and(condition(g), g.compare(units(g.measured(tabled[column])...), ir.Eq, int64(count), 0))
		}, others)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			all = append(all, Row{slices.Insert(slices.Clone(row.Sizes), column, count), row.Weight})
		}
	}
	slices.SortFunc(all, func(a, b Row) int { return slices.Compare(a.Sizes, b.Sizes) })
	return all, nil
}
