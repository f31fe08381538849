package modular

import (
	"reflect"
	"testing"
	"unsafe"
)

// interpreted returns kernels that run the text of an assembly file.
func interpreted(t testing.TB, file, suffix string, f format) *kernels {
	p, k := parseProgram(t, file), &kernels{format: f}
	for name, field := range map[string]any{
		"add": &k.add, "sub": &k.sub, "mul": &k.mul, "mulAdd": &k.mulAdd, "pow": &k.pow, "powLanes": &k.powLanes,
		"horner": &k.horner, "polynomial": &k.polynomial, "recur": &k.recur, "scatter": &k.scatter, "spin": &k.spin,
	} {
		kernel := reflect.ValueOf(field).Elem()
		kernel.Set(reflect.MakeFunc(kernel.Type(), func(arguments []reflect.Value) []reflect.Value {
			result := p.call(name+suffix, arguments)
			return []reflect.Value{reflect.ValueOf(result == 1)}[:kernel.Type().NumOut()]
		}))
	}
	return k
}

// segment is the address of a pointer argument: mid-way through its own 4 GB.
func segment(argument int) uint64 { return uint64(argument)<<32 | 1<<31 }

// call returns the word that follows the arguments, where a result would be.
func (p *program) call(name string, arguments []reflect.Value) uint64 {
	m := machine{program: p, general: map[string]uint64{}}
	for i, argument := range arguments {
		switch argument.Kind() {
		case reflect.Pointer:
			m.arguments = append(m.arguments, segment(i))
		case reflect.Int:
			m.arguments = append(m.arguments, uint64(argument.Int()))
		default:
			m.arguments = append(m.arguments, argument.Uint())
		}
	}
	m.arguments = append(m.arguments, scramble(0))
	m.memory = func(address uint64) unsafe.Pointer {
		i := int(address >> 32)
		return unsafe.Add(arguments[i].UnsafePointer(), int64(address-segment(i)))
	}
	m.run(p.functions[name])
	return m.arguments[len(arguments)]
}

// eachPath runs a test on every path that this processor has, and on the text
// of both vector paths. That of AVX2 shows that the interpreter reads the
// shared loops as a processor does.
func eachPath(t *testing.T, test func(*testing.T, *kernels)) {
	for path, k := range available {
		t.Run(Path(path).String(), func(t *testing.T) {
			if k == nil {
				t.Skip("this processor or build lacks the path")
			}
			test(t, k)
		})
	}
	t.Run("avx2-text", func(t *testing.T) { test(t, interpreted(t, "avx2_amd64.s", "AVX2", avx2Format)) })
	t.Run("ifma-text", func(t *testing.T) { test(t, interpreted(t, "ifma_amd64.s", "IFMA", ifmaFormat)) })
}
