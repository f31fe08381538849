// Package frontend reads sentences in the .c2, .wfomcs and .mln formats, and databases of facts.
package frontend

import (
	"maps"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/c2"
	"github.com/c2gen/c2gen/frontend/internal/check"
	"github.com/c2gen/c2gen/frontend/internal/evidence"
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/frontend/internal/text"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// Options add to what a file says. Each is the flag of the same name.
type Options struct {
	// Defines gives params other values, as -D does.
	Defines  map[string]string
	Evidence []Database
	// Closed, Open and Marginals name predicates.
	Closed, Open, Marginals []string
	// SplitClauses gives the soft rules of an Alchemy-style model the meaning that Alchemy gives them.
	SplitClauses bool
}

// A Database is a file of facts.
type Database struct {
	Name string
	Data []byte
}

// Parse reads and checks the contents of the file called name. The format
// follows from the name's extension, or else from the contents. Defines gives
// params other values, as -D does. Any error is an *ir.Error.
func Parse(name string, data []byte, defines map[string]string) (*ir.Theory, error) {
	return Options{Defines: defines}.Parse(name, data)
}

// Format returns what Parse would read as tidy .c2 text with the same value.
// It keeps comments and params; a param in defines is printed with that value.
func Format(name string, data []byte, defines map[string]string) (string, error) {
	return Options{Defines: defines}.Format(name, data)
}

// Parse is the function Parse, with all the options.
func (o Options) Parse(name string, data []byte) (*ir.Theory, error) {
	_, theory, err := o.load(name, data)
	return theory, err
}

// Format is the function Format, with all the options. What they add is printed too.
func (o Options) Format(name string, data []byte) (string, error) {
	file, theory, err := o.load(name, data)
	if err != nil {
		return "", err
	}
	evidence.Restate(file, theory)
	c2.Rename(file)
	return c2.Print(file), nil
}

func (o Options) load(name string, data []byte) (file *syntax.File, theory *ir.Theory, err error) {
	defer syntax.Catch(&err)
	source := text.Decode(name, data, text.MaxModel)
	var databases []ir.Source
	for _, d := range o.Evidence {
		databases = append(databases, text.Decode(d.Name, d.Data, text.MaxDatabase))
	}
	file, theory = o.readAny(source, databases)
	if o.SplitClauses && !file.Alchemy {
		syntax.Fail(source, ir.Pos{}, "--split-clauses is for Alchemy-style models, and this file is none")
	}
	evidence.Add(theory, databases, file.Alchemy)
	o.ask(file, theory)
	for _, warning := range evidence.Broken(theory) {
		file.Warn(warning.Pos, "%s", warning.Message)
	}
	theory.Warnings = file.Warnings
	return file, theory, nil
}

// ask settles which predicates are closed, and of which the marginals are wanted.
func (o Options) ask(file *syntax.File, t *ir.Theory) {
	predicates := map[string]ir.Predicate{}
	for _, p := range t.Predicates {
		predicates[p.Name] = p
	}
	add := func(flag string, list []string, names ...string) []string {
		for _, name := range names {
			name = text.Clean(name)
			if _, ok := predicates[name]; !ok {
				syntax.Fail(t.Source, ir.Pos{}, "--%s: the file has no predicate %q%s", flag, name, check.Suggest(name, maps.Keys(predicates)))
			}
			if !slices.Contains(list, name) {
				list = append(list, name)
			}
		}
		return list
	}
	t.Marginals = add("marginals", t.Marginals, o.Marginals...)
	for i := 0; file.Alchemy && i < len(t.Facts); i++ {
		if name := t.Facts[i].Pred; !slices.Contains(t.Marginals, name) && !slices.Contains(t.Closed, name) {
			t.Closed = append(t.Closed, name)
		}
	}
	closed := add("closed", nil, o.Closed...)
	for _, name := range add("open", nil, o.Open...) {
		if slices.Contains(closed, name) {
			syntax.Fail(t.Source, ir.Pos{}, "--open and --closed both name %s", name)
		}
		t.Closed = slices.DeleteFunc(t.Closed, func(other string) bool { return other == name })
	}
	t.Closed = add("closed", t.Closed, closed...)
	for _, fact := range t.Facts {
		if fact.Unknown && len(fact.Args) > 2 && slices.Contains(t.Closed, fact.Pred) {
			syntax.Fail(t.Databases[fact.Database], fact.Pos,
				"an unknown atom of a closed predicate of arity %d needs as many variables, and the limit is two; state the fact, or use --open %s", len(fact.Args), fact.Pred)
		}
	}
	if len(t.Marginals) > 0 {
		refuseLookalikes(t)
	}
	for _, name := range t.Marginals {
		switch p := predicates[name]; {
		case slices.Contains(t.Closed, name):
			file.Warn(p.Pos, "%s is closed, so it has no marginals; --open %[1]s gives it some", name)
		case t.Order == ir.OrderFixed && p.Arity > 0 && (t.Domains == nil || slices.Contains(t.Signatures[name], t.Ordered)):
			syntax.Fail(t.Source, p.Pos, `%s has no marginals under "order fixed", where no two elements are alike; use "order all", or ask by "expect"`, name)
		}
	}
}

// refuseLookalikes refuses a constant that would print as an unnamed element does.
func refuseLookalikes(t *ir.Theory) {
	for i := range t.Constants {
		label := facts.Label(t, i)
		if len(label) < 2 || label[0] != '_' || strings.Trim(label[1:], "0123456789") != "" {
			continue
		}
		source, pos := t.Source, ir.Pos{}
		at := slices.IndexFunc(t.Facts, func(f ir.Fact) bool { return slices.Contains(f.Args, i) })
		if at >= 0 {
			source, pos = t.Databases[t.Facts[at].Database], t.Facts[at].Pos
		}
		syntax.Fail(source, pos, "marginals write an unnamed element as %s, so no constant can have that name; rename it, or put it in quotes", label)
	}
}
