package backend

import (
	"cmp"
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/c2gen/c2gen/internal/plan"
)

// code prints the call that gives the moments kernel its straight-line code. Each
// result has a name of its own, and each step stands under its formula.
func (p *planPrinter) code(m *plan.Moments) jen.Code {
	held := map[plan.Register]jen.Code{}
	operand := func(r plan.Register) jen.Code {
		if r.Bank == plan.BankW {
			return jen.Id(p.names.byIndex[m.Inputs[r.Index]])
		}
		return held[r]
	}
	var body []jen.Code
	for i := range 2 * len(m.Axes) {
		held[plan.Register{Bank: plan.BankX, Index: i}] = jen.Lit(fmt.Sprint("x", i))
	}
	step := ""
	for i, op := range m.Ops {
		var args []jen.Code
		for _, r := range op.Args[1:] {
			args = append(args, operand(r))
		}
		if op.Code == plan.OpCopy {
			held[op.Args[0]] = args[0]
			continue
		}
		if op.Step != step {
			step, body = op.Step, append(body, jen.Line().Comment(commentText(op.Step)))
		}
		held[op.Args[0]] = jen.Id(cmp.Or(op.Name, fmt.Sprint("t", i)))
		method := [...]string{plan.OpAdd: "Add", plan.OpMul: "Mul", plan.OpMulAdd: "MulAdd"}[op.Code]
		body = append(body, jen.Add(held[op.Args[0]]).Op(":=").Id("f").Dot(method).Call(args...))
	}
	register := 0
	for _, tap := range m.Taps {
		var n []jen.Code
		for range tap.Length {
			n, register = append(n, held[plan.Register{Bank: plan.BankN, Index: register}]), register+1
		}
		body = append(body, jen.Id("f").Dot("Tap").Call(n...).Commentf("where the tapped kinds have the sizes %v, E[φ^m]/m! = Σ n_j·g[m−j]", tap.Sizes))
	}
	outputs := func(bank plan.Bank, size int) jen.Code {
		return jen.Index().Qual(p.path, "Poly").ValuesFunc(func(g *jen.Group) {
			for i := range size {
				g.Add(held[plan.Register{Bank: bank, Index: i}])
			}
		})
	}
	return jen.Dot("WithCode").Call(jen.Id("weights").Dot("At"), jen.Func().
		Params(jen.Id("f").Op("*").Qual(p.path, "Code")).Params(jen.List(jen.Id("k"), jen.Id("d")).Index().Qual(p.path, "Poly")).
		Block(jen.Comment(recurrence), jen.Custom(jen.Options{Separator: "\n"}, body...), jen.Return(outputs(plan.BankK, m.Order), outputs(plan.BankD, m.Slopes))))
}

const recurrence = `// At one node, the mean over z gives G(t) = Σ t^m·E[φ^m]/m! = exp(c·t + P/D)/√D, whose
// coefficients obey (m+1)·g[m+1] = Σ (k_j − m·d_j)·g[m−j]. This finds k and d.`
