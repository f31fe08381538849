package modular

import (
	"fmt"
	"math"
	"math/bits"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unsafe"
)

// A program is the text of an assembly file, parsed for a machine to run. It
// lets any processor test the very instructions that another will execute.
type program struct {
	functions map[string]*function
	data      []uint64
}

type function struct {
	code   []instruction
	labels map[string]int
}

type instruction struct {
	name     string
	operands []operand
}

// An operand has one of its forms set; value is the number that goes with it.
type operand struct {
	immediate, argument, static bool
	width                       int // the lanes of a vector register
	base, index                 string
	name                        string // of a label or a general register
	value                       int64
}

var operandSyntax = regexp.MustCompile(`^(?:\$(\w+)|\w+\+(\d+)\(FP\)|\w+<>\+(\d+)\(SB\)(?:/8)?|([YZ])(\d+)|(\d*)\((\w+)\)(?:\((\w+)\*1\))?|(\w+))$`)

func parseOperand(t testing.TB, text string) operand {
	m := operandSyntax.FindStringSubmatch(text)
	if m == nil {
		t.Fatalf("unknown operand %q", text)
	}
	value, _ := strconv.ParseUint(m[1]+m[2]+m[3]+m[5]+m[6], 0, 64) // none for some forms
	return operand{
		immediate: m[1] != "", argument: m[2] != "", static: m[3] != "", width: map[string]int{"Y": 4, "Z": 8}[m[4]],
		base: m[7], index: m[8], name: m[9], value: int64(value),
	}
}

func parseProgram(t testing.TB, file string) *program {
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	p := &program{functions: map[string]*function{}}
	var current *function
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(strings.ReplaceAll(line, ",", ""))
		switch {
		case len(fields) == 0 || strings.HasPrefix(fields[0], "//") || fields[0] == "#include" || fields[0] == "GLOBL":
		case fields[0] == "DATA":
			p.data = append(p.data, uint64(parseOperand(t, fields[2]).value))
		case fields[0] == "TEXT":
			current = &function{labels: map[string]int{}}
			p.functions[strings.TrimSuffix(strings.TrimPrefix(fields[1], "·"), "(SB)")] = current
		case strings.HasSuffix(fields[0], ":"):
			current.labels[strings.TrimSuffix(fields[0], ":")] = len(current.code)
		default:
			in := instruction{name: fields[0]}
			for _, field := range fields[1:] {
				in.operands = append(in.operands, parseOperand(t, field))
			}
			current.code = append(current.code, in)
		}
	}
	return p
}

// A machine runs one call. An address is the index of a pointer argument in its
// high half plus an offset; see segment.
type machine struct {
	*program
	arguments []uint64
	memory    func(address uint64) unsafe.Pointer
	general   map[string]uint64
	vectors   [32][8]uint64

	zero, less, carry bool
}

func (m *machine) address(o operand) uint64 {
	return m.general[o.base] + m.general[o.index] + uint64(o.value)
}

func (m *machine) scalar(o operand) uint64 {
	switch {
	case o.immediate:
		return uint64(o.value)
	case o.argument:
		return m.arguments[o.value/8]
	}
	x, written := m.general[o.name]
	if !written {
		panic(fmt.Sprintf("read of %+v, which was never written", o))
	}
	return x
}

func (m *machine) setScalar(o operand, x uint64) {
	if o.argument {
		m.arguments[o.value/8] = x
	} else {
		m.general[o.name] = x
	}
}

// lane returns a lane of a vector operand.
func (m *machine) lane(o operand, i int) *uint64 {
	switch {
	case o.width > 0:
		return &m.vectors[o.value][i]
	case o.immediate:
		x := uint64(o.value)
		return &x
	case o.static:
		return &m.data[int(o.value/8)+i]
	}
	return (*uint64)(m.memory(m.address(o) + 8*uint64(i)))
}

func (m *machine) subtract(a, b uint64) uint64 {
	m.zero, m.less, m.carry = a == b, int64(a) < int64(b), a < b
	return a - b
}

