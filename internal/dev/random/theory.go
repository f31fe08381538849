// Package random generates valid .c2 files for property-based tests.
package random

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// Options says which features a file may use; each file takes only some of
// them. The zero Options allows unary and binary predicates, the connectives,
// forall and exists.
type Options struct {
	Counting       bool // counting quantifiers with a free variable, k at most 3
	ClosedCounting bool // counting quantifiers with none
	Mod            bool // mod, in whatever counting and cardinalities are allowed
	Nesting        bool // quantifiers under connectives and each other, rebinding, unused variables
	Equality       bool
	OneOf          bool
	Arities        bool // predicates of arity 0, 3 and 4
	Cardinalities  bool
	Constants      bool // at most two, as evidence and inside formulas
	Order          bool // order all, order fixed, and comparisons of places
	Steps          bool // y = x + d, also mod n; needs Order
	Weights        bool // zero, negative and fractional ones too
	Soft           bool // soft rules with exact factors
	Irrational     bool // soft rules with factors e^w
	Queries        bool
	Distributions  bool
}

// All allows the whole language.
var All = Options{
	Counting: true, ClosedCounting: true, Mod: true, Nesting: true, Equality: true, OneOf: true,
	Arities: true, Cardinalities: true, Constants: true, Order: true, Steps: true, Weights: true,
	Soft: true, Irrational: true, Queries: true, Distributions: true,
}

// A Split is a file and a further sentence over its vocabulary. The values of
// With and Without add up to that of Text.
type Split struct{ Text, Sentence string }

// With returns the file with the sentence added.
func (s Split) With() string { return s.Text + s.Sentence + "\n" }

// Without returns the file with the negation of the sentence added.
func (s Split) Without() string { return s.Text + "~(" + s.Sentence + ")\n" }

// Theory generates files that are small enough to ground at n = 3, and mostly at 4.
func Theory(o Options) *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string { return newWriter(dice{t}, o).file() })
}

// TheorySplit generates a file as Theory does, and a further sentence.
func TheorySplit(o Options) *rapid.Generator[Split] {
	return rapid.Custom(func(t *rapid.T) Split {
		w := newWriter(dice{t}, o)
		return Split{w.file(), w.sentence()}
	})
}

type predicate struct {
	name  string
	arity int
}

// A writer writes one file.
type writer struct {
	dice
	Options
	predicates []predicate
	constants  []string
	order      string // "all", "fixed" or empty
	used       map[string]bool
	counters   int // how many more counting quantifiers the file can afford
}

func newWriter(d dice, o Options) *writer {
	w := &writer{dice: d, Options: o, used: map[string]bool{}, counters: 2}
	w.predicates = slices.Clone(pick(d,
		[]predicate{{"E", 2}, {"P", 1}},
		[]predicate{{"E", 2}},
		[]predicate{{"E", 2}, {"P", 1}},
		[]predicate{{"E", 2}, {"P", 1}, {"Q", 1}},
		[]predicate{{"E", 2}, {"F", 2}},
		[]predicate{{"E", 2}, {"F", 2}, {"P", 1}},
		[]predicate{{"P", 1}, {"Q", 1}},
	))
	if o.Arities && d.oneIn(4) {
		w.predicates = append(w.predicates, predicate{"Z", 0})
	}
	if o.Arities && d.oneIn(6) {
		w.predicates[0] = pick(d, predicate{"T", 3}, predicate{"T", 3}, predicate{"W", 4})
	}
	if o.Constants && d.oneIn(4) {
		w.constants = []string{"a", "b"}[:1+d.below(2)]
	}
	if o.Order && d.oneIn(3) {
		w.order = "all"
		if len(w.constants) == 0 {
			w.order = pick(d, "fixed", "all")
		}
	}
	return w
}

// lines collects the statements of a file.
type lines struct{ strings.Builder }

func (l *lines) add(format string, args ...any) { l.WriteString(fmt.Sprintf(format, args...) + "\n") }

func (w *writer) file() string {
	var file lines
	if w.order != "" {
		file.add("order %s", w.order)
	}
	if len(w.constants) > 0 {
		file.add("constant %s", strings.Join(w.constants, ", "))
	}
	for range pick(w.dice, 1, 1, 1, 2, 2, 2, 2, 3) {
		file.add("%s", w.sentence())
	}
	if len(w.constants) > 0 && w.oneIn(2) {
		file.add("%s", w.evidence())
	}
	for i := 0; i < 2 && (w.Soft || w.Irrational) && w.oneIn(4); i++ {
		file.add("%s", w.softRule())
	}
	for _, p := range w.predicates {
		if !w.used[p.name] {
			file.add("predicate %s/%d", p.name, p.arity)
		}
		if w.Weights && w.oneIn(3) {
			file.add("weight %s = %s", p.name, w.weight())
		}
		if w.Weights && w.oneIn(6) {
			file.add("weight ~%s = %s", p.name, w.weight())
		}
	}
	for i := 0; i < 2 && w.Queries && w.oneIn(4); i++ {
		file.add("query q%d: %s", i+1, w.sentence())
	}
	if w.Distributions && w.oneIn(5) {
		names := []string{w.predicateName()}
		if second := w.predicateName(); second != names[0] {
			names = append(names, second)
		}
		file.add("distribution %s", strings.Join(names, ", "))
	}
	return file.String()
}

func (w *writer) predicateName() string { return pick(w.dice, w.predicates...).name }

func (w *writer) evidence() string {
	literals := make([]string, 1+w.below(2))
	for i := range literals {
		literals[i] = w.sign(w.atom(nil))
	}
	return strings.Join(literals, " & ")
}

func (w *writer) softRule() string {
	weight := w.choose(
		alternative{w.Soft, 1, w.exactFactor},
		alternative{w.Irrational, 1, func() string { return pick(w.dice, "1", "1.5", "-0.7", "0.25", "-2", "0") }},
	)
	body := w.choose(
		alternative{true, 3, func() string { return w.formula([]string{"x"}, w.below(2)) }},
		alternative{true, 4, func() string { return w.formula([]string{"x", "y"}, w.below(3)) }},
		alternative{true, 1, w.sentence},
	)
	return "soft " + weight + ": " + body
}
