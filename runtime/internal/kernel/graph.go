package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

func init() { kernels["graph"] = newGraphLayer }

// A graphLayer keeps the structures whose graph has a property. No result is linear in the inner kernel's, so it has no parts.
type graphLayer struct {
	*plan.Graph
	*lattice
	inner     Task
	constants *Constants
	sizes     [][]int
	groupOf   []int // for each kind
}

func newGraphLayer(m *plan.Method, constants *Constants, sizes [][]int) Task {
	l, most := &graphLayer{Graph: m.Graph, constants: constants, sizes: sizes}, make([]int, len(m.Groups))
	for _, vector := range sizes {
		for group, size := range vector {
			most[group] = max(most[group], size)
		}
	}
	for _, kind := range l.Kinds {
		l.groupOf = append(l.groupOf, kind.Group)
	}
	l.lattice = newLattice(l.groupOf[:l.Vertices], most)
	if l.Inner != nil {
		l.inner = New(l.Inner, constants.inner, l.vectors)
	}
	return around(l, l.inner)
}

func (l *graphLayer) Split(int, plan.Cutting) plan.Split { return Whole }

func (l *graphLayer) Outline(s plan.Split) ([]uint64, bool) { return nil, s == Whole }

// takesApart reports whether the layer needs the components of the structures that its source gives.
func (l *graphLayer) takesApart() bool { return l.Connected || l.Component != plan.One }

func (l *graphLayer) Cost() Cost {
	const lanes = 8 * VectorLanes // a call does one product a lane
	cost, points := Cost{Lanes: lanes, RootOrder: 1}, float64(len(l.vectors))
	pushes, arrays := 2.0, 4.0 // for each pair of vectors, and for each vector
	if l.inner != nil {
		cost = l.inner.Cost()
		cost.Products, cost.Setup = cost.Products+cost.Setup+l.constants.inner.Cost(), 0
	}
	if t := l.Trees; t != nil {
		for _, brood := range t.Broods {
			pushes += float64(len(brood.Splits))
		}
		arrays += float64(len(t.Branches) + len(t.Children) + len(t.Broods))
	}
	for _, end := range l.Ends {
		arrays += float64(len(end.Accepts))
	}
	if l.Forward != nil {
		pushes += 2
	}
	kinds, largest := float64(len(l.Kinds)), largestTotal(l.sizes)
	own := pushes*l.count(2) + points*(arrays*8+kinds*kinds*powCost(largest)*3) + float64(len(l.sizes))*(&lattice{groups: l.groupOf, most: l.most}).count(1)/points*kinds*kinds
	if own > cost.Products {
		cost.Lanes, cost.Wide = lanes, false
	}
	cost.Products, cost.Registers = cost.Products+own, cost.Registers+arrays*points+3*float64(largest)
	cost.Parts, cost.Ungrouped = 1, nil
	return cost
}

// A layerRun has the tables that all steps share.
type layerRun struct {
	*graphLayer
	*Env
	factorial, inverse plan.Vec
	reciprocal         plan.Vec // of each number, and 0 for 0
	term               plan.Vec
	ratios             []plan.Vec // for each kind of vertex
}

func (l *graphLayer) Run(env *Env, _ plan.Split, _ int, out plan.Vec) {
	r, largest := &layerRun{graphLayer: l, Env: env, term: env.Alloc(1)}, Total(l.most)
	defer env.Free(r.term)
	r.factorial, r.inverse = env.factorials(largest)
	r.reciprocal = env.Alloc(largest + 1)
	for i := 1; i <= largest; i++ {
		env.Mul(r.reciprocal.At(i), r.inverse.At(i), r.factorial.At(i-1))
	}
	for range l.Vertices {
		r.ratios = append(r.ratios, env.Alloc(1))
	}
	wanted := r.wanted()
	for i, sizes := range l.sizes {
		r.addUp(out.At(i), wanted, sizes)
	}
}

func (r *layerRun) newSeries() plan.Vec { return r.Alloc(len(r.vectors)) }

// unit returns the series of the empty structure alone.
func (r *layerRun) unit() plan.Vec {
	series := r.newSeries()
	r.SetInt(series, 1)
	return series
}

