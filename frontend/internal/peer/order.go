package peer

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
)

var orderName = regexp.MustCompile(`^(LEQ|CIRCULAR_PRED|PRED[0-9]*)$`)

// isMeasured reports whether a weight or a constraint needs name as a predicate.
func (r *reader) isMeasured(name string) bool { return r.weighted[name] || r.counted[name] }

// translateOrder replaces the atoms of order predicates by order atoms. One
// that is measured stays, and gets a definition. It returns the new statements.
func (r *reader) translateOrder() (statements []*syntax.Statement) {
	defined := map[string]bool{}
	for _, atom := range r.atoms {
		if !orderName.MatchString(atom.Text) {
			continue
		}
		if len(atom.Args) != 2 {
			r.Fail(atom.Pos, "%s speaks of the linear order and takes 2 arguments, but has %d here", atom.Text, len(atom.Args))
		}
		if statements == nil {
			statements = append(statements, &syntax.Statement{Form: syntax.OrderAll})
		}
		if !r.isMeasured(atom.Text) {
			*atom = *r.orderAtom(atom)
		} else if !defined[atom.Text] {
			defined[atom.Text] = true
			statements = append(statements, &syntax.Statement{Formula: r.definition(atom)})
		}
	}
	return statements
}

func (r *reader) orderAtom(atom *syntax.Node) *syntax.Node {
	x, y, pos := atom.Args[0], atom.Args[1], atom.Pos
	if atom.Text == "LEQ" {
		return r.Node(syntax.Compare, pos, "<=", x, y)
	}
	name, cyclic := strings.CutPrefix(atom.Text, "CIRCULAR_")
	offset := r.Node(syntax.Number, pos, cmp.Or(strings.TrimPrefix(name, "PRED"), "1"))
	args := []*syntax.Node{y, r.Node(syntax.Sum, pos, "", x, offset)}
	if cyclic {
		args = append(args, r.Node(syntax.N, pos, "n"))
	}
	return r.Node(syntax.Compare, pos, "=", args...)
}

func (r *reader) definition(use *syntax.Node) *syntax.Node {
	pos := use.Pos
	x, y := r.Node(syntax.Name, pos, "X"), r.Node(syntax.Name, pos, "Y")
	atom := r.Node(syntax.Atom, pos, use.Text, x, y)
	equivalence := r.Node(syntax.Iff, pos, "", atom, r.orderAtom(atom))
	return r.Node(syntax.Forall, pos, "", x, r.Node(syntax.Forall, pos, "", y, equivalence))
}

// warnOfForks points out the first use of each name to which forks of WFOMC give a meaning.
func (r *reader) warnOfForks(file *syntax.File) {
	instead := map[string]string{
		"SUC":   "the successor in the linear order, write PRED(X,Y)",
		"FIRST": `the first element, add \forall X: (FIRST(X) <-> \forall Y: (LEQ(X,Y)))`,
		"LAST":  `the last element, add \forall X: (LAST(X) <-> \forall Y: (LEQ(Y,X)))`,
	}
	for _, atom := range r.atoms {
		if advice, ok := instead[atom.Text]; ok {
			file.Warn(atom.Pos, "%s is an ordinary predicate here, though forks of WFOMC give it a meaning; for %s", atom.Text, advice)
			delete(instead, atom.Text)
		}
	}
}
