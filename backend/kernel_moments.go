package backend

import (
	"github.com/dave/jennifer/jen"

	"github.com/c2gen/c2gen/internal/plan"
)

var (
	bankNames   = []string{"x", "w", "k", "d", "t"}
	methodNames = []string{"Copy", "Add", "Mul", "MulAdd"}
)

// declareNode prints the straight-line code that sets up the recurrence at a grid node.
func (p *planPrinter) declareNode(m *plan.Moments, name string) string {
	var banks, body []jen.Code
	for _, bank := range bankNames {
		banks = append(banks, jen.Id(bank))
	}
	for _, op := range m.Ops {
		var args []jen.Code
		for _, r := range op.Args {
			args = append(args, jen.Id(bankNames[r.Bank]).Dot("At").Call(jen.Lit(r.Index)))
		}
		body = append(body, jen.Id("f").Dot(methodNames[op.Code]).Call(args...))
	}
	p.functions = append(p.functions, jen.
		Commentf("%s sets up the recurrence (m+1)·g[m+1] = Σ (k[j] − m·d[j])·g[m−j] for", name).Line().
		Comment("g[m] = E[φ^m]/m! at the grid node x, one node a lane. w holds the Inputs.").Line().
		Func().Id(name).Params(jen.Id("f").Qual(p.path, "Field"), jen.List(banks...).Qual(p.path, "Vec")).Block(body...))
	return name
}
