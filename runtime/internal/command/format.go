package command

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/number"
)

const noProbabilities = "the value is 0, so no probability is defined"

// A style prints the results of one program.
type style struct {
	program *plan.Program
	digits  int // 0 unless -digits is given
	isRange bool
}

// lacksProbabilities reports whether probabilities are asked for where none exist.
func (s style) lacksProbabilities(r engine.Result) bool {
	return len(s.program.Queries)+len(s.program.Distribution) > 0 && r.Count.Sign() == 0
}

func (s style) decimal(x number.Number) string {
	return x.Decimal(cmp.Or(s.digits, engine.DefaultDigits))
}

// value prints x exactly, unless a weight is irrational or digits are asked for.
func (s style) value(x number.Number) string {
	if s.digits > 0 || s.program.Numbers == plan.Real {
		return s.decimal(x)
	}
	return x.Fraction()
}

// appendText prints the value, the queries and the distribution as lines of
// one, two and three fields. In a range, n comes before each.
func (s style) appendText(text []byte, r engine.Result) []byte {
	prefix := ""
	if s.isRange {
		prefix = strconv.Itoa(r.N) + " "
	}
	text = append(append(text, prefix...), s.value(r.Count)...)
	if s.lacksProbabilities(r) {
		text = append(text, " # "+noProbabilities...)
	}
	text = append(text, '\n')
	for i, probability := range r.Queries {
		text = fmt.Appendf(text, "%s%s %s\n", prefix, s.program.Queries[i], s.decimal(probability))
	}
	for _, row := range r.Distribution {
		text = append(text, prefix...)
		for i, size := range row.Sizes {
			text = fmt.Appendf(comma(text, i), "|%s|=%d", s.program.Distribution[i], size)
		}
		text = fmt.Appendf(text, " %s %s\n", s.value(row.Weight), s.decimal(row.Probability))
	}
	return text
}

func (s style) appendJSON(text []byte, r engine.Result) []byte {
	text = fmt.Appendf(text, `{"n":%d,"count":"%s"`, r.N, s.value(r.Count))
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
		for i, row := range r.Distribution {
			text = append(comma(text, i), `{"sizes":{`...)
			for j, size := range row.Sizes {
				text = strconv.AppendInt(appendKey(text, j, s.program.Distribution), int64(size), 10)
			}
			text = fmt.Appendf(text, `},"weight":"%s","probability":"%s"}`, s.value(row.Weight), s.value(row.Probability))
		}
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
