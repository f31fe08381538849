package logic

import (
	"fmt"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
)

func (v Var) String() string {
	if v == X {
		return "x"
	}
	return "y"
}

var relSigns = map[plan.Rel]string{plan.Equal: "=", plan.AtMost: "<=", plan.AtLeast: ">=", plan.Congruent: "="}

func (c Condition) String() string {
	if c.Rel == plan.Congruent {
		return fmt.Sprintf("=%d mod %d", c.K, c.Modulus)
	}
	return fmt.Sprint(relSigns[c.Rel], c.K)
}

func (s Statistic) String() string {
	terms := Map(s, func(m Multiple) string { return fmt.Sprintf("%d*%s", m.Coef, plan.Column(m.Pred.Name)) })
	return strings.NewReplacer("+ -1*", "- ", "+ -", "- ", "+ 1*", "+ ").Replace("+ " + strings.Join(terms, " + "))[2:]
}

func (t Test) String() string {
	text := fmt.Sprintf("%v %s %v", t.Statistic, relSigns[t.Rel], t.Right)
	constant := t.Right.Without("n")
	if len(t.Statistic) == 0 {
		text = fmt.Sprintf("%v %s %v", constant.Sub(t.Right), relSigns[t.Rel], constant)
	}
	if t.Rel == plan.Congruent {
		text += " mod " + t.Modulus.RatString()
	}
	return text
}

// String writes n in the syntax of .c2 files, cut short if it is very long.
func (n *Node) String() string {
	var p printer
	p.write(n, true, false)
	if p.full() {
		p.print("…")
	}
	return string(p.text)
}

type printer struct{ text []byte }

func (p *printer) printf(format string, args ...any) { p.text = fmt.Appendf(p.text, format, args...) }

func (p *printer) print(text string) { p.text = append(p.text, text...) }

// Shared subformulas can be exponentially long when written out.
func (p *printer) full() bool { return len(p.text) > 2000 }

func (p *printer) write(n *Node, positive, nested bool) {
	switch {
	case p.full():
	case n.Op == OpNot:
		p.write(n.Kids[0], !positive, nested)
	case n.Op == OpTrue:
		p.printf("%t", positive)
	case n.Op == OpAtom || n.Op == OpMember || n.Op == OpOneOf:
		if !positive {
			p.print("~")
		}
		p.call(n)
	case nested:
		p.print("(")
		p.write(n, positive, false)
		p.print(")")
	case n.Op == OpAnd && !positive:
		p.list(n.Kids, " | ", false)
	case n.IsForall():
		p.printf("%s %v: ", map[bool]string{true: "forall", false: "exists"}[positive], n.Vars[0])
		p.write(n.Kids[0], !positive, false)
	case !positive:
		p.print("~")
		p.write(n, true, true)
	default:
		p.compound(n)
	}
}

func (p *printer) list(nodes []*Node, separator string, positive bool) {
	for i, n := range nodes {
		if i > 0 && !p.full() {
			p.print(separator)
		}
		p.write(n, positive, true)
	}
}

func (p *printer) call(n *Node) {
	switch n.Op {
	case OpOneOf:
		p.print("oneof(")
		p.list(n.Kids, ", ", true)
		p.print(")")
		return
	case OpMember:
		p.print("is'" + n.Sorts[0].Name)
	default:
		p.print(n.Pred.Name)
	}
	if len(n.Vars) > 0 {
		p.printf("(%s)", strings.Join(Map(n.Vars, Var.String), ", "))
	}
}

func (p *printer) compound(n *Node) {
	switch n.Op {
	case OpSame:
		p.print("x = y")
	case OpBefore:
		p.printf("%v < %v", n.Vars[0], n.Vars[1])
	case OpLink:
		p.printf("link'%d(%v, %v)", n.Link+1, n.Vars[0], n.Vars[1])
	case OpStep:
		p.printf("%v = %v + %d", n.Vars[1], n.Vars[0], n.Step.Offset)
		if n.Step.Cyclic {
			p.print(" mod n")
		}
	case OpAnd:
		p.list(n.Kids, " & ", true)
	case OpIff:
		p.list(n.Kids, " <-> ", true)
	case OpCount:
		p.printf("exists%v %v: ", n.Condition, n.Vars[0])
		p.write(n.Kids[0], true, false)
	case OpTest:
		p.print(n.Test.String())
	case OpAt:
		for i, s := range n.Sorts {
			p.printf("at %v = %s: ", X<<i, s.Name)
		}
		p.write(n.Kids[0], true, false)
	}
}
