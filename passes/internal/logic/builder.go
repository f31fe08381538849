package logic

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
)

const (
	mostNodes = 4_000_000
	mostKids  = 100_000_000
)

// A Builder makes and shares the nodes of one compilation.
type Builder struct {
	True, False *Node
	Pos         ir.Pos // given to new nodes

	nodes    map[string]*Node
	kids     int
	key      []byte
	preds    int
	invented map[string]int
	named    map[namedKey]*Pred
	counters map[string]*Counter

	satisfiable map[*Node]bool
}

type namedKey struct {
	role string
	node *Node
}

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder {
	b := &Builder{nodes: map[string]*Node{}, invented: map[string]int{}, named: map[namedKey]*Pred{}, counters: map[string]*Counter{}}
	b.satisfiable = map[*Node]bool{}
	b.True = b.share(Node{Op: OpTrue})
	b.False = b.Not(b.True)
	return b
}

// NewPred returns a predicate whose atoms weigh 1 either way.
func (b *Builder) NewPred(name string, arity int) *Pred {
	b.preds++
	return &Pred{ID: b.preds, Name: name, Arity: arity, True: poly.One, False: poly.One}
}

// Invent returns a new predicate, with a name that no user can write.
func (b *Builder) Invent(role string, arity int) *Pred {
	b.invented[role]++
	return b.NewPred(fmt.Sprintf("%s'%d", role, b.invented[role]), arity)
}

// Name returns the one invented predicate that plays a role for a formula.
func (b *Builder) Name(role string, n *Node, arity int) *Pred {
	key := namedKey{role, n}
	if b.named[key] == nil {
		b.named[key] = b.Invent(role, arity)
	}
	return b.named[key]
}

func (b *Builder) share(n Node) *Node {
	key := append(b.key[:0], byte(n.Op))
	add := func(numbers ...int) {
		for _, x := range numbers {
			key = binary.AppendVarint(key, int64(x))
		}
	}
	switch n.Op {
	case OpAtom:
		add(n.Pred.ID)
	case OpStep:
		key = fmt.Append(key, n.Step)
	case OpLink:
		add(n.Link)
	case OpCount:
		add(int(n.Condition.Rel), n.Condition.K, n.Condition.Modulus)
	case OpTest:
		key = fmt.Append(key, n.Test.Statistic.Key(), n.Test.Rel, " ", n.Test.Right, " ", n.Test.Modulus)
	}
	for _, v := range n.Vars {
		add(int(v))
		n.Free |= v
	}
	for _, s := range n.Sorts {
		add(s.ID)
	}
	for _, kid := range n.Kids {
		add(kid.ID)
		n.Free |= kid.Free
		n.Quantified = n.Quantified || kid.Quantified
		n.HasGlobal = n.HasGlobal || kid.HasGlobal
	}
	b.key = key
	if known := b.nodes[string(key)]; known != nil {
		return known
	}
	switch n.Op {
	case OpCount:
		n.Free, n.Quantified = n.Free&^n.Vars[0], true
	case OpAt:
		n.Free = 0
	}
	b.kids += len(n.Kids)
	limit.Check("the number of subformulas", len(b.nodes), mostNodes)
	limit.Check("the total length of the subformulas", b.kids, mostKids)
	shared := n
	shared.ID, shared.Pos, shared.HasGlobal = len(b.nodes), b.Pos, n.HasGlobal || n.IsGlobal()
	b.nodes[string(key)] = &shared
	return &shared
}

// Bool returns True or False.
func (b *Builder) Bool(value bool) *Node { return b.Signed(b.True, value) }

// Signed returns n, or its negation.
func (b *Builder) Signed(n *Node, positive bool) *Node {
	if positive {
		return n
	}
	return b.Not(n)
}

// Atom returns p(vars...).
func (b *Builder) Atom(p *Pred, vars ...Var) *Node {
	return b.share(Node{Op: OpAtom, Pred: p, Vars: vars})
}

// Loop returns p(x, …, x).
func (b *Builder) Loop(p *Pred) *Node { return b.Atom(p, slices.Repeat([]Var{X}, p.Arity)...) }

// Member says that v is in a sort.
func (b *Builder) Member(s *Sort, v Var) *Node {
	return b.share(Node{Op: OpMember, Sorts: []*Sort{s}, Vars: []Var{v}})
}

// Same returns u = v.
func (b *Builder) Same(u, v Var) *Node {
	if u == v {
		return b.True
	}
	return b.share(Node{Op: OpSame, Vars: []Var{X, Y}})
}

// Before returns u < v.
func (b *Builder) Before(u, v Var) *Node {
	if u == v {
		return b.False
	}
	return b.share(Node{Op: OpBefore, Vars: []Var{u, v}})
}

// Step says that v is another element than u, and a positive step after it.
func (b *Builder) Step(step plan.Step, u, v Var) *Node {
	if u == v {
		return b.False
	}
	return b.share(Node{Op: OpStep, Step: step, Vars: []Var{u, v}})
}

// Link says that u and v are two constants with a kind of facts between them, and u the first.
func (b *Builder) Link(kind int, u, v Var) *Node {
	if u == v {
		return b.False
	}
	return b.share(Node{Op: OpLink, Link: kind, Vars: []Var{u, v}})
}

// Not returns ~n.
func (b *Builder) Not(n *Node) *Node {
	if n.Op == OpNot {
		return n.Kids[0]
	}
	if n.negation == nil {
		n.negation = b.share(Node{Op: OpNot, Kids: []*Node{n}})
	}
	return n.negation
}

