package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// combine sets dst to a sum of multiples of some registers.
func (r *layerRun) combine(dst plan.Vec, multiples []plan.Multiple, register func(index int) plan.Vec) {
	r.Tick(len(multiples))
	r.Clear(dst, 1)
	for _, m := range multiples {
		r.MulAdd(dst, register(m.Index), r.Weight(m.Weight), dst)
	}
}

// acyclic counts by inclusion and exclusion over the sets of ends.
func (r *layerRun) acyclic() plan.Vec {
	all, arcless := r.unit(), r.newSeries()
	for i, k := range r.vectors {
		r.SetInt(arcless.At(i), int64(2*(Total(k)%2)-1))
		r.mulApart(arcless.At(i), k, 0)
		for _, size := range k {
			r.Mul(arcless.At(i), arcless.At(i), r.inverse.At(size))
		}
	}
	var fed []plan.Vec // for each kind, its polynomial at each vector
	for _, end := range r.Ends {
		fed = append(fed, r.Alloc(len(r.vectors)*len(end.Accepts)))
		r.SetInt(fed[len(fed)-1], 1)
	}
	for i, k := range r.vectors {
		latest := slices.IndexFunc(k, func(size int) bool { return size > 0 })
		previous := 0
		if i > 0 {
			previous = r.before(k, latest)
		}
		for kind, end := range r.Ends {
			terms := fed[kind].At(i * len(end.Accepts))
			for term := 0; i > 0 && term < len(end.Accepts); term++ {
				r.combine(terms.At(term), end.Factors[latest][term], fed[kind].At(previous*len(end.Accepts)).At)
			}
			r.Clear(r.ratios[kind], 1)
			for term, weight := range end.Accepts {
				r.MulAdd(r.ratios[kind], terms.At(term), r.Weight(weight), r.ratios[kind])
			}
		}
		r.push(r.Env, all, k, all.At(i), r.ratios, arcless)
	}
	return all
}

// rootedTrees solves the system of the trees, one vector at a time. A child's series has one of its vertices marked.
func (r *layerRun) rootedTrees() plan.Vec {
	t, size := r.Trees, len(r.vectors)
	rooted := r.newSeries()
	branches, children, broods := r.Alloc(len(t.Branches)+1), r.Alloc(len(t.Children)*size+1), r.Alloc(len(t.Broods)*size)
	defer r.Free(branches)
	for b, brood := range t.Broods {
		if brood.Idle {
			r.SetInt(broods.At(b*size), 1)
		}
	}
	for i := 1; i < size; i++ {
		k := r.vectors[i]
		for b, branch := range t.Branches {
			r.Clear(branches.At(b), 1)
			if k[branch.Kind] > 0 {
				under := r.before(k, branch.Kind)
				r.combine(branches.At(b), branch.Broods, func(brood int) plan.Vec { return broods.At(brood*size + under) })
			}
		}
		for c, multiples := range t.Children {
			r.combine(children.At(c*size+i), multiples, branches.At)
			r.MulInt(children.At(c*size+i), Total(k))
		}
		for b, brood := range t.Broods {
			r.Clear(r.term, 1)
			for _, split := range brood.Splits {
				r.convolve(r.Env, r.term, children.At(split[0]*size), broods.At(split[1]*size), k)
			}
			r.Mul(broods.At(b*size+i), r.term, r.reciprocal.At(Total(k)))
		}
		for _, root := range t.Roots {
			r.Add(rooted.At(i), rooted.At(i), branches.At(root))
		}
		r.mulApart(rooted.At(i), k, 0)
	}
	return rooted
}
