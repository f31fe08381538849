package c2

import "github.com/c2gen/c2gen/frontend/internal/syntax"

// Rename gives a new name to every predicate and constant of another format
// that .c2 cannot spell, and reports whether there was one.
func Rename(file *syntax.File) bool {
	var faulty []*syntax.Node
	taken := map[string]bool{}
	visit := func(n *syntax.Node) {
		if n.Form != syntax.Name && n.Form != syntax.Atom && n.Form != syntax.Size {
			return
		}
		taken[syntax.Fold(n.Text)] = true
		if nameFault(n.Text) != "" {
			faulty = append(faulty, n)
		}
	}
	for _, s := range file.Statements {
		for _, name := range s.Names {
			visit(name)
		}
		s.Formula.Walk(visit)
	}
	renamed := map[string]string{}
	for _, n := range faulty {
		if renamed[n.Text] == "" {
			fresh := n.Text + "_"
			if n.Text[0] == '_' {
				fresh = "u" + n.Text
			}
			for taken[syntax.Fold(fresh)] {
				fresh += "_"
			}
			taken[syntax.Fold(fresh)] = true
			renamed[n.Text] = fresh
		}
		n.Text = renamed[n.Text]
	}
	return len(faulty) > 0
}