// wanted returns the series of the structures on the vertices.
func (r *layerRun) wanted() plan.Vec {
	var rooted plan.Vec // connected structures, with one vertex marked
	if r.Trees != nil {
		rooted = r.rootedTrees()
	} else {
		all := r.family()
		if !r.takesApart() {
			return all
		}
		rooted = r.logarithm(all)
	}
	weight := r.term
	r.Copy(weight, r.Weight(r.Component))
	if r.Forward != nil {
		r.Sub(weight, r.Weight(plan.Zero), weight)
	}
	for i, k := range r.vectors {
		r.Mul(rooted.At(i), rooted.At(i), weight)
		if r.Connected {
			r.Mul(rooted.At(i), rooted.At(i), r.reciprocal.At(Total(k)))
		}
	}
	if r.Connected {
		return rooted
	}
	return r.exponential(rooted)
}

// family returns a series whose components are wanted. For strong ones that is η, in which each of them weighs −1.
func (r *layerRun) family() plan.Vec {
	if r.Ends != nil {
		return r.acyclic()
	}
	if r.inner == nil {
		return r.unit()
	}
	all := r.newSeries()
	r.runInner(r.inner, Whole, 0, all)
	for i, k := range r.vectors {
		r.Mul(all.At(i), all.At(i), r.inverse.At(Total(k)))
	}
	if r.Forward == nil {
		return all
	}
	return r.divide(r.unit(), all, r.Forward)
}

// across returns, for each kind, the weight of the pairs between the vertices of k and one more of that kind, or nil if all are 1.
func (r *layerRun) across(k []int, pairs [][]plan.Weight) (ratios []plan.Vec) {
	for other, ratio := range r.ratios {
		r.Copy(ratio, r.Weight(plan.One))
		for kind, size := range k {
			if weight := pairs[kind][other]; weight != plan.One && size > 0 {
				r.MulPow(ratio, r.Weight(weight), uint64(size))
				ratios = r.ratios
			}
		}
	}
	return ratios
}

// divide replaces a series by the x for which it is Σ x[l] · pairs[l, k−l] · by[k−l]. The constant term of by is 1.
func (r *layerRun) divide(series, by plan.Vec, pairs [][]plan.Weight) plan.Vec {
	for i, k := range r.vectors {
		r.Sub(r.term, r.Weight(plan.Zero), series.At(i))
		r.push(r.Env, series, k, r.term, r.across(k, pairs), by)
	}
	return series
}

// logarithm splits off the component of a marked vertex.
func (r *layerRun) logarithm(all plan.Vec) plan.Vec {
	marked := r.newSeries()
	for i, k := range r.vectors {
		r.Copy(marked.At(i), all.At(i))
		r.MulInt(marked.At(i), Total(k))
	}
	return r.divide(marked, all, r.Apart)
}

// exponential is the inverse of logarithm.
func (r *layerRun) exponential(rooted plan.Vec) plan.Vec {
	all := r.unit()
	for i, k := range r.vectors {
		if i > 0 {
			r.Mul(all.At(i), all.At(i), r.reciprocal.At(Total(k)))
		}
		r.push(r.Env, all, k, all.At(i), r.across(k, r.Apart), rooted)
	}
	return all
}

// mulApart gives dst the weight, without arcs, of the pairs whose later kind is from or above.
func (r *layerRun) mulApart(dst plan.Vec, k []int, from int) {
	for kind := from; kind < len(k); kind++ {
		for other, weight := range r.Apart[kind][:kind+1] {
			pairs := uint64(k[kind]) * uint64(k[other])
			if other == kind {
				pairs = pairsOf(k[kind])
			}
			if weight != plan.One {
				r.Tick(8)
				r.MulPow(dst, r.Weight(weight), pairs)
			}
		}
	}
}

// addUp adds to dst the structures of some sizes of the groups, with the elements that are no vertices.
func (r *layerRun) addUp(dst, series plan.Vec, sizes []int) {
	var choose func(k, left []int)
	choose = func(k, left []int) {
		kind := len(k)
		if kind < len(r.Kinds) {
			group, least := r.groupOf[kind], 0
			whole := left[group]
			if !slices.Contains(r.groupOf[kind+1:], group) {
				least = whole
			}
			for size := least; size <= whole; size++ {
				left[group] = whole - size
				choose(append(k, size), left)
			}
			left[group] = whole
			return
		}
		if Total(left) > 0 {
			return
		}
		r.Tick(len(k))
		r.Mul(r.term, series.At(r.index(k)), r.factorial.At(Total(sizes)))
		r.mulApart(r.term, k, r.Vertices)
		for kind := r.Vertices; kind < len(k); kind++ {
			r.MulPow(r.term, r.Weight(r.Kinds[kind].Weight), uint64(k[kind]))
			r.Mul(r.term, r.term, r.inverse.At(k[kind]))
		}
		r.Add(dst, dst, r.term)
	}
	choose(nil, slices.Clone(sizes))
}
