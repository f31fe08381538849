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

// A vocabulary gathers the predicates of a file.
type vocabulary struct {
	file       *syntax.File
	predicates []ir.Predicate
	index      map[string]int
	firstUses  map[string]firstUse
	declared   map[string]bool                      // named in a predicate line
	references map[*syntax.Statement][]*syntax.Node // names that must turn out to be predicates
}

func newVocabulary(file *syntax.File) *vocabulary {
	return &vocabulary{
		file:       file,
		index:      map[string]int{},
		firstUses:  map[string]firstUse{},
		declared:   map[string]bool{},
		references: map[*syntax.Statement][]*syntax.Node{},
	}
}

// use checks the arity of a predicate, and adds it to the vocabulary if asked.
func (v *vocabulary) use(name *syntax.Node, arity int, add bool) {
	if first, ok := v.firstUses[name.Text]; !ok {
		v.firstUses[name.Text] = firstUse{arity, name.Pos.Line}
	} else if first.arity != arity {
		syntax.Fail(v.file.Source, name.Pos, "%s has arity %d here, but arity %d at line %d", name.Text, arity, first.arity, first.line)
	}
	if _, known := v.index[name.Text]; add && !known {
		v.index[name.Text] = len(v.predicates)
		v.predicates = append(v.predicates, ir.Predicate{
			Name: name.Text, Arity: arity, True: big.NewRat(1, 1), False: big.NewRat(1, 1), Pos: name.Pos,
		})
	}
}

func (v *vocabulary) lookUp(name *syntax.Node) *ir.Predicate {
	i, ok := v.index[name.Text]
	if !ok {
		syntax.Fail(v.file.Source, name.Pos, "unknown predicate %s: no sentence or soft rule has an atom of it%s",
			name.Text, Suggest(name.Text, maps.Keys(v.index)))
	}
	return &v.predicates[i]
}

// checkCase refuses Smokes(x) beside smokes(x), unless both are declared: as
// a slip, it would change the value without a sign.
func (v *vocabulary) checkCase() {
	seen := map[signature]ir.Predicate{}
	for _, p := range v.predicates {
		key := signature{syntax.Fold(p.Name), p.Arity}
		twin, ok := seen[key]
		if ok && (!v.declared[p.Name] || !v.declared[twin.Name]) {
			remedy := fmt.Sprintf(`add the line "predicate %s/%d, %s/%[2]d"`, twin.Name, p.Arity, p.Name)
			if v.file.Foreign {
				remedy = fmt.Sprintf(`give each a weight line after the domain, such as "1 1 %s"`, p.Name)
			}
			syntax.Fail(v.file.Source, p.Pos, "%s and %s (line %d) differ only in letter case; spell them alike or, if they are two predicates, %s",
				p.Name, twin.Name, twin.Pos.Line, remedy)
		}
		seen[key] = p
	}
}
