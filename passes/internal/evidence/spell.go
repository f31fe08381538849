package evidence

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// A constant that rules read beside a variable doubles the cells with each such atom. Spelt out, it is no
// element: Has(x, goal) is an atom of a unary predicate, one part of Has, which pairs need not see.

// A Spelling says which constants a theory has lost, and what became of its predicates.
type Spelling struct {
	Spelt  [][]string     // by domain
	Digits map[string]int // 1 + the place of each in its list
	// Parts has those of each predicate, by a digit for each place, the last running fastest. Digit 0 is no constant.
	Parts map[string][]string
}

type speller struct {
	*Spelling
	theory  *ir.Theory
	written map[instance]*ir.Formula
	free    map[*ir.Formula][]string
}

// An instance is a formula with a digit for each of its free variables.
type instance struct {
	formula *ir.Formula
	digits  [2]int
}

// spell returns the theory without those constants of the domains that allow it.
func spell(t *ir.Theory, isWanted bool) (*ir.Theory, *Spelling) {
	s := &speller{
		Spelling: &Spelling{Spelt: make([][]string, max(len(t.Domains), 1)), Digits: map[string]int{}, Parts: map[string][]string{}},
		theory:   t, written: map[instance]*ir.Formula{}, free: map[*ir.Formula][]string{},
	}
	if isWanted {
		s.choose()
	}
	spelt := *t
	spelt.Predicates, spelt.Signatures = nil, map[string][]int{}
	for _, p := range t.Predicates {
		s.addParts(&spelt, p, nil, nil)
	}
	if len(s.Digits) == 0 {
		return t, s.Spelling
	}
	s.moveFacts(&spelt)
	spelt.Sentences, spelt.Softs, spelt.Queries, spelt.Expectations = nil, nil, slices.Clone(t.Queries), slices.Clone(t.Expectations)
	spelt.Closed, spelt.Marginals = s.partsOf(t.Closed), s.partsOf(t.Marginals)
	for _, f := range t.Sentences {
		spelt.Sentences = append(spelt.Sentences, s.formula(f, nil))
	}
	for _, soft := range t.Softs {
		spelt.Softs = s.appendCopies(spelt.Softs, soft, map[string]int{})
	}
	for i, q := range t.Queries {
		spelt.Queries[i].Sentence = s.formula(q.Sentence, nil)
	}
	for i, e := range t.Expectations {
		spelt.Expectations[i].Formula = s.formula(e.Formula, nil)
	}
	return &spelt, s.Spelling
}

// choose leaves alone a domain whose elements are related to each other, or are counted in ways that parts cannot say.
func (s *speller) choose() {
	const mostParts = 1 << 15
	t, kept := s.theory, map[int]bool{}
	kept[t.Ordered] = t.Order != ir.Unordered
	for _, p := range t.Predicates {
		signature := Signature(t, p)
		for i, domain := range signature {
			kept[domain] = kept[domain] || slices.Contains(signature[:i], domain) || slices.Contains(t.Distribution, p.Name)
		}
	}
	for _, e := range t.Expectations {
		for i := range e.Vars {
			kept[facts.DomainAt(e.Domains, i)] = true
		}
	}
	read := map[string]bool{}
	eachFormula(t, t.Sentences, func(f *ir.Formula, isRule bool) {
		kept[f.Domain] = kept[f.Domain] || f.Op == ir.Count && (f.K > 1 || f.Rel == ir.Congruent)
		for _, term := range f.Terms {
			read[term.Name] = read[term.Name] || term.Constant && isRule && isOpenAtom(f)
		}
	})
	for i, name := range t.Constants {
		if home := facts.DomainAt(t.Homes, i); read[name] && !kept[home] {
			s.Spelt[home] = append(s.Spelt[home], name)
			s.Digits[name] = len(s.Spelt[home])
		}
	}
	parts := 0.0
	for _, p := range t.Predicates {
		each := 1.0
		for _, domain := range Signature(t, p) {
			each *= float64(1 + len(s.Spelt[domain]))
		}
		parts += each
	}
	if parts > mostParts {
		clear(s.Spelt)
		clear(s.Digits)
	}
}

// Signature returns the domain of each place of a predicate.
func Signature(t *ir.Theory, p ir.Predicate) []int {
	if signature := t.Signatures[p.Name]; signature != nil {
		return signature
	}
	return make([]int, p.Arity)
}

// addParts adds those of a predicate that begin with some places, of which some are left open.
func (s *speller) addParts(to *ir.Theory, p ir.Predicate, places []string, open []int) {
	if len(places) < p.Arity {
		domain := Signature(s.theory, p)[len(places)]
		s.addParts(to, p, append(places, "_"), append(slices.Clip(open), domain))
		for _, constant := range s.Spelt[domain] {
			s.addParts(to, p, append(places, constant), open)
		}
		return
	}
	whole := p.Name
	if len(open) < p.Arity {
		p.Name, p.Arity = fmt.Sprintf("%s'%s", p.Name, strings.Join(places, "'")), len(open)
	}
	to.Predicates, to.Signatures[p.Name], s.Parts[whole] = append(to.Predicates, p), open, append(s.Parts[whole], p.Name)
}

func (s *Spelling) partsOf(names []string) (parts []string) {
	for _, name := range names {
		parts = append(parts, s.Parts[name]...)
	}
	return parts
}

// part returns that of a predicate at some digits.
func (s *speller) part(name string, digits []int) string {
	place := 0
	for i, digit := range digits {
		place = place*(1+len(s.Spelt[facts.DomainAt(s.theory.Signatures[name], i)])) + digit
	}
	return s.Parts[name][place]
}

