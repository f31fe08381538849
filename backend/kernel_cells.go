package backend

import (
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/c2gen/c2gen/internal/plan"
)

// declareLoops prints the sum of a node as one function a block, each looping
// over its block's size and calling the next. It returns the entry's name.
func (p *planPrinter) declareLoops(node *plan.Node, name string) string {
	loops := loopPrinter{node, name}
	var start []jen.Code
	for _, j := range node.Carried(0) {
		start = append(start, jen.Id("x").Dot("At").Call(jen.Lit(j)))
	}
	p.functions = append(p.functions, jen.
		Commentf("%s sums over the sizes of %d blocks of cells. A term is the product of", name, len(node.Blocks)).Line().
		Comment("Weight(i, k)·xi^k over the blocks; the powers are carried from size to size.").Line().
		Add(p.loopHeader(name, []jen.Code{jen.Id("x")})).
		Block(jen.Id(loops.name(0)).Call(append([]jen.Code{jen.Id("s"), jen.Id("left"), jen.Id("term")}, start...)...)))
	for i := range node.Closing() {
		p.functions = append(p.functions, p.loopHeader(loops.name(i), powers(node.Carried(i))).Block(loops.body(i)...))
	}
	return name
}

func (p *planPrinter) loopHeader(name string, powers []jen.Code) *jen.Statement {
	return jen.Func().Id(name).Params(
		jen.Id("s").Qual(p.path, "Nest"),
		jen.Id("left").Int(),
		jen.List(append([]jen.Code{jen.Id("term")}, powers...)...).Qual(p.path, "Vec"))
}

type loopPrinter struct {
	node   *plan.Node
	prefix string
}

func (l loopPrinter) name(i int) string { return fmt.Sprint(l.prefix, "Block", i) }

func power(j int) *jen.Statement { return jen.Id(fmt.Sprint("x", j)) }

func powers(carried []int) []jen.Code {
	var names []jen.Code
	for _, j := range carried {
		names = append(names, power(j))
	}
	return names
}

func nest(method string, args ...jen.Code) *jen.Statement {
	return jen.Id("s").Dot(method).Call(args...)
}

func (l loopPrinter) body(i int) []jen.Code {
	block, k, left, term := jen.Lit(i), jen.Id("k"), jen.Id("left"), jen.Id("term")
	if l.node.IsAnchor(i) {
		return []jen.Code{jen.If(
			jen.List(term, left, jen.Id("ok")).Op(":=").Add(nest("Rest", block, left, term)), jen.Id("ok"),
		).Block(l.next(i+1, left)...)}
	}
	raised := jen.Id("raised")
	step := []jen.Code{
		jen.If(nest("Take", block, k, left, term)).Block(l.next(i+1, jen.Id("left").Op("-").Add(k))...),
		jen.If(jen.Id("k").Op("==").Id("most")).Block(jen.Return()),
		jen.Add(raised).Op("=").Add(nest("Mul", block, jen.Lit(0), raised, power(i))),
		jen.Add(term).Op("=").Add(nest("Mul", block, jen.Lit(1), raised, nest("Weight", block, jen.Id("k").Op("+").Lit(1)))),
	}
	var carry []jen.Code
	for slot, j := range l.node.Carried(i + 1) {
		if !l.node.Unit[i][j] {
			carry = append(carry, power(j).Op("=").Add(nest("Mul", block, jen.Lit(slot+2), power(j), nest("Ratio", block, jen.Lit(j)))))
		}
	}
	if len(carry) > 0 && l.node.Anchor(i) == len(l.node.Blocks)-1 {
		carry = []jen.Code{jen.If(jen.Id("k").Op("+").Lit(1).Op("<").Add(left)).Block(carry...)}
	}
	return []jen.Code{
		jen.List(raised, jen.Id("most")).Op(":=").List(term, nest("Most", block, left)),
		jen.For(jen.Id("k").Op(":=").Lit(0), jen.Empty(), jen.Id("k").Op("++")).Block(append(step, carry...)...),
	}
}

// next prints the sum over block i and those after it.
func (l loopPrinter) next(i int, left jen.Code) []jen.Code {
	term, blocks := jen.Id("term"), len(l.node.Blocks)
	switch {
	case i < l.node.Closing():
		args := append([]jen.Code{jen.Id("s"), left, term}, powers(l.node.Carried(i))...)
		return []jen.Code{jen.Id(l.name(i)).Call(args...)}
	case i < blocks-1:
		return []jen.Code{nest("Pair", left, term, power(i))}
	}
	var calls []jen.Code
	for j := range l.node.Satellites {
		calls = append(calls, nest("Satellite", jen.Lit(j), power(blocks+j)))
	}
	return append(calls, nest("Last", left, term))
}
