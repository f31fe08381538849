package backend

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
)

// The opening shows this many terms of a goal, and this many sums.
const mostShown = 16

// legend explains the symbols of weights, each where it is in use.
var legend = []struct {
	symbol *regexp.Regexp
	text   []string
}{
	{regexp.MustCompile(`\b[uv]\d`), []string{
		"In a pair's weight, u_k feeds counter k of its first element and v_k that of its second.",
		"In a cell's, the powers of u_k are the totals that the counter may end at, each with its weight.",
	}},
	{regexp.MustCompile(`\bz\d`), []string{"z_k marks statistic k: the sum is a polynomial in it, and [z_k = m] picks a coefficient."}},
	{regexp.MustCompile(`\bq\d`), []string{"q_k is 1 over entry k of the method's Inverses."}},
	{regexp.MustCompile(`\bs\d`), []string{"s_k is the number of elements of kind k, and y_k marks the part of φ that is theirs."}},
}

// opening returns the comment with which a plan begins: the sentence, the
// formula of its value, and for each sum its cell table and its methods' formulas.
func opening(p *ir.Plan, methods map[*plan.Method]string) string {
	program := p.Program
	text := "// program is the sentence, compiled.\n//\n" + sentenceComment(p.Theory) + "\n"
	add := func(title string, lines []string) { text += "//\n// " + title + "\n//\n" + commentBlock(lines) }
	goals := goalFormula("value(n)", program.Value, program)
	for i, terms := range program.QueryValues {
		goals = append(goals, goalFormula(fmt.Sprintf("P(query %d) · value(n)", i+1), terms, program)...)
	}
	if count := len(program.Shares); count > 0 {
		goals = append(goals, fmt.Sprintf("the same for each of %d marginals and expectations", count))
	}
	if program.Observed != nil {
		goals = append(goals, goalFormula("P(atom) · value(n)", program.Observed, program)...)
	}
	for i, d := range program.Domains {
		goals = append(goals, fmt.Sprintf("d%d = |%s|", i, d.Name))
	}
	if program.Domains != nil {
		goals = append(goals, "n = Σ d_i, and m is what the caller gives for n")
	}
	for i, exponent := range program.Exponents {
		goals = append(goals, fmt.Sprintf("e%d = exp(%s)", i, exponent))
	}
	if program.RootOrder > 0 {
		goals = append(goals, fmt.Sprintf("w = exp(2πi/%d)", program.RootOrder))
	}
	add("It computes", firstOf(goals, commentLines))
	for i, sum := range program.Sums[:min(len(program.Sums), mostShown)] {
		add(fmt.Sprintf("S%d is the weight of the structures in which", i+1), strings.Split(sum.Note, "\n"))
		switch {
		case sum.States != "":
			add("Its automaton reads the elements in order. Each state has moves, with their weights:", unindented(sum.States))
		case p.Tables != nil:
			add("Its cell table gives each cell's weight w_i, and its row of pair weights r_ij:", unindented((*p.Tables)[i].String()))
		}
		for j := range sum.Methods {
			m := &sum.Methods[j]
			title := "It is computed by "
			if j > 0 {
				title = "Or, where that is cheaper, by "
			}
			if methods[m] != "" {
				title += methods[m] + strings.TrimPrefix(m.Name, m.Kernel())
			} else {
				title += m.Name
			}
			add(title+".", methodFormula(i, m))
		}
	}
	for _, entry := range legend {
		if entry.symbol.MatchString(text[strings.LastIndex(text, "\n// It computes\n"):]) {
			text += "//\n// " + strings.Join(entry.text, "\n// ") + "\n"
		}
	}
	return strings.TrimSuffix(text, "\n")
}

func goalFormula(name string, terms []plan.Term, p *plan.Program) []string {
	if len(terms) == 0 {
		return []string{name + " = 0"}
	}
	var lines []string
	for _, t := range terms {
		var factors []string
		if p.AllOrders {
			factors = append(factors, "n!")
		}
		if t.Coef != "1" || len(t.Parts) == 0 {
			factors = append(factors, grouped(t.Coef))
		}
		for _, part := range t.Parts {
			factors = append(factors, fmt.Sprintf("S%d(n)%s", part.Sum+1, testFormula(p.Sums[part.Sum].Readings[part.Reading])))
		}
		lines = append(lines, "  + "+strings.Join(factors, " · ")+testFormula(t.When))
	}
	lines[0] = name + " = " + strings.TrimPrefix(lines[0], "  + ")
	return firstOf(lines, mostShown)
}

// testFormula writes tests in brackets.
func testFormula(tests []plan.Test) (text string) {
	for _, t := range tests {
		left, relations := "0", [...]string{"=", "≤", "≥", "≡"}
		if t.Statistic != plan.NoStatistic {
			left = fmt.Sprint("z", t.Statistic)
		}
		if t.Negated {
			relations = [...]string{"≠", ">", "<", "≢"}
		}
		text += fmt.Sprintf("[%s %s %s", left, relations[t.Rel], t.Right)
		if t.Rel == plan.Congruent {
			text += " mod " + string(t.Modulus)
		}
		text += "]"
	}
	return text
}

