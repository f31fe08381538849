package tabulate

import (
	"maps"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// findSorts leaves each sort the elements that no sort within it has.
func (t *Tabulator) findSorts() {
	var mentioned []*logic.Sort
	own := map[*logic.Sort]int{}
	logic.Walk(func(n *logic.Node) {
		if n.Op == logic.OpMember && own[n.Sorts[0]] == 0 {
			mentioned, own[n.Sorts[0]] = append(mentioned, n.Sorts[0]), n.Sorts[0].Size
			limit.Check("the number of constants that differ", len(mentioned), table.MostCells)
		}
	}, t.sentence.Clauses...)
	for _, s := range mentioned {
		for outer := s.Within; outer != nil; outer = outer.Within {
			if _, ok := own[outer]; ok {
				own[outer] -= s.Size
				break
			}
		}
	}
	for _, s := range mentioned {
		if own[s] > 0 {
			t.sorts, t.sizes = append(t.sorts, s), append(t.sizes, own[s])
		}
	}
}

// SortOf returns the table's sort that has the elements of s, within which no other may lie.
func (t *Tabulator) SortOf(s *logic.Sort) int {
	for ; s != nil; s = s.Within {
		if i := slices.Index(t.sorts, s); i >= 0 {
			return i
		}
	}
	return len(t.sorts)
}

// Domains numbers the table's sorts so that two share a number where no domain tells them apart.
func (t *Tabulator) Domains() (domains []int) {
	numbers := table.Numbering[int]{}
	for _, s := range append(slices.Clone(t.sorts), nil) {
		if s != nil && s.Open == nil {
			s = s.Within
		}
		domain, _ := numbers.Of(t.SortOf(s))
		domains = append(domains, domain)
	}
	return domains
}

// indexSorts lets cellFormula pass over the evidence on other sorts.
func (t *Tabulator) indexSorts() {
	t.reading, t.unnamed = map[*logic.Sort][]int{}, map[int]*logic.Node{}
	for i, clause := range t.unary {
		if len(t.sorts) > 0 {
			logic.Walk(func(n *logic.Node) {
				if n.Op == logic.OpMember {
					t.reading[n.Sorts[0]] = append(t.reading[n.Sorts[0]], i)
				}
			}, clause)
			clause = t.within(nil, clause)
		}
		if clause != t.b.True {
			t.unnamed[i] = clause
		}
	}
}

// within returns what a clause asks of an element of a sort, or of none.
func (t *Tabulator) within(sort *logic.Sort, clause *logic.Node) *logic.Node {
	return t.b.Rewrite(clause, func(n *logic.Node) *logic.Node {
		if n.Op == logic.OpMember {
			return t.b.Bool(sort.IsIn(n.Sorts[0]))
		}
		return nil
	})
}

// cellFormula returns the clauses at y = x for an element of a sort, and the atoms that say it is in there.
func (t *Tabulator) cellFormula(sort int) (*logic.Node, map[*logic.Node]bool) {
	clauses, member := maps.Clone(t.unnamed), map[*logic.Node]bool{}
	if sort < len(t.sorts) {
		for s := t.sorts[sort]; s != nil; s = s.Within {
			member[t.b.Member(s, logic.X)] = true
			for _, i := range t.reading[s] {
				clauses[i] = t.within(t.sorts[sort], t.unary[i])
			}
		}
	}
	return t.b.And(slices.Collect(maps.Values(clauses))...), member
}
