package modular

import (
	"math"
	"math/big"
	"slices"
	"sync"
	"unsafe"

	"github.com/c2gen/c2gen/internal/plan"
)

// A Field is a plan.Field with one prime a lane. A register outside those
// allocated is a fault of the caller's, and panics.
type Field struct {
	kernels
	moduli *uint64
	memory []uint64 // the registers in use, aligned to a cache line
	count  int      // of registers in use
	stride int      // words a register: the lanes, padded to whole vectors
	size   int      // bytes a register

	products int64   // done in each lane
	released float64 // done by the fields widened from this one

	lanes  []Prime
	parent *Field // that this one was widened from
	err    *error // shared with the parent

	// Registers of the field's own.
	entry, negativeEntry []uint64 // turn raw words into residues; see constants
	one, digitRadix      []uint64
	scratch, spare       []uint64
	exponents            []uint64 // the argument of raise

	roots          map[int][]uint64 // by order
	denominator    *big.Int         // the last that SetRat met
	reciprocal     []uint64         // of denominator
	expDenominator *big.Int
}

var _ plan.Field = (*Field)(nil)

// NewField returns a field with at least one lane, on a path that ChoosePath
// has given. Lanes may share a prime.
func NewField(path Path, lanes []Prime) *Field {
	k := available[path]
	if k == nil {
		panic("modular: the path " + path.String() + " cannot run here")
	}
	return newField(k, slices.Clone(lanes))
}

func newField(k *kernels, lanes []Prime) *Field {
	stride := (len(lanes) + k.width - 1) / k.width * k.width
	f := &Field{kernels: *k, stride: stride, size: 8 * stride, lanes: lanes, err: new(error), expDenominator: big.NewInt(1)}
	own := []*[]uint64{&f.entry, &f.negativeEntry, &f.one, &f.digitRadix, &f.scratch, &f.spare, &f.exponents, &f.reciprocal}
	memory := aligned((len(own) + moduliRows) * stride)
	for _, register := range own {
		*register, memory = memory[:stride:stride], memory[stride:]
	}
	f.moduli = &memory[0]
	var rows [moduliRows]uint64
	var previous, entry uint64
	for i := range stride {
		p := lanes[min(i, len(lanes)-1)].P
		if p < 1<<minPrimeBits || p >= 1<<maxPrimeBits {
			panic("modular: a prime is out of range")
		}
		if p != previous {
			rows, entry = f.constants(p)
			previous = p
		}
		within := i & (f.width - 1)
		for row, constant := range rows {
			memory[(i-within)*moduliRows+row*f.width+within] = constant
		}
		f.entry[i] = entry
	}
	f.sub(f.moduli, &f.negativeEntry[0], &f.negativeEntry[0], &f.entry[0], f.size)
	f.setSmall(&f.one[0], 1, false)
	f.setSmall(&f.digitRadix[0], 1<<digitBits, false)
	return f
}

// aligned returns zeroed words that start on a cache line.
func aligned(count int) []uint64 {
	const lineWords = 8
	words := make([]uint64, count+lineWords)
	skip := int(-uintptr(unsafe.Pointer(&words[0])) / 8 % lineWords)
	return words[skip : skip+count : skip+count]
}

// Lanes implements plan.Field.
func (f *Field) Lanes() int { return len(f.lanes) }

// Err implements plan.Field.
func (f *Field) Err() error { return *f.err }

func (f *Field) fail(err error) {
	if *f.err == nil {
		*f.err = err
	}
}

// Alloc implements plan.Field.
func (f *Field) Alloc(count int) plan.Vec {
	if count < 0 || count > math.MaxInt32-f.count || int64(f.count+count)*int64(f.stride) > math.MaxInt/8 {
		panic(outOfRange)
	}
	first, used := f.count, len(f.memory)
	f.count += count
	if need := f.count * f.stride; need <= cap(f.memory) {
		f.memory = f.memory[:need]
		clear(f.memory[used:])
	} else {
		grown := f.obtain(need)
		copy(grown, f.memory)
		f.memory = grown[:need]
	}
	return plan.Vec(first)
}

// released holds the memory of released fields: those that were widened, and the
// others. The next block of lanes needs as much again.
var released [2]sync.Pool

func (f *Field) pool() *sync.Pool {
	if f.parent != nil {
		return &released[1]
	}
	return &released[0]
}

// obtain returns at least so many zeroed words.
func (f *Field) obtain(need int) []uint64 {
	words, ok := f.pool().Get().(*[]uint64)
	if ok && cap(*words) >= need {
		clear((*words)[:need])
		return (*words)[:need]
	}
	// Room to spare costs nothing until it is touched, and saves a copy.
	return aligned(max(need+need/4, 64*f.stride))
}

// Release implements plan.Field.
func (f *Field) Release() float64 {
	words := f.memory
	f.pool().Put(&words)
	f.memory, f.count = nil, 0
	products := f.released + float64(f.products)*float64(len(f.lanes))
	if f.parent != nil {
		f.parent.released += products
	}
	return products
}

// Free implements plan.Field.
func (f *Field) Free(v plan.Vec) {
	f.count = min(int(v), f.count)
	f.memory = f.memory[:f.count*f.stride]
}

const outOfRange = "modular: a register is out of range"

// at returns the first word of a register.
func (f *Field) at(v plan.Vec) *uint64 { return &f.memory[int(v)*f.stride] }

// array returns the words of count registers.
func (f *Field) array(v plan.Vec, count int) []uint64 {
	return f.memory[:len(f.memory):len(f.memory)][int(v)*f.stride:][:count*f.stride]
}

// Load sets dst to the given residues, one a lane.
func (f *Field) Load(dst plan.Vec, lanes []uint64) {
	f.load(f.array(dst, 1), func(i int) uint64 { return lanes[i] })
}

func (f *Field) load(dst []uint64, residue func(lane int) uint64) {
	for i := range f.lanes {
		x := residue(i)
		if p := f.lanes[i].P; x >= p {
			x %= p
		}
		dst[i] = f.raw(x)
	}
	f.mul(f.moduli, &dst[0], &dst[0], &f.entry[0], f.size)
}

// Store writes the residues of src, each in [0, p), to lanes.
func (f *Field) Store(lanes []uint64, src plan.Vec) {
	fill(f.scratch, f.raw(1))
	f.mul(f.moduli, &f.scratch[0], &f.scratch[0], f.at(src), f.size)
	for i := range f.lanes {
		lanes[i] = f.canonical(f.scratch[i], f.lanes[i].P)
	}
}

func fill(words []uint64, x uint64) {
	for ; len(words) >= 4; words = words[4:] {
		words[0], words[1], words[2], words[3] = x, x, x, x
	}
	for i := range words {
		words[i] = x
	}
}
