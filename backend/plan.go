package backend

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/c2gen/c2gen/internal/plan"
)

// longList is the length from which a list of integers is printed as a string.
const longList = 24

// enumNames spells the constants of the plan's enumerated types.
var enumNames = map[reflect.Type][]string{
	reflect.TypeFor[plan.Numbers]():  {"Integer", "Rational", "Real"},
	reflect.TypeFor[plan.Rel]():      {"Equal", "AtMost", "AtLeast", "Congruent"},
	reflect.TypeFor[plan.Mode]():     {"Adding", "Removing", "ByArcs"},
	reflect.TypeFor[plan.AxisRule](): {"Gaussian", "Product", "Balance", "Coefficient"},
	reflect.TypeFor[plan.OpCode]():   {"OpCopy", "OpAdd", "OpMul", "OpMulAdd"},
	reflect.TypeFor[plan.Bank]():     {"BankX", "BankW", "BankK", "BankD", "BankT"},
}

// A planPrinter writes a program as a Go literal, and its kernels as functions.
type planPrinter struct {
	path      string // of the plan package
	functions []jen.Code
	kernels   int
}

// declareProgram adds the variable program and the functions that it names.
func declareProgram(f *jen.File, p *plan.Program, planPath string) {
	printer := &planPrinter{path: planPath}
	f.Comment("The build stops here if the runtime is of another version than this file.")
	f.Const().Id("_").Op("=").Qual(planPath, "Version1")
	f.Line()
	f.Comment("program is the sentence, compiled: weighted sums of cell tables, each with its kernels.")
	f.Var().Id("program").Op("=").Add(printer.value(reflect.ValueOf(p), true))
	for _, function := range printer.functions {
		f.Line()
		f.Add(function)
	}
}

// value prints v, with its type unless the enclosing literal implies it.
func (p *planPrinter) value(v reflect.Value, typed bool) *jen.Statement {
	if names, ok := enumNames[v.Type()]; ok {
		return jen.Qual(p.path, names[v.Uint()])
	}
	switch v.Kind() {
	case reflect.Pointer:
		return jen.Op("&").Add(p.value(v.Elem(), true))
	case reflect.String:
		return jen.Lit(v.String())
	case reflect.Slice:
		if ints, ok := v.Interface().([]int); ok && len(ints) >= longList {
			return jen.Qual(p.path, "Ints").Call(jen.Lit(strings.Trim(fmt.Sprint(ints), "[]")))
		}
		items := make([]jen.Code, v.Len())
		for i := range items {
			items[i] = p.value(v.Index(i), false)
		}
		return p.composite(v, typed, items)
	case reflect.Struct:
		return p.structure(v, typed)
	default:
		return jen.Lit(v.Interface())
	}
}

func (p *planPrinter) structure(v reflect.Value, typed bool) *jen.Statement {
	field, function := p.unroll(v.Addr().Interface())
	var items []jen.Code
	notes := jen.Null()
	for i := range v.NumField() {
		info, value := v.Type().Field(i), v.Field(i)
		_, named := enumNames[info.Type]
		switch tag := info.Tag.Get("plan"); {
		case tag == "comment":
			for line := range strings.Lines(value.String()) {
				notes.Comment("// " + strings.TrimSpace(line)).Line()
			}
		case info.Name == field:
			items = append(items, jen.Id(field).Op(":").Id(function))
		case tag == "unrolled" && field != "", isEmpty(value) && !named, value.Kind() == reflect.Func:
		default:
			items = append(items, jen.Add(notes).Id(info.Name).Op(":").Add(p.value(value, true)))
			notes = jen.Null()
		}
	}
	return p.composite(v, typed, items)
}

func isEmpty(v reflect.Value) bool { return v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0 }

// composite keeps a small literal on one line, and gives each item of a larger one its own.
func (p *planPrinter) composite(v reflect.Value, typed bool, items []jen.Code) *jen.Statement {
	const lineWidth = 100
	s := jen.Null()
	if typed {
		s = p.typeName(v.Type())
	}
	return s.Custom(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: width(v, lineWidth) > lineWidth}, items...)
}

// width estimates the printed length of v, and stops counting past the limit.
func width(v reflect.Value, limit int) int {
	const typeName, separator = 10, 2
	total := 0
	switch v.Kind() {
	case reflect.String:
		total = v.Len() + separator
	case reflect.Pointer:
		total = limit + 1
	case reflect.Slice:
		for i := 0; i < v.Len() && total <= limit; i++ {
			total += separator + width(v.Index(i), limit)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			switch info := v.Type().Field(i); {
			case isEmpty(v.Field(i)):
			case info.Tag.Get("plan") == "comment":
				return limit + 1
			case info.Type.Kind() == reflect.Slice:
				total += typeName
				fallthrough
			default:
				total += len(info.Name) + 2*separator + width(v.Field(i), limit)
			}
		}
	default:
		total = separator
	}
	return total
}

func (p *planPrinter) typeName(t reflect.Type) *jen.Statement {
	switch {
	case t.Kind() == reflect.Slice:
		return jen.Index().Add(p.typeName(t.Elem()))
	case t.PkgPath() != "":
		return jen.Qual(p.path, t.Name())
	default:
		return jen.Id(t.Name())
	}
}

// unroll prints a kernel as functions, if it is small enough to build quickly.
// It returns the field that takes the entry function, and that function's name.
func (p *planPrinter) unroll(kernel any) (field, function string) {
	const mostKernels, mostOps = 64, 3000
	if p.kernels == mostKernels {
		return "", ""
	}
	switch k := kernel.(type) {
	case *plan.Node:
		if k.Closing() > 0 && len(k.Blocks)+len(k.Satellites) <= plan.MostUnrolled {
			p.kernels++
			return "Loops", p.declareLoops(k, fmt.Sprint("cells", p.kernels))
		}
	case *plan.Moments:
		if len(k.Ops) <= mostOps {
			p.kernels++
			return "Node", p.declareNode(k, fmt.Sprint("moments", p.kernels))
		}
	}
	return "", ""
}
