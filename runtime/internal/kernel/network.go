package kernel

import (
	"fmt"
	"maps"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

func init() { networks = newNetwork }

// A network adds up, over the histograms of looks, the weight that its circuit
// gives the vertices times that which the inner kernel gives all usual pairs.
type network struct {
	Task // the inner kernel's
	*plan.Network
	constants *Constants
	frames    []netFrame
	vectors   [][]int // of the inner kernel
}

// A netFrame is a network at one size.
type netFrame struct {
	*graph
	sizes   []int // of the classes
	rest    []int // by sort, the elements that are no vertex
	domains []int // the sizes of those that the sorts tell apart
	first   int   // its first vector
	row     int   // its first result
}

func newNetwork(in Networking) (Task, [][][]int) {
	const mostVectors = 1 << 21
	n := &network{Network: in.Method.Network, constants: in.Constants}
	var rows [][][]int
	results := 0
	for _, size := range in.Sizes {
		f := netFrame{sizes: classSizes(in.Program, size), first: len(n.vectors), row: results}
		f.graph = graphFor(in, f.sizes)
		f.rest, f.domains = make([]int, len(n.Sorts)), make([]int, len(n.Sorts))
		for class, size := range f.sizes {
			sort := f.sortOfClass(class)
			f.rest[sort], f.domains[n.Sorts[sort].Domain] = f.rest[sort]+size-f.copies[class], f.domains[n.Sorts[sort].Domain]+size
		}
		if len(n.vectors)+len(f.histograms) > mostVectors {
			Refuse(plan.SizeLimit, fewerLooks, "the linked elements can be shared among their looks in more than %d ways, which is the limit", mostVectors)
		}
		n.vectors, n.frames = append(n.vectors, f.vectors()...), append(n.frames, f)
		rows, results = append(rows, f.keys), results+len(f.keys)
	}
	n.Task = New(n.Inner, in.Constants.inner, n.vectors)
	return around(n, n.Task), rows
}

const fewerLooks = "close the predicates that relate two elements, or state fewer facts between constants"

func classSizes(p *plan.Program, size plan.Size) []int {
	sizes := make([]int, len(p.Evidence.Homes))
	for _, class := range p.Evidence.Classes {
		if class >= 0 {
			sizes[class]++
		}
	}
	for domain := range max(len(p.Domains), 1) {
		sizes = append(sizes, size.Of(domain)-p.NamedIn(domain))
	}
	return sizes
}

// graphFor returns the graph of a method at some sizes. It is kept, or else its refusal, since planning asks for it again and again.
func graphFor(in Networking, sizes []int) *graph {
	var unnamed []int
	for _, size := range sizes[len(in.Program.Evidence.Homes):] {
		unnamed = append(unnamed, min(size, plan.Few))
	}
	type outcome struct {
		*graph
		err error
	}
	kept, _ := in.Constants.kept.Load().(map[string]outcome)
	key := fmt.Sprint(unnamed)
	found, ok := kept[key]
	if !ok {
		found.err = Catch(func() { found.graph = newGraph(in, sizes) })
		kept = maps.Collect(maps.All(kept))
		kept[key] = found
		in.Constants.kept.Store(kept)
	}
	Must(found.err)
	return found.graph
}

// vectors returns the inner kernel's, one for each histogram.
func (f *netFrame) vectors() (vectors [][]int) {
	common := make([]int, len(f.Inner.Groups))
	for sort, rest := range f.rest {
		switch s := &f.Sorts[sort]; {
		case s.Group != plan.NoGroup:
			common[s.Group] += rest
		case len(s.Endings) > 0 && s.HasOneLook():
			common[s.Endings[0].Look] += rest + f.vertexCounts[sort]
		}
	}
	for _, key := range f.histograms {
		vector := slices.Clone(common)
		for look := len(f.Looks) - 1; look >= 0; look-- {
			vector[look], key = vector[look]+int(key/f.strides[look]), key%f.strides[look]
		}
		vectors = append(vectors, vector)
	}
	return vectors
}

func (n *network) Cost() Cost {
	cost := n.Task.Cost()
	cost.Ungrouped, cost.Lanes = nil, min(cost.Lanes, VectorLanes)
	cost.Setup += n.constants.inner.Cost()
	registers := 0.0
	for _, f := range n.frames {
		cost.Setup += f.products()
		registers = max(registers, f.registers())
	}
	// The circuit is the larger part as a rule, and primes are then all that threads can share.
	if cost.Setup > cost.Products {
		cost.Products, cost.Setup, cost.Parts = cost.Products+cost.Setup, 0, 1
	}
	largest := float64(largestTotal(n.vectors))
	cost.Products, cost.Registers = cost.Products+4*largest, cost.Registers+registers+2*largest+float64(len(n.vectors))
	return cost
}

// Run takes one part of the inner kernel's sums, in which every result is linear.
func (n *network) Run(env *Env, split plan.Split, part int, out plan.Vec) {
	usual := env.Alloc(len(n.vectors))
	defer env.Free(usual)
	env.runInner(n.Task, split, part, usual)
	n.unlabel(env, usual)
	for _, f := range n.frames {
		f.run(env, usual.At(f.first), out.At(f.row))
	}
}

// unlabel divides the inner kernel's results by the ways to share the elements among the groups.
func (n *network) unlabel(env *Env, usual plan.Vec) {
	if len(n.Inner.Groups) < 2 {
		return
	}
	factorial, inverse := env.factorials(largestTotal(n.vectors))
	defer env.Free(factorial)
	for i, vector := range n.vectors {
		env.Tick(len(vector))
		env.Mul(usual.At(i), usual.At(i), inverse.At(Total(vector)))
		for _, size := range vector {
			env.Mul(usual.At(i), usual.At(i), factorial.At(size))
		}
	}
}
