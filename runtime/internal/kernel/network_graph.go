package kernel

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A graph has a vertex for each linked element, and for as many of each other class as a watched atom can have.
type graph struct {
	*plan.Network
	evidence     *plan.Evidence
	copies       []int // by class
	vertices     []vertex
	vertexCounts []int // by sort
	edges        []edge
	halves       []half
	usual        map[[2]int]int // the bond of kind 0 between two sorts
	ranks        []int32        // of the vertices, in the order in which they go

	// A histogram of looks is a key: the sum of a stride for each vertex whose sort has several looks.
	strides    []uint64
	histograms []uint64 // rising
	circuit    *circuit

	keys   [][]int   // of the results
	firsts []int     // by watched predicate, its first result
	within [][]int32 // by domain, the vertices
}

type vertex struct{ class, copy, sort, place int32 } // place is that within its domain

type edge struct {
	ends [2]int32
	bond int32
}

// A half is the factor that some links of one bond give a vertex, at one of their ends.
type half struct{ vertex, bond, end, count int32 }

func newGraph(in Networking, sizes []int) *graph {
	g := &graph{Network: in.Method.Network, evidence: in.Program.Evidence, copies: make([]int, len(sizes)), usual: map[[2]int]int{}}
	g.dropStarved(sizes)
	g.countCopies(sizes)
	g.vertexCounts, g.within = make([]int, len(g.Sorts)), make([][]int32, max(len(in.Program.Domains), 1))
	firsts := make([]int32, len(sizes))
	for class, count := range g.copies {
		firsts[class] = int32(len(g.vertices))
		for i := range count {
			sort, domain := g.sortOfClass(class), g.domainOfClass(class)
			g.within[domain] = append(g.within[domain], int32(len(g.vertices)))
			g.vertices = append(g.vertices, vertex{int32(class), int32(i), int32(sort), int32(len(g.within[domain]) - 1)})
			g.vertexCounts[sort]++
		}
	}
	g.link(firsts)
	g.listKeys(in)
	g.findStrides()
	g.ranks = g.order(in.Context)
	g.circuit = newBuilder(in.Context, g, in.Room).build(g.edges, g.ranks)
	g.histograms = g.circuit.root().histograms
	if len(g.usual) > 0 {
		g.histograms = g.allHistograms(in.Context)
	}
	if len(g.histograms) == 0 { // the inner kernel needs a vector
		g.histograms = unshifted
	}
	return g
}

// dropStarved leaves out the endings that wait to be fed by sorts without elements.
func (g *graph) dropStarved(sizes []int) {
	present, network := make([]bool, len(g.Sorts)), *g.Network
	for class, size := range sizes {
		present[g.sortOfClass(class)] = present[g.sortOfClass(class)] || size > 0
	}
	isAbsent := func(sorts []int) bool {
		return !slices.ContainsFunc(sorts, func(sort int) bool { return present[sort] })
	}
	network.Sorts = slices.Clone(network.Sorts)
	for i := range network.Sorts {
		s := &network.Sorts[i]
		s.Endings = slices.DeleteFunc(slices.Clone(s.Endings), func(e plan.Ending) bool { return slices.ContainsFunc(g.Looks[e.Look].Feeders, isAbsent) })
		if s.HasOneLook() {
			s.Group = plan.NoGroup
		}
	}
	g.Network = &network
}

// countCopies says how many vertices each class gets.
func (g *graph) countCopies(sizes []int) {
	watched := 0
	for _, w := range g.Watched {
		watched = max(watched, len(w.Domains))
	}
	for class, size := range sizes {
		g.copies[class] = min(size, watched)
		if s := &g.Sorts[g.sortOfClass(class)]; s.Group == plan.NoGroup && !s.HasOneLook() {
			g.copies[class] = min(size, plan.Few)
		}
	}
	for link := range slices.Chunk(g.evidence.Links, 3) {
		g.copies[link[0]], g.copies[link[1]] = 1, 1
	}
}

func (g *graph) sortOfClass(class int) int {
	if profiles := g.evidence.Profiles; class < len(profiles) {
		return g.SortOf[profiles[class]]
	}
	return g.SortOf[len(g.SortOf)-len(g.copies)+class]
}

func (g *graph) domainOfClass(class int) int {
	if homes := g.evidence.Homes; class < len(homes) {
		return homes[class]
	}
	return class - len(g.evidence.Homes)
}

func (g *graph) sortOf(v int32) *plan.Sort { return &g.Sorts[g.vertices[v].sort] }

// link makes an edge or two halves of each link, given the first vertex of each class.
func (g *graph) link(firsts []int32) {
	bonds, halves := map[[3]int]int32{}, map[half]int32{}
	for i, bond := range g.Bonds {
		bonds[[3]int{bond.Kind, bond.Sorts[0], bond.Sorts[1]}] = int32(i)
		if bond.Kind == 0 {
			g.usual[bond.Sorts] = i
		}
	}
	for link := range slices.Chunk(g.evidence.Links, 3) {
		e := edge{ends: [2]int32{firsts[link[0]], firsts[link[1]]}}
		e.bond = bonds[[3]int{link[2], int(g.vertices[e.ends[0]].sort), int(g.vertices[e.ends[1]].sort)}]
		if g.Bonds[e.bond].Halves[0] == nil {
			g.edges = append(g.edges, e)
			continue
		}
		for end, v := range e.ends {
			h := half{vertex: v, bond: e.bond, end: int32(end)}
			if _, ok := halves[h]; !ok {
				halves[h], g.halves = int32(len(g.halves)), append(g.halves, h)
			}
			g.halves[halves[h]].count++
		}
	}
}

