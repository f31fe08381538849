package lower

import (
	"slices"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/evidence"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// withoutMarks returns the theory whose sentences are the rules and the direct facts.
func withoutMarks(base *evidence.Base) *ir.Theory {
	t := *base.Theory
	t.Sentences = slices.Clip(base.Rules)
	for _, fact := range base.Direct {
		if !fact.Unknown {
			t.Sentences = append(t.Sentences, facts.Literal(&t, fact))
		}
	}
	return &t
}

// declareProfiles gives each a sort, which is also that of its constant if it has just one.
func (tr *translator) declareProfiles() {
	const mostKinds = 256
	p := tr.problem
	tr.b.Pos = ir.Pos{}
	limit.Check("the number of constants that differ in their facts, links apart,", len(tr.base.Profiles), table.MostCells)
	limit.Check("the number of different sets of facts between two constants", len(tr.base.Kinds), mostKinds)
	for _, profile := range tr.base.Profiles {
		first := profile.Members[0]
		sort := tr.subsort("like'"+facts.Label(tr.theory, first), len(profile.Members), tr.domainSort(profile.Domain))
		if sort.Size == 1 {
			sort.Name, tr.sorts[tr.theory.Constants[first]] = facts.Label(tr.theory, first), sort
		}
		p.Profiles = append(p.Profiles, sort)
	}
	p.Profiles = append(append(p.Profiles, tr.domains...), nil)
}

// A holder is some elements, or pairs, that have a mark.
type holder struct {
	evidence.Mark
	where *logic.Node // says that x, or x and y, are those
}

// evidence returns the sentences that the marks and the closed predicates make.
func (tr *translator) evidence() (sentences []*logic.Node) {
	b := tr.b
	b.Pos = ir.Pos{}
	var holders []holder
	for i, profile := range tr.base.Profiles {
		for _, mark := range profile.Marks {
			holders = append(holders, holder{mark, b.Member(tr.problem.Profiles[i], logic.X)})
		}
	}
	for kind, marks := range tr.base.Kinds {
		for _, mark := range marks {
			holders = append(holders, holder{mark, b.Link(kind, logic.X, logic.Y)})
		}
	}
	for _, h := range holders {
		if !h.Unknown {
			atom, where := tr.marked(h)
			sentences = append(sentences, b.Forall(b.Implies(where, b.Signed(atom, h.Holds))))
		}
	}
	for _, name := range tr.theory.Closed {
		allows := func(h holder) bool { return h.Pred == name && (h.Holds || h.Unknown) }
		sentences = append(sentences, tr.closing(tr.preds[name], slices.DeleteFunc(slices.Clone(holders), func(h holder) bool { return !allows(h) }))...)
	}
	return sentences
}

// marked returns the atom of a mark, and where it is meant. One that the rules read is the same formula as there, and so about x alone.
func (tr *translator) marked(h holder) (atom, where *logic.Node) {
	if read := (evidence.Mark{Pred: h.Pred, Args: h.Args}); slices.Contains(tr.base.Read, read) {
		return tr.read(read), h.where
	}
	vars, where := tr.placed(h)
	return tr.b.Atom(tr.preds[h.Pred], vars...), where
}

func (tr *translator) read(m evidence.Mark) *logic.Node {
	terms := logic.Map(m.Args[:], func(arg int) ir.Term {
		if arg == evidence.Self {
			return ir.Term{}
		}
		return ir.Term{Name: tr.theory.Constants[arg], Constant: true}
	})
	return tr.relation(&ir.Formula{Op: ir.Atom, Pred: m.Pred}, terms, scope{{}: logic.X})
}

// placed returns the arguments of a mark's atom, with y for all but the element itself.
func (tr *translator) placed(h holder) (vars []logic.Var, where *logic.Node) {
	vars, where = []logic.Var{logic.X, logic.X}[:tr.preds[h.Pred].Arity], h.where
	for i := range vars {
		if h.Args[i] != evidence.Self {
			vars[i] = logic.Y
		}
		if h.Args[i] >= 0 {
			where = tr.b.And(where, tr.is(h.Args[i], logic.Y))
		}
	}
	return vars, where
}

func (tr *translator) is(constant int, v logic.Var) *logic.Node {
	return tr.b.Member(tr.sorts[tr.theory.Constants[constant]], v)
}

// closing says that a predicate has no true atoms but those that some holders and the direct facts allow.
func (tr *translator) closing(pred *logic.Pred, holders []holder) []*logic.Node {
	b := tr.b
	var own, pairs []*logic.Node
	direct := map[facts.Atom]bool{}
	for _, fact := range tr.base.Direct {
		if fact.Pred == pred.Name && (fact.Holds || fact.Unknown) {
			direct[facts.AtomOf(fact.Pred, fact.Args...)] = true
			if pred.Arity == 2 {
				pairs = append(pairs, b.And(tr.is(fact.Args[0], logic.X), tr.is(fact.Args[1], logic.Y)))
			}
		}
	}
	switch {
	case pred.Arity == 0:
		return []*logic.Node{b.Implies(b.Atom(pred), b.Bool(len(direct) > 0))}
	case pred.Arity > 2:
		tr.problem.counted[pred] = true
		return []*logic.Node{b.PredSize(pred, logic.Condition{Rel: plan.Equal, K: len(direct)})}
	}
	for _, h := range holders {
		switch vars, where := tr.placed(h); {
		case !slices.Contains(vars, logic.Y):
			own = append(own, where)
		case vars[0] == logic.X:
			pairs = append(pairs, where)
		default:
			pairs = append(pairs, b.Swap(where))
		}
	}
	sentences := []*logic.Node{b.Forall(b.Implies(b.Loop(pred), b.Or(own...)))}
	if pred.Arity == 1 {
		return sentences
	}
	allowed := b.Or(append(pairs, b.Same(logic.X, logic.Y))...)
	sentences = append(sentences, b.Forall(b.Implies(b.Atom(pred, xy...), allowed)))
	// The same again for the atoms that rules read, so that no cell is made in which they are wrongly true.
	for _, read := range tr.base.Read {
		if read.Pred == pred.Name {
			sentences = append(sentences, b.Forall(b.Implies(tr.read(read), tr.mayHold(read, holders))))
		}
	}
	return sentences
}

// mayHold says that x has a mark, or else is a constant with direct facts.
func (tr *translator) mayHold(read evidence.Mark, holders []holder) *logic.Node {
	self := slices.Index(read.Args[:], evidence.Self)
	constant := read.Args[1-self]
	ways := []*logic.Node{tr.is(constant, logic.X)}
	for _, h := range holders {
		if h.Args == read.Args {
			ways = append(ways, h.where)
		}
	}
	for _, fact := range tr.base.Direct {
		if fact.Pred == read.Pred && fact.Args[1-self] == constant {
			ways = append(ways, tr.is(fact.Args[self], logic.X))
		}
	}
	return tr.b.Or(ways...)
}
