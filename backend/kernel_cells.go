package backend

import (
	"fmt"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/c2gen/c2gen/internal/plan"
)

// nameCells declares the table of each node, a row a line: w_i, and r_ij from the diagonal on.
func (n *weightNames) nameCells(k *plan.Cells) {
	for index := range k.Nodes {
		node, suffix, title := &k.Nodes[index], "", "The cell table in loop order: w_i, and then r_ij for j ≥ i."
		if index < len(k.Nodes)-1 {
			suffix, title = fmt.Sprint("In", index+1), fmt.Sprintf("N%d(m) sums m elements over cells that look alike to all others.", index+1)
		}
		width := len(node.Blocks) + len(node.Satellites)
		pair := func(i, j int) string {
			if width > 9 {
				return fmt.Sprint("r", i+1, "_", j+1) + suffix
			}
			return fmt.Sprintf("r%d%d%s", i+1, j+1, suffix)
		}
		n.constants = append(n.constants, jen.Comment(title))
		for i := range node.Blocks {
			var row []namedPlace
			if b := &node.Blocks[i]; b.Inner == 0 {
				row = []namedPlace{{fmt.Sprint("w", i+1) + suffix, &b.Weight}, {pair(i, i), &b.Self}}
			}
			for j := i + 1; j < width; j++ {
				row = append(row, namedPlace{pair(i, j), node.Between(j, i)})
				if j < len(node.Blocks) {
					n.places[node.Between(i, j)] = pair(i, j)
				}
			}
			n.declare(row)
		}
		for j := range node.Satellites {
			n.declare([]namedPlace{{fmt.Sprint("w", len(node.Blocks)+j+1) + suffix, &node.Satellites[j].Weight}})
		}
		n.constants = append(n.constants, jen.Line())
	}
}

// loops prints the sum of a node, as a loop over the size of each block.
func (p *planPrinter) loops(node *plan.Node) jen.Code {
	return jen.Func().Params(jen.Id("s").Qual(p.path, "Loops")).Block(loopPrinter{node, p.names}.from(0)...)
}

type loopPrinter struct {
	*plan.Node
	names *weightNames
}

// from prints the sum over block i and those after it.
func (l loopPrinter) from(i int) []jen.Code {
	if i == l.Closing() {
		return append(l.closingFormula(), jen.Id("s").Dot("Close").Call())
	}
	block, size := jen.Lit(i+1), jen.Id(fmt.Sprint("n", i+1))
	body := []jen.Code{jen.Id("s").Dot("Cell").Call(block, size).Comment(l.cell(i))}
	if l.IsAnchor(i) {
		body[0] = jen.Id("s").Dot("Rest").Call(block).Commentf("%s, for the n%d left in its group", l.cell(i), i+1)
	}
	for j := i + 1; j < len(l.Blocks)+len(l.Satellites); j++ {
		switch r := l.Between(j, i); {
		case !l.Unit[i][j] || l.IsAnchor(i) || j < len(l.Blocks) && l.IsAnchor(j):
			body = append(body, jen.Id("s").Dot("Pair").Call(block, jen.Lit(j+1), jen.Id(l.names.of(r))).Comment(l.pair(i, j)))
		case *r == plan.Zero:
			body = append(body, jen.Commentf("%s is 0, so n%d or n%d is.", l.names.of(r), i+1, j+1))
		default:
			body = append(body, jen.Commentf("%s costs no work: it follows from the pairs with cell %d.", l.pair(i, j), l.Anchor(j)+1))
		}
	}
	// Most sizes of a wide table are 0, and their pairs are not worth the calls.
	if wide := 8; len(l.Blocks) > wide && !l.IsAnchor(i) {
		body = []jen.Code{body[0], jen.If(size.Clone().Op(">").Lit(0)).Block(body[1:]...)}
	}
	body = append(body, l.from(i+1)...)
	if l.IsAnchor(i) {
		return body
	}
	return []jen.Code{jen.For(size.Clone().Op(":=").Range().Id("s").Dot("Sizes").Call(block)).Block(body...)}
}

// cell writes the factors of a term that belong to one block.
func (l loopPrinter) cell(i int) string {
	b := &l.Blocks[i]
	if b.Inner > 0 {
		return fmt.Sprintf("N%d(n%d)", b.Inner, i+1)
	}
	return fmt.Sprintf("%s^n%d · %s^C(n%[2]d,2) / n%[2]d!", l.names.of(&b.Weight), i+1, l.names.of(&b.Self))
}

func (l loopPrinter) pair(i, j int) string {
	return fmt.Sprintf("%s^(n%d·n%d)", l.names.of(l.Between(j, i)), i+1, j+1)
}

// closingFormula says what Close adds up.
func (l loopPrinter) closingFormula() []jen.Code {
	i, last := l.Closing(), len(l.Blocks)-1
	var factors []string
	for j := i; j <= last; j++ {
		factors = append(factors, l.cell(j))
	}
	title := fmt.Sprintf("Cell %d takes the n%[1]d elements left:", i+1)
	switch {
	case i < last:
		title, factors = fmt.Sprintf("The sum over the n%d + n%d elements left, by Horner's rule, of", i+1, last+1), append(factors, l.pair(i, last))
	case len(l.Satellites) > 0:
		title = fmt.Sprintf("The m elements left go to cells %d to %d, whose sum is one power:", last+1, last+1+len(l.Satellites))
		sum := []string{l.names.of(&l.Blocks[last].Weight)}
		for j, s := range l.Satellites {
			sum = append(sum, fmt.Sprintf("%s·%s^m", l.names.of(&l.Satellites[j].Weight), l.names.of(&s.Pairs[last])))
		}
		factors = []string{"(" + strings.Join(sum, " + ") + ")^m", l.names.of(&l.Blocks[last].Self) + "^C(m,2) / m!, where each w_j includes its pairs above"}
	}
	return []jen.Code{jen.Comment(title), jen.Comment(strings.Join(factors, " · "))}
}
