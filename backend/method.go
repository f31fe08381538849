package backend

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/c2gen/c2gen/internal/plan"
)

// nameMethods names the methods that are printed as code. The others stay
// data, which is quick to build, and which nobody would read at that size.
func nameMethods(p *plan.Program) map[*plan.Method]string {
	const mostMethods, mostWeights, mostOps, mostNodes = 64, 400, 3000, 8
	tooWide := func(n plan.Node) bool { return len(n.Blocks)+len(n.Satellites) > plan.MostUnrolled }
	names, used := map[*plan.Method]string{}, map[string]int{}
	for _, sum := range p.Sums {
		for i := range sum.Methods {
			switch m := &sum.Methods[i]; {
			case len(names) == mostMethods, len(m.Weights) > mostWeights, m.Network != nil, m.Graph != nil:
			case m.Moments != nil && len(m.Moments.Ops) > mostOps:
			case m.Residual != nil && len(m.Residual.Classes)+len(m.Residual.Meetings) > mostWeights:
			case m.Automaton != nil && len(m.Automaton.From) > longList:
			case m.Cells != nil && (len(m.Cells.Nodes) > mostNodes || slices.ContainsFunc(m.Cells.Nodes, tooWide)):
			default:
				used[m.Kernel()]++
				names[m] = fmt.Sprint(m.Kernel(), used[m.Kernel()])
			}
		}
	}
	return names
}

// declareMethod prints a method as a function with its weights as constants, and returns the call.
func (p *planPrinter) declareMethod(m *plan.Method) *jen.Statement {
	p.names = nameWeights(m)
	defer func() { p.names = nil }()
	var all []jen.Code
	for i, name := range p.names.byIndex {
		all = append(all, jen.Id(name))
		if i%8 == 0 && len(m.Weights) > 8 {
			all[i] = jen.Line().Id(name)
		}
	}
	v := reflect.ValueOf(m).Elem()
	p.functions = append(p.functions, jen.Func().Id(p.methods[m]).Params().Qual(p.path, "Method").Block(
		jen.Const().Defs(p.names.constants...),
		jen.Id("weights").Op(":=").Qual(p.path, "Weights").Values(all...),
		jen.Return(p.composite(v, true, p.fields(v))),
	))
	return jen.Id(p.methods[m]).Call()
}

// weights prints a weight, or a row or a table of them, by their names.
func (p *planPrinter) weights(v reflect.Value) *jen.Statement {
	if v.Kind() == reflect.Int {
		return jen.Id("weights").Dot("At").Call(jen.Id(p.names.of(v.Addr().Interface().(*plan.Weight))))
	}
	var items []jen.Code
	if row, ok := v.Interface().([]plan.Weight); ok {
		for i := range row {
			items = append(items, jen.Id(p.names.of(&row[i])))
		}
		return jen.Id("weights").Dot("Row").Call(items...)
	}
	for i := range v.Len() {
		items = append(items, p.weights(v.Index(i)))
	}
	return jen.Index().Index().Qual(p.path, "Weight").Add(list(items, len(items) > 1))
}

// weightNames calls a weight by its place in the cell table, or else by its value.
type weightNames struct {
	values    []plan.Poly
	places    map[any]string // by the address of a plan.Weight
	byIndex   []string
	constants []jen.Code
}

type namedPlace struct {
	name  string
	place *plan.Weight
}

func nameWeights(m *plan.Method) *weightNames {
	n := &weightNames{values: m.Weights, places: map[any]string{}, byIndex: make([]string, len(m.Weights))}
	n.byIndex[plan.Zero], n.byIndex[plan.One] = "zero", "one"
	if m.Cells != nil {
		n.nameCells(m.Cells)
	}
	for i, value := range m.Weights {
		if n.byIndex[i] == "" || i <= plan.One {
			n.byIndex[i] = cmp.Or(n.byIndex[i], spell(value, i))
			n.constants = append(n.constants, jen.Id(n.byIndex[i]).Op("=").Lit(string(value)))
		}
	}
	return n
}

// declare names some places, whose constants share a line.
func (n *weightNames) declare(row []namedPlace) {
	var names, values []jen.Code
	for _, w := range row {
		n.places[w.place], n.byIndex[*w.place] = w.name, cmp.Or(n.byIndex[*w.place], w.name)
		names, values = append(names, jen.Id(w.name)), append(values, jen.Lit(string(n.values[*w.place])))
	}
	if len(row) > 0 {
		n.constants = append(n.constants, jen.List(names...).Op("=").List(values...))
	}
}

func (n *weightNames) of(w *plan.Weight) string { return cmp.Or(n.places[w], n.byIndex[*w]) }

// spell names a short number by its digits, as minus1Over12, and any other weight by its index.
func spell(value plan.Poly, index int) string {
	const longest = 12
	digits, negative := strings.CutPrefix(string(value), "-")
	switch {
	case len(digits) > longest || strings.Trim(digits, "0123456789/") != "":
		return fmt.Sprint("weight", index)
	case negative:
		return "minus" + strings.Replace(digits, "/", "Over", 1)
	}
	return "plus" + strings.Replace(digits, "/", "Over", 1)
}
