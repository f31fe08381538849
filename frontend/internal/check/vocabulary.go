package check

import (
	"fmt"
	"maps"
	"math/big"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

type signature struct {
	name  string
	arity int
}

type firstUse struct{ arity, line int }

// use checks the arity of a predicate, and adds it to the vocabulary if asked.
func (c *checker) use(name *syntax.Node, arity int, add bool) {
	if first, ok := c.firstUses[name.Text]; !ok {
		c.firstUses[name.Text] = firstUse{arity, name.Pos.Line}
	} else if first.arity != arity {
		c.fail(name.Pos, "%s has arity %d here, but arity %d at line %d", name.Text, arity, first.arity, first.line)
	}
	if _, known := c.index[name.Text]; add && !known {
		c.index[name.Text] = len(c.theory.Predicates)
		c.theory.Predicates = append(c.theory.Predicates, ir.Predicate{
			Name: name.Text, Arity: arity, True: big.NewRat(1, 1), False: big.NewRat(1, 1), Pos: name.Pos,
		})
	}
}

func (c *checker) lookUp(name *syntax.Node) *ir.Predicate {
	i, ok := c.index[name.Text]
	if !ok {
		c.fail(name.Pos, "unknown predicate %s: no sentence or soft rule has an atom of it%s",
			name.Text, Suggest(name.Text, maps.Keys(c.index)))
	}
	return &c.theory.Predicates[i]
}

// checkCase refuses Smokes(x) beside smokes(x), unless both are declared: as
// a slip, it would change the value without a sign.
func (c *checker) checkCase(foreign bool) {
	seen := map[signature]ir.Predicate{}
	for _, p := range c.theory.Predicates {
		key := signature{syntax.Fold(p.Name), p.Arity}
		twin, ok := seen[key]
		if ok && (!c.declared[p.Name] || !c.declared[twin.Name]) {
			remedy := fmt.Sprintf(`add the line "predicate %s/%d, %s/%[2]d"`, twin.Name, p.Arity, p.Name)
			if foreign {
				remedy = fmt.Sprintf(`give each a weight line after the domain, such as "1 1 %s"`, p.Name)
			}
			c.fail(p.Pos, "%s and %s (line %d) differ only in letter case; spell them alike or, if they are two predicates, %s",
				p.Name, twin.Name, twin.Pos.Line, remedy)
		}
		seen[key] = p
	}
}