func (m *machine) run(f *function) {
	for i := range m.vectors {
		fill(m.vectors[i][:], scramble(uint64(i))) // whatever an earlier call left
	}
	for next := 0; f.code[next].name != "RET"; {
		in := f.code[next]
		next++
		switch in.name[0] {
		case 'J':
			if m.holds(in.name) {
				next = f.labels[in.operands[0].name]
			}
		case 'V':
			m.vectorStep(in.name, in.operands)
		default:
			m.scalarStep(in.name, in.operands)
		}
	}
}

func (m *machine) holds(jump string) bool {
	switch jump {
	case "JMP":
		return true
	case "JNZ":
		return !m.zero
	case "JLT":
		return m.less
	case "JLE":
		return m.less || m.zero
	case "JGT":
		return !m.less && !m.zero
	case "JCC":
		return !m.carry
	}
	panic("unknown instruction " + jump)
}

func (m *machine) scalarStep(name string, o []operand) {
	last := o[len(o)-1]
	switch name {
	case "MOVQ", "MOVB":
		m.setScalar(last, m.scalar(o[0]))
	case "MOVLQSX":
		m.setScalar(last, uint64(*(*int32)(m.memory(m.address(o[0])))))
	case "LEAQ":
		m.setScalar(last, m.address(o[0]))
	case "XORQ":
		m.setScalar(last, m.subtract(m.general[last.name]^m.general[o[0].name], 0))
	case "ADDQ":
		sum, carry := bits.Add64(m.scalar(last), m.scalar(o[0]), 0)
		m.setScalar(last, m.subtract(sum, 0))
		m.carry = carry == 1
	case "SUBQ":
		m.setScalar(last, m.subtract(m.scalar(last), m.scalar(o[0])))
	case "DECQ":
		m.setScalar(last, m.subtract(m.scalar(last), 1))
	case "IMULQ":
		m.setScalar(last, m.scalar(last)*m.scalar(o[0]))
	case "CMPQ":
		m.subtract(m.scalar(o[0]), m.scalar(last))
	case "TESTQ":
		m.subtract(m.scalar(o[0])&m.scalar(last), 0)
	default:
		panic("unknown instruction " + name)
	}
}

func (m *machine) vectorStep(name string, o []operand) {
	if name == "VZEROUPPER" {
		return
	}
	last := o[len(o)-1]
	for i := range max(o[0].width, last.width) {
		z := m.lane(last, i)
		switch name {
		case "VMOVUPD", "VMOVDQU64":
			*z = *m.lane(o[0], i)
		case "VBROADCASTSD":
			*z = *m.lane(o[0], 0)
		case "VBLENDVPD":
			*z = *m.lane(o[2-*m.lane(o[0], i)>>63], i)
		default:
			*z = operate(name, *z, *m.lane(o[1], i), *m.lane(o[0], i))
		}
	}
}

// operate takes its operands in the order of Intel's manual, the reverse of Go's.
func operate(name string, first, second, third uint64) uint64 {
	const low52 = 1<<52 - 1
	x, y, z := math.Float64frombits(first), math.Float64frombits(second), math.Float64frombits(third)
	switch name {
	case "VPADDQ":
		return second + third
	case "VPSUBQ":
		return second - third
	case "VPMINUQ":
		return min(second, third)
	case "VPANDQ", "VANDPD":
		return second & third
	case "VORPD":
		return second | third
	case "VPXORQ", "VXORPD":
		return second ^ third
	case "VPSRLQ":
		return second >> third
	case "VPSRAQ":
		return uint64(int64(second) >> third)
	case "VPMADD52LUQ":
		return first + (second&low52)*(third&low52)&low52
	case "VPMADD52HUQ":
		high, low := bits.Mul64(second&low52, third&low52)
		return first + (high<<12 | low>>52)
	case "VADDPD":
		return math.Float64bits(y + z)
	case "VSUBPD":
		return math.Float64bits(y - z)
	case "VMULPD":
		return math.Float64bits(y * z)
	case "VFMSUB132PD":
		return math.Float64bits(math.FMA(x, z, -y))
	case "VFMADD213PD":
		return math.Float64bits(math.FMA(y, x, z))
	case "VFMADD231PD":
		return math.Float64bits(math.FMA(y, z, x))
	case "VFNMADD231PD":
		return math.Float64bits(math.FMA(-y, z, x))
	}
	panic("unknown instruction " + name)
}
