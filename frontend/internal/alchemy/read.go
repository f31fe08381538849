// Package alchemy reads the models and databases of Alchemy, Forclift, Tuffy and ProbCog,
// and translates a model into .c2 statements. It reports errors through syntax.Fail.
package alchemy

import (
	"slices"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

// A kind is a type, with its constants in the order in which they first appear.
type kind struct {
	declaration *syntax.Statement
	constants   []string
	known       map[string]bool
}

type reader struct {
	line
	file       *syntax.File
	kinds      []*kind
	kindNames  []string
	predicates map[string][]int // the types of their places
	rules      []*rule
	current    *rule
}

// Begins reports whether a text starts as only an Alchemy-style model does.
func Begins(source ir.Source) bool {
	text := strings.TrimSpace(source.Text)
	if strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*") || strings.HasPrefix(text, "#include") {
		return true
	}
	tokens := newScanner(source, false).statement()
	r := newReader(source)
	if len(tokens) > 0 {
		r.Load(tokens)
	}
	// To WFOMC one capital is a variable, so P(X) is a rule of its that lacks the dot.
	hasVariable := r.Peek(1).Is("(") && len(r.Peek(2).Text) == 1 && !isVariable(r.Peek(2).Text)
	return r.atType() || r.atPredicate() && !hasVariable
}

func newReader(source ir.Source) *reader {
	file := &syntax.File{Source: source, Foreign: true, Alchemy: true, Labels: map[string]string{}}
	return &reader{line: line{&syntax.Tokens{Source: source}}, file: file, predicates: map[string][]int{}}
}

// Read reads a model. The databases give it the constants that + ranges over.
func Read(source ir.Source, databases []ir.Source, splitClauses bool) *syntax.File {
	var faults syntax.Faults
	s, r := newScanner(source, false), newReader(source)
	for tokens := s.statement(); len(tokens) > 0; tokens = s.statement() {
		faults.Try(func() {
			r.load(tokens)
			r.CheckBrackets()
			r.statement(tokens[0].Pos(), tokens[len(tokens)-1].Pos().Line)
		})
	}
	r.rules = slices.DeleteFunc(r.rules, func(one *rule) bool {
		faults.Try(func() { r.resolve(one) })
		return !one.resolved
	})
	r.addCopiedConstants(databases)
	for _, one := range r.rules {
		faults.Try(func() { r.translate(one, splitClauses) })
	}
	faults.Raise()
	r.declareConstants()
	if len(r.file.Statements) == 0 {
		r.Fail(ir.Pos{}, "the file has no statements")
	}
	slices.SortStableFunc(r.file.Statements, func(a, b *syntax.Statement) int { return a.Pos.Line - b.Pos.Line })
	r.file.Comments = s.comments
	return r.file
}

func (r *reader) add(s syntax.Statement, pos ir.Pos, endLine int) *syntax.Statement {
	s.Formula.Flatten()
	s.Pos, s.EndLine = pos, endLine
	r.file.Statements = append(r.file.Statements, &s)
	return &s
}

func (r *reader) statement(pos ir.Pos, endLine int) {
	switch first, second := r.Peek(0), r.Peek(1); {
	case r.atType():
		r.typeList(endLine)
	case r.atPredicate():
		r.predicate(pos, endLine)
	case first.Class == syntax.Word && second.Class == syntax.Word && second.Text != "v" && r.Peek(2).Is("(") && !r.atQuantifier():
		r.Fail(second.Pos(), noFunctions)
	default:
		r.rule(pos, endLine)
	}
}

func (r *reader) atType() bool {
	return r.Peek(0).Class == syntax.Word && r.Peek(1).Is("=") && (r.Peek(2).Is("{") || r.Peek(3).Is("{"))
}

// kindOf returns the place of a type, which it adds if it is new.
func (r *reader) kindOf(name *syntax.Node) int {
	i := slices.Index(r.kindNames, name.Text)
	if i < 0 {
		s := r.add(syntax.Statement{Form: syntax.NamedDomain, Names: []*syntax.Node{name}, Open: true}, name.Pos, name.Pos.Line)
		i, r.kinds, r.kindNames = len(r.kinds), append(r.kinds, &kind{declaration: s, known: map[string]bool{}}), append(r.kindNames, name.Text)
	}
	return i
}

// Constant returns the name that stands for a label in a domain, which no variable and no constant of another domain has.
func Constant(label, domain string) string { return label + "@" + domain }

func (r *reader) constant(label string, index int) string {
	name, k := Constant(label, r.kindNames[index]), r.kinds[index]
	if !k.known[name] {
		k.known[name], k.constants, r.file.Labels[name] = true, append(k.constants, name), label
	}
	return name
}

