package ground

import (
	"cmp"
	"slices"

	"github.com/c2gen/c2gen/ir"
)

// An addend adds coef to a sum if its formula is true.
type addend struct {
	formula ref
	coef    int64
}

func units(formulas ...ref) []addend {
	return mapped(formulas, func(f ref) addend { return addend{f, 1} })
}

func (c *circuit) iff(a, b ref) ref { return c.linear(congruent, units(a, b), 0, 2) }

// compare returns the formula "the sum of addends stands in rel to bound".
func (c *circuit) compare(addends []addend, rel ir.Rel, bound, modulus int64) ref {
	switch rel {
	case ir.Eq, ir.Ne:
		return c.linear(exactly, addends, bound, 0).notIf(rel == ir.Ne)
	case ir.Ge, ir.Lt:
		return c.linear(atLeast, addends, bound, 0).notIf(rel == ir.Lt)
	case ir.Gt, ir.Le:
		return c.linear(atLeast, addends, bound+1, 0).notIf(rel == ir.Le)
	}
	return c.linear(congruent, addends, bound, modulus)
}

// linear returns a simplified node whose op is atLeast, exactly or congruent. It
// overwrites addends.
func (c *circuit) linear(op operator, addends []addend, bound, modulus int64) ref {
	addends, offset := collect(addends)
	bound -= offset
	if op == congruent {
		bound = residue(bound, modulus)
		for i := range addends {
			addends[i].coef = residue(addends[i].coef, modulus)
		}
	}
	addends = slices.DeleteFunc(addends, func(a addend) bool { return a.coef == 0 })

	var least, most int64
	for _, a := range addends {
		least += min(a.coef, 0)
		most += max(a.coef, 0)
	}
	if op == congruent && most < modulus {
		op, modulus = exactly, 0
	}
	switch {
	case op == congruent:
	case op == atLeast && bound <= least:
		return top
	case bound < least || bound > most:
		return bottom
	case bound == least || bound == most:
		// Only one assignment reaches an end of the range.
		forced := func(a addend) ref { return a.formula.notIf((a.coef > 0) != (bound == most)) }
		return c.and(mapped(addends, forced)...)
	case len(addends) == 1 && op == exactly:
		return bottom
	case len(addends) == 1:
		return addends[0].formula.notIf(addends[0].coef < 0)
	}
	n := node{op: op, bound: bound, modulus: modulus, args: make([]ref, len(addends)), coefs: make([]int64, len(addends))}
	for i, a := range addends {
		n.args[i], n.coefs[i] = a.formula, a.coef
	}
	return c.intern(n)
}

// collect rewrites a sum as an offset plus addends whose formulas are distinct,
// sorted, not constant and not negated.
func collect(addends []addend) (collected []addend, offset int64) {
	for i, a := range addends {
		if a.formula.negated() {
			offset += a.coef
			addends[i] = addend{a.formula.not(), -a.coef}
		}
	}
	slices.SortFunc(addends, func(a, b addend) int { return cmp.Compare(a.formula, b.formula) })
	collected = addends[:0]
	for _, a := range addends {
		switch last := len(collected) - 1; {
		case a.formula == top:
			offset += a.coef
		case last >= 0 && collected[last].formula == a.formula:
			collected[last].coef += a.coef
		default:
			collected = append(collected, a)
		}
	}
	return collected, offset
}

func residue(x, modulus int64) int64 { return (x%modulus + modulus) % modulus }
