package command

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/number"
)

const noProbabilities = "the value is 0, so no probability is defined"

// A style prints the results of one program.
type style struct {
	program *plan.Program
	digits  int // 0 unless -digits is given
	isRange bool
	calc    bigmath.Calc
}

// lacksProbabilities reports whether probabilities are asked for where none exist.
func (s style) lacksProbabilities(r engine.Result) bool {
	p := s.program
	return (len(p.Queries)+len(p.Distribution)+len(p.Expectations) > 0 || p.HasMarginals) && r.Count.Sign() == 0
}

func (s style) decimal(x number.Number) string {
	return x.Decimal(cmp.Or(s.digits, engine.DefaultDigits))
}

// appendValue prints x exactly, unless a weight is irrational or digits are asked for.
func (s style) appendValue(text []byte, x number.Number) []byte {
	if s.digits > 0 || s.program.Numbers == plan.Real {
		return append(text, s.decimal(x)...)
	}
	return number.AppendFraction(s.calc, text, x)
}

func (s style) value(x number.Number) []byte { return s.appendValue(nil, x) }

// appendRows prints the rows of a distribution on all threads.
func (s style) appendRows(text []byte, rows []engine.Row, appendRow func(text []byte, i int) []byte) []byte {
	const together = 64
	for first := 0; first < len(rows); first += together {
		texts := make([][]byte, min(together, len(rows)-first))
		s.calc.Each(0, len(texts), printWords(rows[first].Weight), func(i int) { texts[i] = appendRow(nil, first+i) })
		for _, row := range texts {
			text = append(text, row...)
		}
	}
	return text
}

// appendMarginals prints them on all threads.
func (s style) appendMarginals(text []byte, marginals []engine.Marginal, appendOne func(text []byte, i int, m engine.Marginal) []byte) []byte {
	const together = 256
	if len(marginals) == 0 {
		return text
	}
	texts := make([][]byte, (len(marginals)+together-1)/together)
	s.calc.Each(0, len(texts), 32*together, func(piece int) {
		for i := piece * together; i < min((piece+1)*together, len(marginals)); i++ {
			texts[piece] = appendOne(texts[piece], i, marginals[i])
		}
	})
	return slices.Concat(append([][]byte{text}, texts...)...)
}

// printWords returns the size of a product that takes about as long as printing x.
func printWords(x number.Number) int { return 4 * (number.Words(x) + 8) }

// appendText prints the value as a line of one field, the queries, expectations and marginals
// as lines of two, and the distribution as lines of three. In a range, n comes before each.
func (s style) appendText(text []byte, r engine.Result) []byte {
	prefix := ""
	if s.isRange {
		prefix = strconv.Itoa(r.N) + " "
	}
	text = s.appendValue(append(text, prefix...), r.Count)
	if s.lacksProbabilities(r) {
		text = append(text, " # "+noProbabilities...)
	}
	text = append(text, '\n')
	for i, probability := range r.Queries {
		text = fmt.Appendf(text, "%s%s %s\n", prefix, s.program.Queries[i], s.decimal(probability))
	}
	for i, mean := range r.Expectations {
		text = fmt.Appendf(text, "%s%s %s\n", prefix, s.program.Expectations[i], s.decimal(mean))
	}
	text = s.appendMarginals(text, r.Marginals, func(text []byte, _ int, m engine.Marginal) []byte {
		text = append(append(append(text, prefix...), m.Atom...), ' ')
		return append(append(text, s.decimal(m.Probability)...), '\n')
	})
	return s.appendRows(text, r.Distribution, func(text []byte, index int) []byte {
		row := r.Distribution[index]
		text = append(text, prefix...)
		for i, size := range row.Sizes {
			text = fmt.Appendf(comma(text, i), "%s=%d", plan.Column(s.program.Distribution[i]), size)
		}
		return fmt.Appendf(text, " %s %s\n", s.value(row.Weight), s.decimal(row.Probability))
	})
}

func (s style) appendJSON(text []byte, r engine.Result) []byte {
	text = append(text, '{')
	if s.program.UsesN() {
		text = fmt.Appendf(text, `"n":%d,`, r.N)
	}
	if len(r.Domains) > 0 {
		text = append(text, `"domains":{`...)
		for i, size := range r.Domains {
			text = strconv.AppendInt(appendKey(text, i, s.program.Domains[i].Name), int64(size), 10)
		}
		text = append(text, "},"...)
	}
	text = append(s.appendValue(append(text, `"count":"`...), r.Count), '"')
	if s.lacksProbabilities(r) {
		return append(text, `,"error":"`+noProbabilities+"\"}\n"...)
	}
	text = s.appendNamed(text, "queries", s.program.Queries, r.Queries)
	text = s.appendNamed(text, "expectations", s.program.Expectations, r.Expectations)
	if s.program.HasMarginals {
		text = s.appendMarginals(append(text, `,"marginals":{`...), r.Marginals, func(text []byte, i int, m engine.Marginal) []byte {
			return append(s.appendValue(append(appendKey(text, i, m.Atom), '"'), m.Probability), '"')
		})
		text = append(text, '}')
	}
	if len(s.program.Distribution) > 0 {
		text = append(text, `,"distribution":[`...)
		text = s.appendRows(text, r.Distribution, func(text []byte, i int) []byte {
			row := r.Distribution[i]
			text = append(comma(text, i), `{"sizes":{`...)
			for j, size := range row.Sizes {
				text = strconv.AppendInt(appendKey(text, j, s.program.Distribution[j]), int64(size), 10)
			}
			return fmt.Appendf(text, `},"weight":"%s","probability":"%s"}`, s.value(row.Weight), s.value(row.Probability))
		})
		text = append(text, ']')
	}
	return append(text, "}\n"...)
}

// appendNamed prints a member that has some numbers by their names, unless there are none.
func (s style) appendNamed(text []byte, member string, names []string, numbers []number.Number) []byte {
	if len(names) == 0 {
		return text
	}
	text = fmt.Appendf(text, `,"%s":{`, member)
	for i, x := range numbers {
		text = fmt.Appendf(appendKey(text, i, names[i]), `"%s"`, s.value(x))
	}
	return append(text, '}')
}

// appendKey starts the i-th member of a JSON object.
func appendKey(text []byte, i int, key string) []byte {
	text = append(comma(text, i), '"')
	for _, r := range key { // a stray byte comes out as U+FFFD
		switch {
		case r == '"' || r == '\\':
			text = append(text, '\\', byte(r))
		case r < ' ':
			text = fmt.Appendf(text, `\u%04x`, r)
		default:
			text = append(text, string(r)...)
		}
	}
	return append(text, `":`...)
}

// comma separates the i-th item of a list from the one before.
func comma(text []byte, i int) []byte {
	if i > 0 {
		return append(text, ',')
	}
	return text
}
