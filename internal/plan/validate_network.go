package plan

import (
	"slices"
	"strings"
)

func (p *Program) validateEvidence() {
	last := max(len(p.Domains), 1) - 1
	within("a domain", 0, last, p.Ordered)
	hasLength("the spelt constants", min(len(p.Spelt), 1)*(last+1), p.Spelt)
	within("a number of constants", 0, p.Constants, p.Spelt...)
	for _, d := range p.Domains {
		const most = 1000 * MostElements
		if d.Divisor < 1 || max(d.Divisor, d.Base, -d.Base, d.Slope, -d.Slope) > most || d.Named < 0 {
			panic("the size of a domain is out of range")
		}
	}
	for _, m := range p.Marginals {
		within("an arity", 0, Copies, len(m.Domains))
		within("a domain", 0, last, m.Domains...)
	}
	e := p.Evidence
	if e == nil {
		hasLength("the marginals", 0, p.Marginals)
		return
	}
	hasLength("the constants", p.Constants, e.Classes)
	hasLength("the profiles", len(e.Homes), e.Profiles)
	hasLength("the links", len(e.Links)/3*3, e.Links)
	within("a class", SpeltIn(last), len(e.Homes)-1, e.Classes...)
	for rest := e.Fixed; len(rest) > 0; rest = rest[1+rest[0]:] {
		within("the length of a key", 1, len(rest)-1, rest[0])
	}
	within("a domain", 0, last, e.Homes...)
	if p.Marginals != nil {
		within("the number of names", p.Constants, p.Constants, strings.Count(e.Names, "\n"))
	}
	for link := range slices.Chunk(e.Links, 3) {
		indexes("a class", e.Homes, link[:2]...)
	}
}

func (v validator) network(p *Program, m *Method) {
	n, domains := m.Network, max(len(p.Domains), 1)
	if p.Evidence == nil || n.Inner == nil || n.Inner.Cells == nil && n.Inner.Residual == nil && n.Inner.Moments == nil {
		panic("a network lacks its evidence or its inner kernel")
	}
	v.method(p, n.Inner, 0)
	within("the number of looks", 0, len(n.Inner.Groups), len(n.Looks))
	for _, look := range n.Looks {
		indexes("a sort", n.Sorts, slices.Concat(look.Feeders...)...)
	}
	within("a profile", 0, len(n.SortOf)-domains-1, p.Evidence.Profiles...)
	within("the number of profiles", domains, mostCount, len(n.SortOf))
	indexes("a sort", n.Sorts, n.SortOf...)
	for _, w := range n.Watched {
		within("an arity", 1, 2, len(w.Domains))
		within("a domain", 0, domains-1, w.Domains...)
	}
	for _, s := range n.Sorts {
		indexes("a domain", n.Sorts, s.Domain)
		within("a group", NoGroup, len(n.Inner.Groups)-1, s.Group)
		for _, scales := range s.Scales {
			within("the number of scales", 0, len(n.Sorts), len(scales))
			m.hasWeights(scales...)
		}
		for _, state := range s.States {
			indexes("a cell", s.Scales, state.Cell)
			hasLength("the feeds", len(s.States[0].Fed), state.Fed)
		}
		for _, e := range s.Endings {
			indexes("a state", s.States, e.State)
			indexes("a look", n.Looks, e.Look)
			m.hasEntry(e.Entry)
		}
	}
	m.validateBonds(p.Evidence)
}

func (m *Method) validateBonds(e *Evidence) {
	n, bonds := m.Network, map[[3]int]bool{}
	for _, bond := range n.Bonds {
		bonds[[3]int{bond.Kind, bond.Sorts[0], bond.Sorts[1]}] = true
		indexes("a sort", n.Sorts, bond.Sorts[:]...)
		for end, sort := range bond.Sorts {
			for _, ratio := range bond.Ratios {
				indexes("a state", n.Sorts[sort].States, ratio.States[end])
				m.hasEntry(ratio.Entry)
			}
			hasLength("a half of a bond", min(len(bond.Halves[0]), 1)*len(n.Sorts[sort].Scales), bond.Halves[end])
			m.hasWeights(bond.Halves[end]...)
		}
	}
	for link := range slices.Chunk(e.Links, 3) {
		if !bonds[[3]int{link[2], n.SortOf[e.Profiles[link[0]]], n.SortOf[e.Profiles[link[1]]]}] {
			panic("a link has no bond")
		}
	}
}

func (m *Method) hasEntry(e Entry) {
	m.hasWeights(e.Weight)
	hasLength("the parts of a weight", len(e.Holding)/3*3, e.Holding)
	for holding := range slices.Chunk(e.Holding, 3) {
		indexes("a watched predicate", m.Network.Watched, holding[0])
		within("a direction", 0, 1, holding[1])
		m.hasWeights(holding[2])
	}
}
