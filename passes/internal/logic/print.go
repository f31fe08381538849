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
	if len(s) == 0 {
		return "0"
	}
	var terms []string
	for _, m := range s {
		terms = append(terms, fmt.Sprintf("%d*|%s|", m.Coef, m.Pred.Name))
	}
	return strings.NewReplacer("+ -1*", "- ", "+ -", "- ", "+ 1*", "+ ").Replace("+ " + strings.Join(terms, " + "))[2:]
}

func (t Test) String() string {
	text := fmt.Sprintf("%v %s %v", t.Statistic, relSigns[t.Rel], t.Right)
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
		p.WriteString("…")
	}
	return p.String()
}

type printer struct{ strings.Builder }

// Shared subformulas can be exponentially long when written out.
func (p *printer) full() bool { return p.Len() > 2000 }

func (p *printer) write(n *Node, positive, nested bool) {
	switch {
	case p.full():
	case n.Op == OpNot:
		p.write(n.Kids[0], !positive, nested)
	case n.Op == OpTrue:
		fmt.Fprint(p, positive)
	case n.Op == OpAtom || n.Op == OpMember || n.Op == OpOneOf:
		if !positive {
			p.WriteString("~")
		}
		p.call(n)
	case nested:
		p.WriteString("(")
		p.write(n, positive, false)
		p.WriteString(")")
	case n.Op == OpAnd && !positive:
		p.list(n.Kids, " | ", false)
	case n.IsForall():
		fmt.Fprintf(p, "%s %v: ", map[bool]string{true: "forall", false: "exists"}[positive], n.Vars[0])
		p.write(n.Kids[0], !positive, false)
	case !positive:
		p.WriteString("~")
		p.write(n, true, true)
	default:
		p.compound(n)
	}
}

func (p *printer) list(nodes []*Node, separator string, positive bool) {
	for i, n := range nodes {
		if i > 0 && !p.full() {
			p.WriteString(separator)
		}
		p.write(n, positive, true)
	}
}

func (p *printer) call(n *Node) {
	switch n.Op {
	case OpOneOf:
		p.WriteString("oneof(")
		p.list(n.Kids, ", ", true)
		p.WriteString(")")
		return
	case OpMember:
		p.WriteString("is'" + n.Sorts[0].Name)
	default:
		p.WriteString(n.Pred.Name)
	}
	if len(n.Vars) > 0 {
		p.WriteString(strings.NewReplacer("[", "(", " ", ", ", "]", ")").Replace(fmt.Sprint(n.Vars)))
	}
}

func (p *printer) compound(n *Node) {
	switch n.Op {
	case OpSame:
		p.WriteString("x = y")
	case OpBefore:
		fmt.Fprintf(p, "%v < %v", n.Vars[0], n.Vars[1])
	case OpStep:
		fmt.Fprintf(p, "%v = %v + %d", n.Vars[1], n.Vars[0], n.Step.Offset)
		if n.Step.Cyclic {
			p.WriteString(" mod n")
		}
	case OpAnd:
		p.list(n.Kids, " & ", true)
	case OpIff:
		p.list(n.Kids, " <-> ", true)
	case OpCount:
		fmt.Fprintf(p, "exists%v %v: ", n.Condition, n.Vars[0])
		p.write(n.Kids[0], true, false)
	case OpTest:
		p.WriteString(n.Test.String())
	case OpAt:
		for i, s := range n.Sorts {
			fmt.Fprintf(p, "at %v = %s: ", X<<i, s.Name)
		}
		p.write(n.Kids[0], true, false)
	}
}