func (s *speller) moveFacts(to *ir.Theory) {
	t, places := s.theory, make([]int, len(s.theory.Constants))
	to.Constants, to.Homes, to.Facts = nil, nil, slices.Clone(t.Facts)
	for i, name := range t.Constants {
		places[i] = -s.Digits[name]
		if places[i] == 0 {
			places[i], to.Constants, to.Homes = len(to.Constants), append(to.Constants, name), append(to.Homes, facts.DomainAt(t.Homes, i))
		}
	}
	var digits []int
	for i, fact := range t.Facts {
		moved := &to.Facts[i]
		moved.Args, digits = nil, digits[:0]
		for _, constant := range fact.Args {
			digits = append(digits, max(-places[constant], 0))
			if places[constant] >= 0 {
				moved.Args = append(moved.Args, places[constant])
			}
		}
		moved.Pred = s.part(fact.Pred, digits)
	}
}

// appendCopies adds a soft rule for each way to give digits to its variables that have none yet.
func (s *speller) appendCopies(softs []ir.Soft, soft ir.Soft, digits map[string]int) []ir.Soft {
	if i := len(digits); i < len(soft.Vars) {
		for digit := range 1 + len(s.Spelt[facts.DomainAt(soft.Domains, i)]) {
			softs = s.appendCopies(softs, soft, with(digits, soft.Vars[i], digit))
		}
		return softs
	}
	copied := soft
	copied.Formula, copied.Vars, copied.Domains = s.formula(soft.Formula, digits), nil, nil
	for i, name := range soft.Vars {
		if digits[name] == 0 {
			copied.Vars, copied.Domains = append(copied.Vars, name), append(copied.Domains, facts.DomainAt(soft.Domains, i))
		}
	}
	return append(softs, copied)
}

func with(digits map[string]int, name string, digit int) map[string]int {
	more := map[string]int{}
	maps.Copy(more, digits)
	more[name] = digit
	return more
}

func (s *speller) freeIn(f *ir.Formula) []string {
	free, ok := s.free[f]
	if ok {
		return free
	}
	for _, term := range f.Terms {
		if !term.Constant {
			free = append(free, term.Name)
		}
	}
	for _, arg := range f.Args {
		free = append(free, s.freeIn(arg)...)
	}
	s.free[f] = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(free))), func(name string) bool { return name == f.Var })
	return s.free[f]
}

// formula rewrites one whose variables stand for spelt constants where their digits say so.
func (s *speller) formula(f *ir.Formula, digits map[string]int) *ir.Formula {
	key := instance{formula: f}
	for i, name := range s.freeIn(f) {
		key.digits[i] = digits[name]
	}
	if s.written[key] == nil {
		s.written[key] = s.write(f, digits)
	}
	return s.written[key]
}

func (s *speller) write(f *ir.Formula, digits map[string]int) *ir.Formula {
	if f.Var != "" {
		return s.quantifier(f, digits)
	}
	written := *f
	written.Args, written.Terms, written.Sizes = nil, nil, nil
	for _, arg := range f.Args {
		written.Args = append(written.Args, s.formula(arg, digits))
	}
	for _, size := range f.Sizes {
		for _, part := range s.Parts[size.Pred] {
			written.Sizes = append(written.Sizes, ir.Size{Coef: size.Coef, Pred: part})
		}
	}
	var places []int
	for _, term := range f.Terms {
		digit := digits[term.Name]
		if term.Constant {
			digit = s.Digits[term.Name]
		}
		places = append(places, digit)
		if digit == 0 {
			written.Terms = append(written.Terms, term)
		}
	}
	switch {
	case f.Op == ir.Atom:
		written.Pred = s.part(f.Pred, places)
	case f.Op == ir.Equal && len(written.Terms) < 2:
		return truth(places[0] == places[1], f.Pos)
	}
	return &written
}

func truth(holds bool, pos ir.Pos) *ir.Formula {
	if holds {
		return &ir.Formula{Op: ir.True, Pos: pos}
	}
	return &ir.Formula{Op: ir.False, Pos: pos}
}

// quantifier takes the body at each spelt constant, and the quantifier over the other elements.
func (s *speller) quantifier(f *ir.Formula, digits map[string]int) *ir.Formula {
	join := func(op ir.Op, args ...*ir.Formula) *ir.Formula { return &ir.Formula{Op: op, Pos: f.Pos, Args: args} }
	rest := *f
	rest.Args = []*ir.Formula{s.formula(f.Args[0], with(digits, f.Var, 0))}
	var bodies []*ir.Formula
	for i := range s.Spelt[f.Domain] {
		bodies = append(bodies, s.formula(f.Args[0], with(digits, f.Var, i+1)))
	}
	switch {
	case bodies == nil:
		return &rest
	case f.Op == ir.Forall: // of which no conjunct is a fact
		return join(ir.Or, join(ir.And, append(bodies, &rest)...))
	case f.Op == ir.Exists:
		return join(ir.Or, append(bodies, &rest)...)
	}
	// after is the count, given that so many constants have the body.
	after := func(taken int) *ir.Formula {
		if taken > f.K {
			return truth(f.Rel == ir.Ne || f.Rel == ir.Gt || f.Rel == ir.Ge, f.Pos)
		}
		fewer := rest
		fewer.K -= taken
		return &fewer
	}
	some, one := join(ir.Or, bodies...), join(ir.OneOf, bodies...)
	return join(ir.Or, join(ir.And, join(ir.Not, some), after(0)), join(ir.And, one, after(1)), join(ir.And, some, join(ir.Not, one), after(2)))
}
