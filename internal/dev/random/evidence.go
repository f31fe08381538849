package random

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// A Case is a file, and a database for it.
type Case struct{ Text, Database string }

type typedPredicate struct {
	name    string
	domains []int
}

// A typist writes a file whose terms have domains. It may name none.
type typist struct {
	dice
	names      []string // of the domains
	constants  [][]string
	predicates []typedPredicate
	ordered    int // a domain, or -1
	lines      []string
	mentions   int // how often, in a hundred, a term is a constant
}

var variables = []string{"x", "y"}

// Evidence generates small files with domains, facts, closed predicates, marginals and expectations. Domains may be empty at small n.
func Evidence() *rapid.Generator[Case] {
	return rapid.Custom(func(t *rapid.T) Case {
		w := &typist{dice: dice{t}, ordered: -1}
		w.declare()
		for range 1 + w.below(3) {
			w.rule()
		}
		database := w.facts()
		w.ask()
		return Case{strings.Join(w.lines, "\n") + "\n", database}
	})
}

func (w *typist) say(format string, args ...any) {
	w.lines = append(w.lines, fmt.Sprintf(format, args...))
}

func (w *typist) in(domain int) string {
	if w.names == nil {
		return ""
	}
	return " in " + w.names[domain]
}

func (w *typist) declare() {
	w.names, w.mentions = pick(w.dice, nil, []string{"row"}, []string{"row", "col"}, []string{"row", "col"}, []string{"row", "col", "box"}), pick(w.dice, 0, 0, 10, 25)
	apart := w.chance(25) // constants in rules, of domains that only other domains are related to
	if apart {
		w.names, w.mentions = []string{"row", "col"}, 30
	}
	w.constants = make([][]string, max(len(w.names), 1))
	if w.chance(12) {
		w.ordered = w.below(len(w.constants))
	}
	for domain := range w.constants {
		for i := range w.below(1 + []int{4, 3, 2}[len(w.constants)-1]) {
			w.constants[domain] = append(w.constants[domain], fmt.Sprint("abc"[domain:domain+1], i))
		}
		if named := len(w.constants[domain]); w.names != nil {
			w.say("domain %s = %s", w.names[domain], pick(w.dice, fmt.Sprint("n + ", named), fmt.Sprint("n + ", named), fmt.Sprint(named), fmt.Sprint(named+1), fmt.Sprint(named+2, " - n")))
		}
		if len(w.constants[domain]) > 0 {
			w.say("constant %s%s", strings.Join(w.constants[domain], ", "), w.in(domain))
		}
	}
	if w.ordered >= 0 {
		w.say("order all%s", w.in(w.ordered))
	}
	for i, arity := range []int{1, 2, pick(w.dice, 1, 1, 2), pick(w.dice, 0, 1, 1, 2, 3)}[:2+w.below(3)] {
		p, places := typedPredicate{name: []string{"P", "E", "Q", "R"}[i]}, []string(nil)
		for range arity {
			p.domains = append(p.domains, w.below(len(w.constants)))
			if apart && arity == 2 && len(places) == 1 {
				p.domains[1] = 1 - p.domains[0]
			}
			places = append(places, strings.TrimPrefix(w.in(p.domains[len(places)]), " in "))
		}
		if w.names == nil || arity == 0 {
			w.say("predicate %s/%d", p.name, arity)
		} else {
			w.say("predicate %s(%s)", p.name, strings.Join(places, ", "))
		}
		if w.chance(35) {
			w.say("weight %s%s = %s", pick(w.dice, "", "", "~"), p.name, pick(w.dice, "2", "3", "1/2", "2", "-1", "0", "-2/3"))
		}
		w.predicates = append(w.predicates, p)
	}
}

// A scope has the domains of x and y, or -1 for one that is not bound.
type typedScope [2]int

// term returns "" if a domain has none here.
func (w *typist) term(s typedScope, domain int) string {
	var terms []string
	for v, own := range s {
		if own == domain {
			terms = append(terms, variables[v])
		}
	}
	if len(w.constants[domain]) > 0 && (w.chance(w.mentions) || s == typedScope{-1, -1}) || terms == nil && w.mentions > 0 {
		terms = w.constants[domain]
	}
	if len(terms) == 0 {
		return ""
	}
	return pick(w.dice, terms...)
}

func (w *typist) atom(s typedScope) string {
	for range 8 {
		p, form := pick(w.dice, w.predicates...), ""
		if domain := max(s[0], s[1]); domain >= 0 && w.chance(12) {
			p.domains, form = []int{domain, domain}, "%s = %s"
		}
		if w.ordered >= 0 && w.chance(35) {
			p.domains, form = []int{w.ordered, w.ordered}, pick(w.dice, "%s < %s", "%s < %s", "%s = %s + 1", "%s = %s + 1 mod n", "%s = %s - 2 mod n")
		}
		var terms []string
		for _, domain := range p.domains {
			terms = append(terms, w.term(s, domain))
		}
		switch {
		case slices.Contains(terms, ""):
		case form != "":
			return "(" + fmt.Sprintf(form, terms[0], terms[1]) + ")"
		default:
			return p.name + "(" + strings.Join(terms, ", ") + ")"
		}
	}
	return pick(w.dice, "true", "false")
}

