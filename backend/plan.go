package backend

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
)

const (
	longList  = 24 // the length from which a list of integers is printed as a string
	lineWidth = 100
)

// enumNames spells the constants of the plan's enumerated types.
var enumNames = map[reflect.Type][]string{
	reflect.TypeFor[plan.Numbers]():  {"Integer", "Rational", "Real"},
	reflect.TypeFor[plan.Rel]():      {"Equal", "AtMost", "AtLeast", "Congruent"},
	reflect.TypeFor[plan.Mode]():     {"Adding", "Removing", "ByArcs"},
	reflect.TypeFor[plan.AxisRule](): {"Gaussian", "Product", "Balance", "Coefficient"},
	reflect.TypeFor[plan.OpCode]():   {"OpCopy", "OpAdd", "OpMul", "OpMulAdd"},
	reflect.TypeFor[plan.Bank]():     {"BankX", "BankW", "BankK", "BankD", "BankT", "BankN"},
}

// A planPrinter writes a program as a Go literal, and its methods as functions.
type planPrinter struct {
	path      string // of the plan package
	methods   map[*plan.Method]string
	functions []jen.Code
	names     *weightNames // of the method in hand; nil if it stays data
}

// declareProgram adds the variable program and the functions that it names.
func declareProgram(f *jen.File, p *ir.Plan, planPath string) {
	printer := &planPrinter{path: planPath, methods: nameMethods(p.Program)}
	f.Comment(opening(p, printer.methods))
	f.Var().Id("program").Op("=").Add(printer.value(reflect.ValueOf(p.Program), true))
	for _, function := range printer.functions {
		f.Line()
		f.Add(function)
	}
	f.Line()
	f.Comment("The build stops here if the runtime is of another version than this file.")
	f.Const().Id("_").Op("=").Qual(planPath, "Version2")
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
	case reflect.Slice, reflect.Array:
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
	case reflect.Int64:
		return jen.Op(strconv.FormatInt(v.Int(), 10))
	default:
		return jen.Lit(v.Interface())
	}
}

func (p *planPrinter) structure(v reflect.Value, typed bool) *jen.Statement {
	switch part := v.Addr().Interface().(type) {
	case *plan.Method:
		if p.methods[part] != "" {
			return p.declareMethod(part)
		}
	case *plan.Node:
		if p.names != nil && len(part.Blocks)+len(part.Satellites) > 1 {
			return jen.Add(list(append(p.fields(v), jen.Id("Loops").Op(":").Add(p.loops(part))), true))
		}
	}
	return p.composite(v, typed, p.fields(v))
}

func (p *planPrinter) fields(v reflect.Value) (items []jen.Code) {
	for i := range v.NumField() {
		info, value := v.Type().Field(i), v.Field(i)
		_, isEnum := enumNames[info.Type]
		tag, item := info.Tag.Get("plan"), jen.Id(info.Name).Op(":")
		switch moments, _ := value.Interface().(*plan.Moments); {
		case tag == "opening", tag == "unrolled" && p.names != nil, value.Kind() == reflect.Func:
			continue
		case tag == "weight" && p.names != nil && (!isEmpty(value) || p.names.places[value.Addr().Interface()] != ""):
			item.Add(p.weights(value))
		case isEmpty(value) && !isEnum:
			continue
		case info.Name == "Weights" && p.names != nil:
			item.Id("weights")
		case moments != nil && p.names != nil && moments.Order > 0:
			item.Add(p.value(value.Elem(), true), p.code(moments))
		default:
			item.Add(p.value(value, true))
		}
		items = append(items, item)
	}
	return items
}

func isEmpty(v reflect.Value) bool { return v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0 }

// composite keeps a small literal on one line, and gives each item of a larger one its own.
func (p *planPrinter) composite(v reflect.Value, typed bool, items []jen.Code) *jen.Statement {
	s := jen.Null()
	if typed {
		s = p.typeName(v.Type())
	}
	return s.Add(list(items, width(v, lineWidth) > lineWidth))
}

func list(items []jen.Code, oneALine bool) jen.Code {
	return jen.Custom(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: oneALine}, items...)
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
			case info.Tag.Get("plan") == "opening":
				return limit + 1
			case info.Type.Kind() == reflect.Slice, info.Tag.Get("plan") == "weight":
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
	case t.Kind() == reflect.Array:
		return jen.Index(jen.Lit(t.Len())).Add(p.typeName(t.Elem()))
	case t.PkgPath() != "":
		return jen.Qual(p.path, t.Name())
	default:
		return jen.Id(t.Name())
	}
}
