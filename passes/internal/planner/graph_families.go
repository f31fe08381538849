package planner

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

const mostGraphTerms = 1 << 18

// planEnds takes off sinks if arcs feed their heads alone, and else sources.
func (p *graphPlanner) planEnds(cells []int) {
	part, terms := inward, 0
	if feeds(p.Table, inward, "v") {
		part = outward
	}
	vertices := p.firsts[:p.graph.Vertices]
	for kind, first := range vertices {
		var weight poly.Poly
		for _, cell := range cells {
			if p.kindOf[cell] == kind {
				weight = weight.Add(unmarked(p.Cells[cell].Weight))
			}
		}
		box := divisorsOf(table.Box(weight))
		end := plan.End{Accepts: make([]plan.Weight, len(box))}
		for _, piece := range weight.Collect("u") {
			end.Accepts[slices.Index(box, piece.Mono)] = p.weight(piece.Coef)
		}
		for _, other := range vertices {
			factor := make([][]plan.Multiple, len(box))
			for _, piece := range part(p.Pair(first, other)).Collect("u") {
				for term, fed := range box {
					if piece.Mono.Divides(fed) {
						factor[term] = append(factor[term], plan.Multiple{Index: slices.Index(box, fed.Times(piece.Mono, -1)), Weight: p.weight(piece.Coef)})
					}
				}
				terms += len(box)
				limit.Check("the number of terms in the recurrence of acyclic graphs", terms, mostGraphTerms)
			}
			end.Factors = append(end.Factors, factor)
		}
		p.graph.Ends = append(p.graph.Ends, end)
	}
}

// A fedCell is a cell with what some of its edges feed it.
type fedCell struct {
	cell int
	fed  poly.Monomial
}

func (p *graphPlanner) planTrees(cells []int) {
	t, terms := &plan.Trees{}, 0
	broods, branches := table.Numbering[fedCell]{}, table.Numbering[fedCell]{}
	for _, cell := range cells {
		for _, fed := range divisorsOf(table.Box(p.Cells[cell].Weight)) {
			broods.Of(fedCell{cell, fed})
			t.Broods = append(t.Broods, plan.Brood{Idle: fed == ""})
		}
	}
	branchOf := func(of fedCell) int {
		index, isNew := branches.Of(of)
		if isNew {
			branch := plan.Branch{Kind: p.kindOf[of.cell]}
			for _, piece := range unmarked(p.Cells[of.cell].Weight).Collect("u") {
				if of.fed.Divides(piece.Mono) {
					brood := broods[fedCell{of.cell, piece.Mono.Times(of.fed, -1)}]
					branch.Broods = append(branch.Broods, plan.Multiple{Index: brood, Weight: p.weight(piece.Coef)})
				}
			}
			t.Branches = append(t.Branches, branch)
		}
		return index
	}
	for _, parent := range cells {
		t.Roots = append(t.Roots, branchOf(fedCell{cell: parent}))
		box := divisorsOf(table.Box(p.Cells[parent].Weight))
		children := make([][]plan.Multiple, len(box))
		for _, child := range cells {
			weight := p.Pair(parent, child)
			for _, piece := range unmarked(weight.Sub(apart(weight))).Collect("uv") {
				up, down := piece.Mono.Split("u")
				if at := slices.Index(box, up); at >= 0 {
					ratio := p.weight(p.divide(piece.Coef, apart(weight)))
					children[at] = append(children[at], plan.Multiple{Index: branchOf(fedCell{child, down.Rename("v", "u")}), Weight: ratio})
				}
			}
		}
		for at, multiples := range children {
			if multiples == nil {
				continue
			}
			for _, fed := range box {
				if brood := &t.Broods[broods[fedCell{parent, fed}]]; box[at].Divides(fed) {
					brood.Splits = append(brood.Splits, [2]int{len(t.Children), broods[fedCell{parent, fed.Times(box[at], -1)}]})
				}
			}
			t.Children, terms = append(t.Children, multiples), terms+len(box)+len(multiples)
			limit.Check("the number of terms in the series of trees", terms, mostGraphTerms)
		}
	}
	p.graph.Trees = t
}