func (r *reader) typeList(endLine int) {
	name := r.Name("")
	index := r.kindOf(name)
	r.Next()
	if s := r.kinds[index].declaration; !r.At("{") {
		size := r.Numeral("the size of the type")
		if s.Value != nil && s.Value.Text != size.Text {
			r.Fail(size.Pos, "the size of %s is already given at line %d", name.Text, s.Value.Pos.Line)
		}
		s.Value, s.Open = size, false
	}
	for _, member := range r.members() {
		if isVariable(member.Text) {
			r.Fail(member.Pos, "%s starts in lower case, which makes it a subdomain, and those are not supported; a constant starts with a capital or a digit", member.Text)
		}
		r.constant(member.Text, index)
	}
	r.end("the end of the line")
	if s := r.kinds[index].declaration; s.Pos == name.Pos {
		s.EndLine = endLine
	}
}

func (r *reader) declareConstants() {
	for _, k := range r.kinds {
		s := k.declaration
		if s.Value != nil && len(k.constants) > 0 {
			s = r.add(syntax.Statement{Form: syntax.Constant, In: s.Names[0]}, s.Pos, s.EndLine)
		}
		for _, name := range k.constants {
			s.Names = append(s.Names, r.Node(syntax.Name, s.Pos, name))
		}
	}
}

// atPredicate reports whether the statement declares one: a new name, any types, and any two weights.
func (r *reader) atPredicate() bool {
	i := 0
	if r.At("*") {
		i++
	}
	if _, known := r.predicates[r.Peek(i).Text]; known || r.Peek(i).Class != syntax.Word {
		return false
	}
	i++
	if r.Peek(i).Is("(") {
		for i++; r.Peek(i).Class == syntax.Word || r.Peek(i).Is(",", "!"); {
			i++
		}
		if !r.Peek(i).Is(")") {
			return false
		}
		i++
	}
	for r.Peek(i).Class == syntax.Numeral || r.Peek(i).Is("-", "+") {
		i++
	}
	return r.Peek(i).Class == syntax.EOF
}

func (r *reader) predicate(pos ir.Pos, endLine int) {
	add := func(s syntax.Statement) { r.add(s, pos, endLine) }
	isClosed := r.Accept("*")
	signature := r.Name("")
	name := []*syntax.Node{r.Node(syntax.Name, signature.Pos, signature.Text)}
	var places []int
	var marked []bool
	if r.At("(") {
		signature.Form, signature.Args = syntax.Atom, r.Bracketed(func() *syntax.Node {
			place := r.Name("a type")
			places, marked = append(places, r.kindOf(r.Node(syntax.Name, place.Pos, place.Text))), append(marked, r.Accept("!"))
			return place
		})
	}
	r.predicates[signature.Text] = places
	add(syntax.Statement{Form: syntax.Predicate, Names: []*syntax.Node{signature}})
	if isClosed {
		add(syntax.Statement{Form: syntax.Closed, Names: name})
	}
	if slices.Contains(marked, true) {
		add(syntax.Statement{Formula: r.exactlyOne(signature, marked)})
	}
	if !r.atEnd() {
		add(syntax.Statement{Form: syntax.Weight, Names: name, Value: r.Signed("the weight of its true atoms")})
		add(syntax.Statement{Form: syntax.FalseWeight, Names: name, Value: r.Signed("the weight of its false atoms")})
	}
	r.end("the end of the line")
}

// exactlyOne returns the rule that the marked places of a predicate state.
func (r *reader) exactlyOne(signature *syntax.Node, marked []bool) *syntax.Node {
	pos := signature.Pos
	if len(marked) > 2 {
		r.Fail(pos, "! on a predicate of arity %d needs as many variables, and a rule may have at most two", len(marked))
	}
	one, vars := r.Node(syntax.Number, pos, "1"), []string{"x", "y"}
	atom := r.Node(syntax.Atom, pos, signature.Text)
	for _, name := range vars[:len(marked)] {
		atom.Args = append(atom.Args, r.Node(syntax.Name, pos, name))
	}
	counted := slices.Index(marked, true)
	count := r.Node(syntax.Count, pos, "=", r.Node(syntax.Name, pos, vars[counted]), atom, one)
	switch {
	case len(marked) == 1:
		return count
	case marked[1-counted]:
		size := r.Node(syntax.Size, pos, signature.Text)
		return r.Node(syntax.Compare, pos, "=", size, one)
	}
	return r.Node(syntax.Forall, pos, "", r.Node(syntax.Name, pos, vars[1-counted]), count)
}

// addCopiedConstants adds what the databases have of the types that some + ranges over.
func (r *reader) addCopiedConstants(databases []ir.Source) {
	if !slices.ContainsFunc(r.kinds, func(k *kind) bool { return k.declaration.AllNamed }) {
		return
	}
	for _, source := range databases {
		// Its faults are reported when its facts are read.
		ReadDatabase(source, &syntax.Faults{}, func(e *Entry) {
			places := r.predicates[e.Name]
			if e.IsList {
				places = slices.Repeat([]int{slices.Index(r.kindNames, e.Name)}, len(e.Args))
			}
			for i := 0; i < len(places) && len(places) == len(e.Args); i++ {
				if places[i] >= 0 && r.kinds[places[i]].declaration.AllNamed {
					r.constant(e.Args[i], places[i])
				}
			}
		})
	}
}