// ByID orders nodes by age.
func ByID(a, b *Node) int { return cmp.Compare(a.ID, b.ID) }

// Among reports whether n is one of nodes, which are ordered ByID.
func Among(nodes []*Node, n *Node) bool {
	_, found := slices.BinarySearchFunc(nodes, n, ByID)
	return found
}

// And returns the conjunction of nodes.
func (b *Builder) And(nodes ...*Node) *Node {
	if slices.Contains(nodes, b.False) {
		return b.False
	}
	kids := make([]*Node, 0, len(nodes))
	for _, n := range nodes {
		kids = append(kids, n.Conjuncts()...)
	}
	slices.SortFunc(kids, ByID)
	kids = slices.Compact(kids)
	for _, kid := range kids {
		if kid.Op == OpNot && Among(kids, kid.Kids[0]) {
			return b.False
		}
	}
	switch len(kids) {
	case 0:
		return b.True
	case 1:
		return kids[0]
	}
	return b.share(Node{Op: OpAnd, Kids: kids})
}

// Or returns the disjunction of nodes.
func (b *Builder) Or(nodes ...*Node) *Node { return b.Not(b.And(Map(nodes, b.Not)...)) }

// Implies returns p -> q.
func (b *Builder) Implies(p, q *Node) *Node { return b.Not(b.And(p, b.Not(q))) }

// Choose returns yes where the condition holds, and no elsewhere.
func (b *Builder) Choose(condition, yes, no *Node) *Node {
	return b.Or(b.And(condition, yes), b.And(b.Not(condition), no))
}

// Iff returns p <-> q.
func (b *Builder) Iff(p, q *Node) *Node {
	p, pSign := p.Literal()
	q, qSign := q.Literal()
	if p.ID > q.ID {
		p, q = q, p
	}
	switch p {
	case q:
		return b.Bool(pSign == qSign)
	case b.True:
		return b.Signed(q, pSign == qSign)
	}
	return b.Signed(b.share(Node{Op: OpIff, Kids: []*Node{p, q}}), pSign == qSign)
}

// OneOf says that exactly one of nodes holds.
func (b *Builder) OneOf(nodes ...*Node) *Node {
	kids := slices.DeleteFunc(slices.Clone(nodes), func(n *Node) bool { return n == b.False })
	slices.SortFunc(kids, ByID)
	switch {
	case len(kids) <= 1:
		return b.Or(kids...)
	case kids[0] == b.True:
		return b.And(Map(kids[1:], b.Not)...)
	}
	return b.share(Node{Op: OpOneOf, Kids: kids})
}

// Count says that the number of v with body meets a condition.
func (b *Builder) Count(v Var, c Condition, body *Node) *Node {
	switch {
	case c.Rel == plan.Congruent && c.Modulus == 1:
		return b.True
	case c.Rel == plan.AtMost && c.K == 0:
		c = None
	}
	switch {
	case body.Free&v == 0 && body.Free != 0 && c == None:
		return b.Not(body) // a free variable shows that n > 0
	case body.Free&v == 0:
		return b.Choose(body, b.DomainSize(c), b.Bool(c.Accepts(0)))
	case body.Free == Y:
		v, body = X, b.Swap(body)
	}
	return b.share(Node{Op: OpCount, Vars: []Var{v}, Condition: c, Kids: []*Node{body}})
}

// Forall returns the universal closure of body.
func (b *Builder) Forall(body *Node) *Node {
	for _, v := range []Var{Y, X} {
		if body.Free&v != 0 {
			body = b.Count(v, None, b.Not(body))
		}
	}
	return body
}

// DomainSize says that n meets a condition.
func (b *Builder) DomainSize(c Condition) *Node { return b.Size(poly.Of(poly.N), c) }

// Size says that a polynomial in the sizes of domains meets a condition.
func (b *Builder) Size(size poly.Poly, c Condition) *Node {
	return b.Test(c.test(nil, poly.Int(c.K).Sub(size)))
}

// PredSize says that the size of a predicate meets a condition.
func (b *Builder) PredSize(p *Pred, c Condition) *Node {
	return b.Test(c.test(Statistic{{1, p}}, poly.Int(c.K)))
}

func (c Condition) test(s Statistic, right poly.Poly) Test {
	return Test{s, c.Rel, right, big.NewRat(int64(c.Modulus), 1)}
}

// Test returns a cardinality atom.
func (b *Builder) Test(t Test) *Node {
	if right, ok := t.Right.Constant(); ok && len(t.Statistic) == 0 {
		return b.Bool(t.Rel.Holds(new(big.Rat).Neg(right), t.Modulus))
	}
	return b.share(Node{Op: OpTest, Test: &t})
}

// At says that body holds of named elements: the first as x, the second as y.
func (b *Builder) At(sorts []*Sort, body *Node) *Node {
	body, positive := body.Literal()
	switch body.Free {
	case 0:
		return b.Signed(body, positive)
	case X:
		sorts = sorts[:1]
	case Y:
		sorts, body = sorts[1:], b.Swap(body)
	}
	return b.Signed(b.share(Node{Op: OpAt, Sorts: sorts, Kids: []*Node{body}}), positive)
}

// Key identifies a statistic.
func (s Statistic) Key() string {
	var key []byte
	for _, m := range s {
		key = fmt.Appendf(key, "%d*%d,", m.Coef, m.Pred.ID)
	}
	return string(key) + ";"
}
