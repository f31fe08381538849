// Package evidence sorts the facts of a theory by what they are about: one element, or a
// pair. Constants with the same facts share a profile, and pairs with the same a kind of link.
package evidence

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
)

// The arguments of a mark that are no constant.
const (
	Self  = -1 - iota // the element of a profile, or the first of a link
	Other             // the second of a link
	none
)

// A Mark is a fact of arity 1 or 2, as a profile or a link has it.
type Mark struct {
	Pred           string
	Args           [2]int
	Holds, Unknown bool
}

// A Profile is some constants of one domain, with the marks that each has.
type Profile struct {
	Domain  int
	Marks   []Mark
	Members []int
}

// A Link is two constants with facts between them.
type Link struct{ First, Second, Kind int }

// A Base is a theory with its facts sorted.
type Base struct {
	*ir.Theory
	*Spelling
	Rules  []*ir.Formula // its sentences, without the facts
	Facts  []ir.Fact     // all of them
	Direct []ir.Fact     // those that stay sentences

	// A constant that a formula or a direct fact names has a profile to itself.
	Profiles  []Profile
	ProfileOf []int
	// Read has the atoms of a variable and a constant that the rules read, as marks without a value.
	Read []Mark

	// With IsNetwork, facts between constants are links, and not direct.
	IsNetwork bool
	Kinds     [][]Mark
	Links     []Link

	// A linked constant is a class by itself. The others of a profile are one class.
	ClassOf []int
	Classes []Class

	named, hubs []bool // by constant: a formula has it, and has it in an atom with a variable
}

// A Class is so many constants of a profile.
type Class struct{ Profile, Size int }

// Up to so many, linked constants can each have cells of their own, and marginals each a sum. That keeps every kernel open to them.
const fewLinked, fewSharesOfLinked, fewShares = 6, 24, 150

// Linking says when facts between constants become a network.
type Linking uint8

// The choices.
const (
	Never Linking = iota
	WhereMany
	Always
)

// Study returns nil for a theory whose facts are best left as sentences.
func Study(t *ir.Theory, linking Linking, spells bool) *Base {
	isPlain := len(t.Domains)+len(t.Databases)+len(t.Closed)+len(t.Marginals)+len(t.Expectations) == 0
	t, spelling := spell(t, spells && !isPlain)
	b := choose(t, linking, isPlain)
	if b != nil {
		b.Spelling = spelling
	}
	return b
}

func choose(t *ir.Theory, linking Linking, isPlain bool) *Base {
	isWide := func(p ir.Predicate) bool { return p.Arity > 2 }
	mayLink := linking != Never && t.Order == ir.Unordered && !slices.ContainsFunc(Asked(t), isWide)
	if mayLink && (len(t.Constants) > fewLinked || linking == Always) {
		b := newBase(withRelations(t), true)
		if b.linked() > fewLinked || linking == Always {
			return b
		}
	}
	if isPlain {
		return nil
	}
	b := newBase(t, false)
	if shares := b.shares(); mayLink && (shares > fewSharesOfLinked || shares > 1 && len(b.Read) > 0) {
		network := newBase(t, true)
		if len(network.Links)+len(b.Read) > 0 || shares > fewShares {
			return network
		}
	}
	return b
}

func (b *Base) linked() int {
	seen := map[int]bool{}
	for i := 0; i < len(b.Links) && len(seen) <= fewLinked; i++ {
		seen[b.Links[i].First], seen[b.Links[i].Second] = true, true
	}
	return len(seen)
}

// shares returns about how many marginals differ.
func (b *Base) shares() (total float64) {
	classes := slices.Repeat([]float64{1}, max(len(b.Domains), 1))
	for _, p := range b.Profiles {
		classes[p.Domain]++
	}
	for _, p := range Asked(b.Theory) {
		atoms := 1.0
		for _, domain := range Signature(b.Theory, p) {
			atoms *= classes[domain]
		}
		total += atoms
	}
	return total
}

