package command

import (
	"cmp"
	"fmt"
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
	return len(s.program.Queries)+len(s.program.Distribution) > 0 && r.Count.Sign() == 0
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

// printWords returns the size of a product that takes about as long as printing x.
func printWords(x number.Number) int { return 4 * (number.Words(x) + 8) }

// appendText prints the value, the queries and the distribution as lines of
// one, two and three fields. In a range, n comes before each.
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
	return s.appendRows(text, r.Distribution, func(text []byte, index int) []byte {
		row := r.Distribution[index]
		text = append(text, prefix...)
		for i, size := range row.Sizes {
			text = fmt.Appendf(comma(text, i), "|%s|=%d", s.program.Distribution[i], size)
		}
		return fmt.Appendf(text, " %s %s\n", s.value(row.Weight), s.decimal(row.Probability))
	})
}

func (s style) appendJSON(text []byte, r engine.Result) []byte {
	text = append(s.appendValue(fmt.Appendf(text, `{"n":%d,"count":"`, r.N), r.Count), '"')
	if s.lacksProbabilities(r) {
		return append(text, `,"error":"`+noProbabilities+"\"}\n"...)
	}
	if len(s.program.Queries) > 0 {
		text = append(text, `,"queries":{`...)
		for i, probability := range r.Queries {
			text = fmt.Appendf(appendKey(text, i, s.program.Queries), `"%s"`, s.value(probability))
		}
		text = append(text, '}')
	}
	if len(s.program.Distribution) > 0 {
		text = append(text, `,"distribution":[`...)
		text = s.appendRows(text, r.Distribution, func(text []byte, i int) []byte {
			row := r.Distribution[i]
			text = append(comma(text, i), `{"sizes":{`...)
			for j, size := range row.Sizes {
				text = strconv.AppendInt(appendKey(text, j, s.program.Distribution), int64(size), 10)
			}
			return fmt.Appendf(text, `},"weight":"%s","probability":"%s"}`, s.value(row.Weight), s.value(row.Probability))
		})
		text = append(text, ']')
	}
	return append(text, "}\n"...)
}

// appendKey starts the i-th member of a JSON object.
func appendKey(text []byte, i int, keys []string) []byte {
	text = append(comma(text, i), '"')
	for _, r := range keys[i] { // a stray byte comes out as U+FFFD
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