func (g *graph) listKeys(in Networking) {
	if g.Watched == nil {
		g.keys = [][]int{nil}
		return
	}
	total := 0.0
	for _, w := range g.Watched {
		count := 1.0
		for i := 0; i < len(w.Domains) && !w.Summed; i++ {
			count *= float64(len(g.within[w.Domains[i]]))
		}
		g.firsts, total = append(g.firsts, int(total)), total+count
		if !in.Room.Fits(total*in.RowBytes) || total > math.MaxInt32/4 {
			in.Room.Refuse(fmt.Sprintf("%.0f marginals need more", total))
		}
	}
	all := make([]int, 0, 3*int(total))
	var choose func(key, domains []int)
	choose = func(key, domains []int) {
		if len(domains) == 0 {
			all = append(all, key...)
			g.keys = append(g.keys, slices.Clip(all[len(all)-len(key):]))
			return
		}
		for _, v := range g.within[domains[0]] {
			choose(append(key, plan.Pick(int(g.vertices[v].class), int(g.vertices[v].copy))), domains[1:])
		}
	}
	g.keys = make([][]int, 0, int(total))
	for _, w := range g.Watched {
		if w.Summed {
			w.Domains = nil
		}
		choose(append(make([]int, 0, 3), w.Key), w.Domains)
	}
}

// row returns the result of a watched predicate at one vertex or two, or false if that atom does not exist.
func (g *graph) row(watched int, at [2]int32) (int, bool) {
	w, row := &g.Watched[watched], 0
	for i, domain := range w.Domains {
		v := g.vertices[at[i]]
		if g.domainOfClass(int(v.class)) != domain {
			return 0, false
		}
		row = row*len(g.within[domain]) + int(v.place)
	}
	if w.Summed {
		row = 0
	}
	return g.firsts[watched] + row, true
}

// looksOf returns those that a vertex of a sort adds to a histogram, rising.
func (g *graph) looksOf(sort int) (looks []int) {
	if g.Sorts[sort].HasOneLook() {
		return nil
	}
	for _, e := range g.Sorts[sort].Endings {
		looks = append(looks, e.Look)
	}
	slices.Sort(looks)
	return slices.Compact(looks)
}

func (g *graph) findStrides() {
	most, stride := make([]uint64, len(g.Looks)), uint64(1)
	for sort, count := range g.vertexCounts {
		for _, look := range g.looksOf(sort) {
			most[look] += uint64(count)
		}
	}
	for _, count := range most {
		g.strides = append(g.strides, stride)
		var over uint64
		over, stride = bits.Mul64(stride, count+1)
		if over > 0 {
			Refuse(plan.SizeLimit, fewerLooks, "the linked elements have %d looks to the other elements, and too many ways to be shared among them: the limit is 2^64", len(g.Looks))
		}
	}
}

// allHistograms returns those that the vertices could make, whatever their links.
func (g *graph) allHistograms(ctx context.Context) []uint64 {
	all := unshifted
	for sort, count := range g.vertexCounts {
		var shifts []uint64
		for _, look := range g.looksOf(sort) {
			shifts = append(shifts, g.strides[look])
		}
		for i := 0; i < count && shifts != nil; i++ {
			all = sumsOf(ctx, all, shifts)
		}
	}
	return all
}

// isHub reports whether a vertex stands for its class in the usual pairs that are watched.
func (g *graph) isHub(v int) bool { return len(g.usual) > 0 && g.vertices[v].copy == 0 }

// around returns the edges of a graph with one more from a hub to each later vertex that has no link to it, and an order in which the hub is last.
func (g *graph) around(hub int32) ([]edge, []int32) {
	own, linked := g.vertices[hub], map[int32]bool{}
	for link := range slices.Chunk(g.evidence.Links, 3) {
		if int32(link[0]) == own.class || int32(link[1]) == own.class {
			linked[int32(link[0]+link[1])-own.class] = true
		}
	}
	edges := slices.Clip(g.edges)
	for v := hub + 1; int(v) < len(g.vertices); v++ {
		other := g.vertices[v]
		if bond, ok := g.usual[[2]int{int(own.sort), int(other.sort)}]; ok && !linked[other.class] && (other.copy == 0 || other.class == own.class) {
			edges = append(edges, edge{[2]int32{hub, v}, int32(bond)})
		}
	}
	ranks := slices.Clone(g.ranks)
	for v, rank := range ranks {
		if rank > g.ranks[hub] {
			ranks[v]--
		}
	}
	ranks[hub] = int32(len(ranks) - 1)
	return edges, ranks
}

// widest returns the most states of a hub, or 0 if there is none.
func (g *graph) widest() (states int) {
	for sorts := range g.usual {
		states = max(states, len(g.Sorts[sorts[0]].States))
	}
	return states
}

func (g *graph) products() float64 {
	const aNode, building = 12, 200 // what the calls around one take, and making it, in products
	products := g.circuit.products + aNode*float64(len(g.circuit.nodes))
	if g.Watched == nil {
		return products
	}
	around := 6*products + building*float64(len(g.circuit.nodes))
	return 3*products + float64(g.widest()*len(g.vertices))*around + aNode*float64(len(g.keys))
}

func (g *graph) registers() float64 {
	if g.Watched == nil {
		return float64(g.circuit.registers)
	}
	return float64(g.circuit.registers)*float64(2*(1+2*g.widest())) + float64(len(g.keys))
}
