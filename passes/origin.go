package passes

import (
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strconv"

	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
)

// origin returns the hash that ties a stored plan to its theory and options. It
// passes over places and zero values, so neither a comment nor a new field of ir changes it.
func origin(t *ir.Theory, o Options) string {
	ignored := []string{"Source", "Pos", "Warnings", "Databases"}
	formulas := map[*ir.Formula]string{} // they are shared, so a tree of them can be far larger than its file
	fields := table.Memo(func(t reflect.Type) []reflect.StructField { return slices.Collect(t.Fields()) })
	var describe func(v reflect.Value) any
	describe = func(v reflect.Value) any {
		switch x := v.Interface().(type) {
		case *big.Rat:
			return x.RatString()
		case []ir.Fact: // which may be millions
			var text []byte
			for _, fact := range x {
				text = strconv.AppendBool(strconv.AppendBool(append(text, fact.Pred...), fact.Holds), fact.Unknown)
				for _, arg := range fact.Args {
					text = strconv.AppendInt(append(text, ' '), int64(arg), 10)
				}
				text = append(text, '\n')
			}
			return plan.HashBytes(text)
		case *ir.Formula:
			if formulas[x] == "" {
				formulas[x] = plan.Hash(describe(v.Elem()))
			}
			return formulas[x]
		}
		var parts []any
		switch v.Kind() {
		case reflect.Slice:
			for _, item := range v.Seq2() {
				parts = append(parts, describe(item))
			}
		case reflect.Struct:
			for i, field := range fields(v.Type()) {
				value := v.Field(i)
				isEmpty := value.IsZero() || (value.Kind() == reflect.Slice || value.Kind() == reflect.Map) && value.Len() == 0
				if !isEmpty && !slices.Contains(ignored, field.Name) {
					parts = append(parts, field.Name, describe(value))
				}
			}
		default:
			return fmt.Sprintf("%#v", v.Interface())
		}
		return parts
	}
	plain := *t
	plain.Domain, plain.HasDomain = 0, false // the default n has no say in what is computed
	plain.Labels = nil                       // they follow from the names
	return plan.Hash([]any{describe(reflect.ValueOf(plain)), o.Encoding, o.Kernel, slices.Compact(slices.Sorted(slices.Values(o.Without)))})
}
