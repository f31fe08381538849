// Package evidence adds databases to a checked theory, and finds the hard
// rules that its facts break. It reports errors through syntax.Fail.
package evidence

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/alchemy"
	"github.com/c2gen/c2gen/frontend/internal/check"
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

const maxFacts = 4_000_000

// unnamed is what a database calls the domain of a file that names none.
const unnamed = "element"

type adder struct {
	*ir.Theory
	isAlchemy  bool
	source     ir.Source
	predicates map[string]ir.Predicate
	places     []map[string]int // for each domain, the constant with each label
	declared   map[string]int   // the domain of each constant that a .c2 file names
	all        []ir.Fact        // the file's own, and then those of the databases
	stated     map[facts.Atom]int
}

// Add gives a theory the constants and facts of some databases, and then a size to each domain that has none.
func Add(t *ir.Theory, databases []ir.Source, isAlchemy bool) {
	if len(databases) > 0 {
		newAdder(t, isAlchemy).read(databases)
	}
	counts := make([]int64, len(t.Domains))
	for _, home := range t.Homes {
		counts[home]++
	}
	for i := range t.Domains {
		if d := &t.Domains[i]; d.Base == nil {
			d.Base, d.Slope = big.NewRat(counts[i], 1), new(big.Rat)
		}
	}
	if len(databases) > 0 && len(t.Domains) == 0 && !t.HasDomain {
		t.Domain, t.HasDomain = len(t.Constants), true
	}
}

func newAdder(t *ir.Theory, isAlchemy bool) *adder {
	a := &adder{Theory: t, isAlchemy: isAlchemy, predicates: map[string]ir.Predicate{}, declared: map[string]int{}}
	for _, p := range t.Predicates {
		a.predicates[p.Name] = p
	}
	for range max(len(t.Domains), 1) {
		a.places = append(a.places, map[string]int{})
	}
	for i, name := range t.Constants {
		home := facts.DomainAt(t.Homes, i)
		a.places[home][facts.Label(t, i)], a.declared[name] = i, home
	}
	t.Labels = maps.Collect(maps.All(t.Labels))
	return a
}

func (a *adder) read(databases []ir.Source) {
	lines := 0
	for _, source := range databases {
		lines += strings.Count(source.Text, ")")
	}
	own, _ := facts.Split(a.Theory)
	a.Databases, a.all, a.stated = databases, slices.Grow(own, min(lines, maxFacts)), make(map[facts.Atom]int, min(lines, maxFacts))
	for i, fact := range own {
		a.stated[facts.AtomOf(fact.Pred, fact.Args...)] = i
	}
	var faults syntax.Faults
	for i, source := range databases {
		a.source = source
		alchemy.ReadDatabase(source, &faults, func(e *alchemy.Entry) {
			if len(a.all) > maxFacts || len(a.Constants) > alchemy.MaxConstants {
				return
			}
			if e.IsList {
				a.addList(e)
			} else {
				a.addFact(e, i)
			}
			if len(a.all) > maxFacts || len(a.Constants) > alchemy.MaxConstants {
				a.fail(e, "by here there are %d facts and %d constants; the limits are %d and %d", len(a.all), len(a.Constants), maxFacts, alchemy.MaxConstants)
			}
		})
	}
	faults.Raise()
	a.Facts = a.all[len(own):]
}

func (a *adder) fail(e *alchemy.Entry, format string, args ...any) {
	syntax.Fail(a.source, e.Pos, format, args...)
}

// DomainName returns what a database calls a domain.
func DomainName(t *ir.Theory, domain int) string {
	if len(t.Domains) == 0 {
		return unnamed
	}
	return t.Domains[domain].Name
}

func (a *adder) addList(e *alchemy.Entry) {
	var names []string
	for domain := range a.places {
		names = append(names, DomainName(a.Theory, domain))
	}
	domain := slices.Index(names, e.Name)
	if domain < 0 {
		a.fail(e, "the type %s is not declared in %s, which has %s", e.Name, a.Source.Name, strings.Join(names, ", "))
	}
	for _, label := range e.Args {
		a.constant(e, label, domain)
	}
}

// constant returns the one that has a label in a domain, which it adds if it is new.
func (a *adder) constant(e *alchemy.Entry, label string, domain int) int {
	place, ok := a.places[domain][label]
	if ok {
		return place
	}
	if home, ok := a.declared[label]; ok && !a.isAlchemy {
		a.fail(e, "%s has the wrong type: it is a constant of %s, and this place takes one of %s", label, DomainName(a.Theory, home), DomainName(a.Theory, domain))
	}
	if a.Order == ir.OrderFixed && domain == a.Ordered {
		a.fail(e, check.FixedConstants)
	}
	name := alchemy.Constant(label, DomainName(a.Theory, domain))
	place, label = len(a.Constants), name[:len(label)]
	a.places[domain][label], a.Labels[name], a.Constants = place, label, append(a.Constants, name)
	if len(a.Domains) > 0 {
		a.Homes = append(a.Homes, domain)
	}
	return place
}

func (a *adder) addFact(e *alchemy.Entry, database int) {
	p, ok := a.predicates[e.Name]
	switch {
	case !ok:
		a.fail(e, "unknown predicate %s: it is not declared in %s%s", e.Name, a.Source.Name, check.Suggest(e.Name, maps.Keys(a.predicates)))
	case p.Arity != len(e.Args):
		a.fail(e, "%s has arity %d here, but is declared with arity %d", e.Name, len(e.Args), p.Arity)
	}
	fact := ir.Fact{Pred: p.Name, Args: make([]int, p.Arity), Holds: e.Holds, Unknown: e.Unknown, Database: database, Pos: e.Pos}
	for i, label := range e.Args {
		fact.Args[i] = a.constant(e, label, facts.DomainAt(a.Signatures[p.Name], i))
	}
	atom := facts.AtomOf(fact.Pred, fact.Args...)
	i, isRepeated := a.stated[atom]
	switch {
	case !isRepeated:
		a.stated[atom], a.all = len(a.all), append(a.all, fact)
	case a.all[i].Unknown && !fact.Unknown:
		a.all[i] = fact
	case !fact.Unknown && a.all[i].Holds != fact.Holds:
		a.fail(e, "the evidence states this atom both true and false: it contradicts %s", describe(a.Theory, a.all[i]))
	}
}

// describe writes a fact with its place.
func describe(t *ir.Theory, fact ir.Fact) string {
	text, file := fact.Pred, t.Source.Name
	if !fact.Holds {
		text = "!" + text
	}
	var labels []string
	for _, constant := range fact.Args {
		labels = append(labels, facts.Label(t, constant))
	}
	if labels != nil {
		text += "(" + strings.Join(labels, ", ") + ")"
	}
	if fact.Database != facts.InFile {
		file = t.Databases[fact.Database].Name
	}
	return fmt.Sprintf("%s at %s:%d", text, file, fact.Pos.Line)
}