// Asked returns the predicates that have marginals. Their keys follow those of the expectations.
func Asked(t *ir.Theory) (asked []ir.Predicate) {
	predicates := map[string]ir.Predicate{}
	for _, p := range t.Predicates {
		predicates[p.Name] = p
	}
	for _, name := range t.Closed {
		delete(predicates, name)
	}
	for _, name := range t.Marginals {
		if p, ok := predicates[name]; ok {
			asked = append(asked, p)
		}
	}
	return asked
}

// NamedIn returns the number of constants of a domain.
func (b *Base) NamedIn(domain int) (count int) {
	for _, p := range b.Profiles {
		if p.Domain == domain {
			count += len(p.Members)
		}
	}
	return count
}

// Fixed yields the key of each asked atom that a fact fixes, in a list that it reuses.
func (b *Base) Fixed(yield func(key []int) bool) {
	places, seen := map[string]int{}, map[facts.Atom]bool{}
	for i, p := range Asked(b.Theory) {
		places[p.Name] = len(b.Expectations) + i
	}
	var key []int
	for _, fact := range b.Facts {
		place, isAsked := places[fact.Pred]
		if !isAsked || fact.Unknown {
			continue
		}
		key = append(key[:0], place)
		for _, constant := range fact.Args {
			key = append(key, plan.Pick(b.ClassOf[constant], 0)) // two constants that share a fact never share a class
		}
		atom := facts.AtomOf(fact.Pred, key[1:]...)
		if !seen[atom] && !yield(key) {
			return
		}
		seen[atom] = true
	}
}

func newBase(t *ir.Theory, isNetwork bool) *Base {
	b := &Base{Theory: t, IsNetwork: isNetwork, named: make([]bool, len(t.Constants)), hubs: make([]bool, len(t.Constants))}
	b.Facts, b.Rules = facts.Split(t)
	b.findNamed()
	sets, own := newMarkSets(), make([]int, len(t.Constants))
	pairs, closed := map[[2]int32]int{}, map[string]bool{}
	for _, name := range t.Closed {
		closed[name] = true
	}
	for _, fact := range b.Facts {
		mark := Mark{Pred: fact.Pred, Args: [2]int{Self, none}, Holds: fact.Holds, Unknown: fact.Unknown}
		isClosed := closed[fact.Pred]
		switch args := fact.Args; {
		case fact.Unknown && !isClosed, !fact.Holds && !fact.Unknown && isClosed && fact.Database != facts.InFile:
			// It says nothing new.
		case len(args) == 1:
			own[args[0]] = sets.with(own[args[0]], mark)
		case len(args) == 2 && args[0] == args[1]:
			mark.Args[1] = Self
			own[args[0]] = sets.with(own[args[0]], mark)
		case len(args) == 2 && b.hubs[args[0]] != b.hubs[args[1]]:
			element := args[0]
			mark.Args[1] = args[1]
			if b.hubs[element] {
				element, mark.Args = args[1], [2]int{args[0], Self}
			}
			own[element] = sets.with(own[element], mark)
		case len(args) == 2 && isNetwork && !b.hubs[args[0]]:
			first, second := min(args[0], args[1]), max(args[0], args[1])
			i, ok := pairs[[2]int32{int32(first), int32(second)}]
			if !ok {
				i, b.Links = len(b.Links), append(b.Links, Link{First: first, Second: second})
				pairs[[2]int32{int32(first), int32(second)}] = i
			}
			mark.Args[1] = Other
			if first != args[0] {
				mark.Args = [2]int{Other, Self}
			}
			b.Links[i].Kind = sets.with(b.Links[i].Kind, mark)
		default:
			b.Direct = append(b.Direct, fact)
			for _, constant := range args {
				b.named[constant] = true
			}
		}
	}
	b.numberKinds(sets)
	b.numberProfiles(sets, own)
	b.numberClasses()
	return b
}

func (b *Base) findNamed() {
	places := sync.OnceValue(func() map[string]int { return facts.Places(b.Theory) })
	eachFormula(b.Theory, b.Rules, func(f *ir.Formula, isRule bool) {
		for i, term := range f.Terms {
			if !term.Constant {
				continue
			}
			constant := places()[term.Name]
			b.named[constant], b.hubs[constant] = true, b.hubs[constant] || isOpenAtom(f)
			if isOpenAtom(f) && isRule && len(f.Terms) == 2 {
				read := Mark{Pred: f.Pred, Args: [2]int{Self, Self}}
				read.Args[i] = constant
				if !slices.Contains(b.Read, read) {
					b.Read = append(b.Read, read)
				}
			}
		}
	})
}

