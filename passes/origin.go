package passes

import (
	"fmt"
	"math/big"
	"reflect"
	"slices"

	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
)

// origin returns the hash that ties a stored plan to its theory and options. It
// passes over places and zero values, so neither a comment nor a new field of ir changes it.
func origin(t *ir.Theory, o Options) string {
	ignored := []string{"Source", "Pos", "Warnings", "Domain", "HasDomain"}
	formulas := map[*ir.Formula]string{} // they are shared, so a tree of them can be far larger than its file
	fields := table.Memo(func(t reflect.Type) []reflect.StructField { return slices.Collect(t.Fields()) })
	var describe func(v reflect.Value) any
	describe = func(v reflect.Value) any {
		switch x := v.Interface().(type) {
		case *big.Rat:
			return x.RatString()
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
				isEmpty := value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0
				if !isEmpty && !slices.Contains(ignored, field.Name) {
					parts = append(parts, field.Name, describe(value))
				}
			}
		default:
			return fmt.Sprintf("%#v", v.Interface())
		}
		return parts
	}
	return plan.Hash([]any{describe(reflect.ValueOf(*t)), o.Encoding, o.Kernel, slices.Compact(slices.Sorted(slices.Values(o.Without)))})
}
