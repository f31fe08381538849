package c2

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
)

// Rename gives a new name to everything of another format that .c2 cannot spell, and
// reports whether there was any. A constant is named after its label.
func Rename(file *syntax.File) bool {
	var faulty []*syntax.Node
	taken, folded := map[string]bool{}, map[string]bool{}
	visit := func(n *syntax.Node) {
		if n.Form != syntax.Name && n.Form != syntax.Atom && n.Form != syntax.Size {
			return
		}
		taken[n.Text], folded[syntax.Fold(n.Text)] = true, true
		if spell(n.Text) != n.Text {
			faulty = append(faulty, n)
		}
	}
	for _, s := range file.Statements {
		for _, name := range s.Names {
			if s.Formula == nil { // a query may have any name
				name.Walk(visit)
			}
		}
		s.In.Walk(visit)
		s.Formula.Walk(visit)
	}
	renamed := map[string]string{}
	for _, n := range faulty {
		if renamed[n.Text] == "" {
			label := file.Labels[n.Text]
			fresh := spell(cmp.Or(label, n.Text))
			// Only predicates may not differ in case alone.
			for taken[fresh] || label == "" && folded[syntax.Fold(fresh)] {
				fresh += "_"
			}
			taken[fresh], folded[syntax.Fold(fresh)] = true, true
			renamed[n.Text], renamed[fresh] = fresh, fresh // a node may stand in several places
		}
		n.Text = renamed[n.Text]
	}
	return len(faulty) > 0
}

// spell returns a name that .c2 can read, as near to a given one as it allows.
func spell(name string) string {
	name = strings.Map(func(r rune) rune {
		if syntax.InName(r) {
			return r
		}
		return '_'
	}, strings.Trim(name, `"`))
	switch {
	case name == "" || strings.IndexFunc(name, unicode.IsLetter) != 0:
		return "u" + name
	case nameFault(name) != "":
		return name + "_"
	}
	return name
}