func isOpenAtom(f *ir.Formula) bool {
	return f.Op == ir.Atom && slices.ContainsFunc(f.Terms, func(t ir.Term) bool { return !t.Constant })
}

// eachFormula visits the subformulas of some sentences and of a theory's soft rules, and then those of what it asks.
func eachFormula(t *ir.Theory, sentences []*ir.Formula, visit func(f *ir.Formula, isRule bool)) {
	seen := map[*ir.Formula]bool{}
	var walk func(f *ir.Formula, isRule bool)
	walk = func(f *ir.Formula, isRule bool) {
		if !seen[f] {
			seen[f] = true
			visit(f, isRule)
			for _, arg := range f.Args {
				walk(arg, isRule)
			}
		}
	}
	for _, f := range sentences {
		walk(f, true)
	}
	for _, s := range t.Softs {
		walk(s.Formula, true)
	}
	for _, q := range t.Queries {
		walk(q.Sentence, false)
	}
	for _, e := range t.Expectations {
		walk(e.Formula, false)
	}
}

func (b *Base) numberKinds(sets *markSets) {
	kinds := map[int]int{}
	for i, link := range b.Links {
		if _, ok := kinds[link.Kind]; !ok {
			kinds[link.Kind], b.Kinds = len(b.Kinds), append(b.Kinds, sets.all[link.Kind])
		}
		b.Links[i].Kind = kinds[link.Kind]
	}
}

func (b *Base) numberProfiles(sets *markSets, own []int) {
	profiles := map[[2]int]int{}
	for constant, set := range own {
		key := [2]int{facts.DomainAt(b.Homes, constant), set}
		profile, ok := profiles[key]
		if !ok || b.named[constant] {
			profile, b.Profiles = len(b.Profiles), append(b.Profiles, Profile{Domain: key[0], Marks: sets.all[set]})
		}
		if !b.named[constant] {
			profiles[key] = profile
		}
		b.ProfileOf, b.Profiles[profile].Members = append(b.ProfileOf, profile), append(b.Profiles[profile].Members, constant)
	}
}

func (b *Base) numberClasses() {
	isLinked, shared := make([]bool, len(b.Constants)), map[int]int{}
	for _, link := range b.Links {
		isLinked[link.First], isLinked[link.Second] = true, true
	}
	for constant, profile := range b.ProfileOf {
		class, ok := shared[profile]
		if !ok || isLinked[constant] {
			class, b.Classes = len(b.Classes), append(b.Classes, Class{Profile: profile})
		}
		if !isLinked[constant] {
			shared[profile] = class
		}
		b.ClassOf = append(b.ClassOf, class)
		b.Classes[class].Size++
	}
}

// markSets numbers sets of marks. Number 0 is the empty one.
type markSets struct {
	all     [][]Mark
	numbers map[string]int
	next    map[markStep]int
}

type markStep struct {
	set  int
	mark Mark
}

func newMarkSets() *markSets {
	return &markSets{all: [][]Mark{nil}, numbers: map[string]int{}, next: map[markStep]int{}}
}

func (s *markSets) with(set int, mark Mark) int {
	step := markStep{set, mark}
	if number, ok := s.next[step]; ok {
		return number
	}
	marks := append(slices.Clone(s.all[set]), mark)
	slices.SortStableFunc(marks, func(a, b Mark) int { return cmp.Or(cmp.Compare(a.Pred, b.Pred), slices.Compare(a.Args[:], b.Args[:])) })
	marks = slices.Compact(marks)
	key := fmt.Sprint(marks)
	if _, ok := s.numbers[key]; !ok {
		s.numbers[key], s.all = len(s.all), append(s.all, marks)
	}
	s.next[step] = s.numbers[key]
	return s.next[step]
}