func (w *typist) formula(s typedScope, depth int) string {
	switch {
	case depth == 0 || w.chance(15):
		return pick(w.dice, "", "", "~") + w.atom(s)
	case w.chance(22):
		v := w.below(2)
		if s[0] < 0 || s[1] < 0 {
			v = slices.Index(s[:], -1)
		}
		s[v] = w.below(len(w.constants))
		quantifier := pick(w.dice, "exists", "exists", "forall", "exists=1", "exists<=1", "exists>=2", "exists!=1", "exists=1 mod 2")
		return fmt.Sprintf("(%s %s%s: %s)", quantifier, variables[v], w.in(s[v]), w.formula(s, depth-1))
	}
	return "(" + w.formula(s, depth-1) + pick(w.dice, " & ", " | ", " | ", " -> ", " <-> ") + w.formula(s, depth-1) + ")"
}

// open returns a formula in which each free variable has an atom, and the quantifiers that would close it.
func (w *typist) open() (formula, closure string) {
	p, s := pick(w.dice, w.predicates[0], w.predicates[1], w.predicates[1]), typedScope{-1, -1}
	for v, domain := range p.domains {
		s[v], closure = domain, closure+"forall "+variables[v]+": "
	}
	atom := p.name + "(" + strings.Join(variables[:len(p.domains)], ", ") + ")"
	return fmt.Sprintf(pick(w.dice, "%s -> %s", "%s -> %s", "%s & %s", "%s | %s", "%s <-> %s"), atom, w.formula(s, 1+w.below(2))), closure
}

func (w *typist) rule() {
	formula, closure := w.open()
	switch kind := w.below(20); {
	case kind < 8:
		w.say("soft %s: %s", pick(w.dice, "ln(2)", "ln(3)", "ln(1/2)", "ln(5/3)", "ln(2)", "0.5"), formula)
	case kind < 12:
		w.say("%s%s", closure, strings.Replace(formula, " & ", " | ", 1))
	case kind < 15:
		w.say("forall %s: exists%s %s: E(x, y)", variables[kind%2], pick(w.dice, "", "=1", "<=1", "<=2", "=2"), variables[1-kind%2])
	case kind < 17:
		w.say("%s", w.formula(typedScope{-1, -1}, 2))
	case kind < 18:
		w.listing()
	default:
		sizes := []string{"1", "2", "n", "n + 1"}
		for _, name := range w.names {
			sizes = append(sizes, "|"+name+"|", "|"+name+"|*|row| - 1")
		}
		w.say("|%s| %s %s%s", pick(w.dice, w.predicates...).name, pick(w.dice, "=", "<=", ">=", "!="), pick(w.dice, sizes...), pick(w.dice, "", "", "", " - |P|"))
	}
}

// listing states a relation by equations.
func (w *typist) listing() {
	tuples := []string{"false"}
	for _, a := range w.constants[w.predicates[1].domains[0]] {
		for _, b := range w.constants[w.predicates[1].domains[1]] {
			if w.chance(40) {
				tuples = append(tuples, fmt.Sprintf("x = %s & y = %s", a, b))
			}
		}
	}
	w.say("forall x, y: E(x, y) %s %s", pick(w.dice, "<->", "->"), strings.Join(tuples, " | "))
}

// facts states some in the file, and returns a database of others.
func (w *typist) facts() (database string) {
	stated := map[string]bool{}
	for range w.below(9) {
		p, terms := pick(w.dice, append(w.predicates, w.predicates[1], w.predicates[1])...), []string(nil)
		for _, domain := range p.domains {
			terms = append(terms, w.term(typedScope{-1, -1}, domain))
		}
		atom := p.name + "(" + strings.Join(terms, ", ") + ")"
		switch {
		case slices.Contains(terms, "") || stated[atom]:
		case w.chance(40):
			w.say("%s%s", pick(w.dice, "", "", "~"), atom)
		case len(terms) < 3 && w.chance(15):
			database += "?" + atom + "\n"
		default:
			database += pick(w.dice, "", "", "", "!") + atom + "\n"
		}
		stated[atom] = true
	}
	return database
}

func (w *typist) ask() {
	for _, p := range w.predicates {
		switch kind := w.below(10); {
		case kind < 2:
			w.say("closed %s", p.name)
		case kind < 7 && (len(p.domains) < 3 || kind == 2):
			w.say("marginals %s", p.name)
		}
	}
	if formula, _ := w.open(); w.chance(35) {
		w.say("expect mean: %s", pick(w.dice, formula, formula, w.formula(typedScope{-1, -1}, 1)))
	}
	if w.chance(25) {
		w.say("query q: %s", w.formula(typedScope{-1, -1}, 2))
	}
	if w.chance(10) {
		w.say("distribution %s", pick(w.dice, w.predicates...).name)
	}
}