// methodFormula writes a sum in terms of what a method's kernel computes.
func methodFormula(sum int, m *plan.Method) []string {
	kernel := "Σ n!/Π n_i! · Π w_i^n_i · r_ii^C(n_i,2) · Π_{i<j} r_ij^(n_i·n_j), over Σ n_i = n"
	switch k := m.Moments; {
	case m.Automaton != nil:
		kernel = "Σ Π weights of the moves, over the paths of n moves from state 0 to a final state"
	case m.Elimination != nil:
		kernel = "Common^C(n,2) · Σ n!/Π n_i! · Π (w_i·Scale_i^(n−1))^n_i · Self_i^C(n_i,2) · Π Link_ij^(n_i·n_j), over Σ n_i = n"
	case m.Network != nil:
		kernel = "Σ Π_x w_c(x) · Π_{x<y} r_c(x)c(y) · Π_{links x,y} link_c(x)c(y)/r_c(x)c(y), over the ways c to give each element a cell"
	case m.Graph != nil:
		kernel = "n! · Σ W(k), over the sizes k of the kinds that add up to n"
	case m.Torus != nil:
		kernel = "Σ of the wanted coefficients of Π (Σ Terms)^Exponent, from its values at those points of a torus where it is not negligible"
	case m.Peaks != nil:
		kernel += ", with a bound in place of the terms that are negligible"
	case m.Cells != nil && m.Cells.Sides:
		kernel = "Σ n!²/Π n_i! · Π w_i^n_i · r_ii^C(n_i,2) · Π_{i<j} r_ij^(n_i·n_j), over the kinds of n rows and of n columns"
	case m.Residual != nil:
		kernel = "Σ Π_x w_c(x) · Π_{x<y} r_c(x)c(y), over the ways c to give each element a cell"
	case k != nil && len(k.Kinds) == 1 && k.Kinds[0].Active:
		kernel = "E[φⁿ]"
		if plain := k.Plain[0][0]; plain != plan.One {
			kernel = grouped(m.Weights[plain]) + "^C(n,2) · " + kernel
		}
	case k != nil:
		kernel = "Σ n!/Π s_k! · Π Plain_kk^C(s_k,2) · Π_{k<l} Plain_kl^(s_k·s_l) · E[Π φ_k^s_k], over Σ s_k = n"
	}
	var outside string
	for _, f := range m.Factors {
		outside += grouped(f.Base) + "^" + grouped(f.Exponent) + " · "
	}
	for _, k := range m.Choices {
		outside += fmt.Sprintf("1/C(n,%d) · ", k)
	}
	lines := []string{fmt.Sprintf("S%d(n) = %s%s", sum+1, outside, kernel)}
	if outside != "" || len(m.Tests) > 0 {
		lines = []string{fmt.Sprintf("S%d(n) = %sK%s", sum+1, outside, testFormula(m.Tests)), "K = " + kernel}
	}
	if m.Graph != nil {
		lines = append(lines, graphFormula(m.Graph)...)
	}
	if len(m.Factors) > 0 {
		lines = append(lines, "A factor that came from the table's weights is divided out of this method's.")
	}
	for _, marker := range slices.Concat(m.Markers, m.Carried) {
		if marker.Stride != 1 || marker.Offset != "0" {
			lines = append(lines, fmt.Sprintf("In this method's weights, z%d^j stands for z%[1]d^(%s + %d*j).", marker.Statistic, marker.Offset, marker.Stride))
		}
	}
	if len(m.Observables) > 0 {
		lines = append(lines, "Each observable gives the sum of a query from the same terms, weighted by the sizes of the cells.")
	}
	if m.Network != nil && m.Network.Watched != nil {
		lines = append(lines, "A pass back gives its slope by each w and each link. An atom takes the terms of theirs that o, p or r marks.")
	}
	if len(m.Sieves) > 0 {
		lines = append(lines, "A statistic with a sieve needs no marker: its cell gets only the sizes that pass its tests.")
	}
	for _, d := range m.Derived {
		sum := grouped(d.Offset)
		for statistic, times := range d.Of {
			if times != 0 {
				sum += fmt.Sprintf(" + %d*z%d", times, statistic)
			}
		}
		lines = append(lines, fmt.Sprintf("Statistic %d needs no marker: %d*z%[1]d = %[3]s.", d.Statistic, d.Divisor, sum))
	}
	return slices.AppendSeq(lines, strings.Lines(m.Note))
}

func grouped(p plan.Poly) string {
	if strings.ContainsAny(string(p), " -/*^") {
		return "(" + string(p) + ")"
	}
	return string(p)
}

func unindented(text string) (lines []string) {
	return strings.Split(strings.ReplaceAll("\n"+strings.TrimRight(text, "\n"), "\n  ", "\n"), "\n")[1:]
}

// graphFormula states the recurrences of the graph layer.
func graphFormula(g *plan.Graph) []string {
	lines := []string{"Sums go over 0 < l ≤ k. a[l, m] weighs the pairs between two sets without arcs, and f[l, m] with arcs one way at most."}
	const logarithm = "|k|·%s(k) = Σ |l|·C(l) · a[l, k−l] · %[1]s(k−l), which gives the connected part C"
	all := "Z"
	switch {
	case g.Trees != nil:
		lines = append(lines, "T = x · w · [accepted counts] exp(Σ edge/a · T), for rooted trees; |k|·C(k) = a[k] · T(k)")
	case g.Ends != nil:
		lines, all = append(lines, "D(k) = −Σ (−1)^|l| · w^l/l! · a[l] · f[l, k−l] · D(k−l), over the sets l of ends"), "D"
	case g.Forward != nil:
		lines = append(lines, "Z(k)·|k|! is the inner kernel's result; Z(k) = −Σ η(l) · f[l, k−l] · Z(k−l), and C is to be negated")
		all = "η"
	default:
		lines = append(lines, "Z(k)·|k|! is the inner kernel's result")
	}
	if g.Trees == nil && !g.Connected && g.Component == plan.One {
		return append(lines, "W = "+all)
	}
	if g.Trees == nil {
		lines = append(lines, fmt.Sprintf(logarithm, all))
	}
	if g.Connected {
		return append(lines, "W = Component · C")
	}
	return append(lines, "|k|·W(k) = Σ Component · |l|·C(l) · a[l, k−l] · W(k−l)")
}
