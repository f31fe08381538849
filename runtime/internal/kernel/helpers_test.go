package kernel_test

import (
	"context"
	"math/big"
	"slices"
	"testing"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

func TestMain(m *testing.M) {
	tables.Seed()
	m.Run()
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// A job is a task that is ready to run in a field of three primes.
type job struct {
	kernel.Task
	constants *kernel.Constants
	sizes     [][]int
	primes    []modular.Prime
}

// residues holds a value for each size vector, modulo each prime.
type residues [][]uint64

func prepare(t failer, m *plan.Method, sizes [][]int) *job {
	t.Helper()
	j := &job{constants: kernel.ReadConstants(m), sizes: sizes}
	j.Task = kernel.New(m, j.constants, sizes)
	if residual, ok := j.Task.(*kernel.Residual); ok {
		residual.Search(context.Background(), kernel.Unlimited, kernel.NewRoom(1<<30, 0))
	}
	const bits = 120
	var err error
	j.primes, err = modular.Primes(context.Background(), uint64(j.Cost().RootOrder), nil, bits, 0)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return j
}

func (j *job) try(ctx context.Context, split plan.Split, part int) (values residues, err error) {
	f := modular.NewField(modular.Plain, j.primes)
	defer f.Release()
	err = kernel.Catch(func() {
		env := kernel.NewEnv(ctx, f, &plan.Program{})
		env.Width = 16 // so that a grid takes several nodes at once
		out := f.Alloc(len(j.sizes))
		env.Load(j.constants)
		j.Run(env, split, part, out)
		kernel.Must(f.Err())
		for i := range j.sizes {
			values = append(values, make([]uint64, len(j.primes)))
			f.Store(values[i], out.At(i))
		}
	})
	return values, err
}

func (j *job) run(t failer, split plan.Split, part int) residues {
	t.Helper()
	values, err := j.try(context.Background(), split, part)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return values
}

// A formula gives the value that a kernel should find for a size vector.
type formula func(sizes []int) *big.Rat

// expect runs a method whole, for all the size vectors in one task.
func expect(t failer, m *plan.Method, sizes [][]int, want formula) {
	t.Helper()
	j := prepare(t, m, sizes)
	for i, got := range j.run(t, kernel.Whole, 0) {
		value := want(sizes[i])
		for lane, prime := range j.primes {
			p := new(big.Int).SetUint64(prime.P)
			residue := new(big.Int).ModInverse(value.Denom(), p)
			residue.Mul(residue, value.Num()).Mod(residue, p)
			if got[lane] != residue.Uint64() {
				t.Fatalf("at the sizes %v: got %d modulo %d, want %s", sizes[i], got[lane], p, value.RatString())
			}
		}
	}
}

// definingSum adds up a table whose cells lie in the given groups.
func definingSum(text string, groupOf ...int) formula {
	t := tables.Parse(text)
	return func(sizes []int) *big.Rat {
		value, _ := tables.Sum(t, groupOf, sizes).Constant()
		return value
	}
}

// sequence gives the values of one group at the sizes 0, 1, 2, ….
func sequence(values ...int64) formula {
	return func(sizes []int) *big.Rat { return big.NewRat(values[sizes[0]], 1) }
}

// upTo lists the size vectors of some groups with at most n elements in all.
func upTo(n, groups int) (vectors [][]int) {
	if groups == 0 {
		return [][]int{{}}
	}
	for size := range n + 1 {
		for _, rest := range upTo(n-size, groups-1) {
			vectors = append(vectors, slices.Concat([]int{size}, rest))
		}
	}
	return vectors
}

// weights numbers the constants of a method as a plan is written.
type weights []plan.Poly

func newWeights() *weights { return &weights{"0", "1"} }

func (w *weights) of(p plan.Poly) plan.Weight {
	if !slices.Contains(*w, p) {
		*w = append(*w, p)
	}
	return slices.Index(*w, p)
}

func (w *weights) row(polys ...plan.Poly) (row []plan.Weight) {
	for _, p := range polys {
		row = append(row, w.of(p))
	}
	return row
}

func factorial(n int) *big.Int { return new(big.Int).MulRange(1, int64(n)) }

func power(base, exponent int) *big.Int {
	return new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(int64(exponent)), nil)
}

// perfectMatchings is (n−1)!! for an even n.
func perfectMatchings(sizes []int) *big.Rat {
	n := sizes[0]
	if n%2 == 1 {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(factorial(n), new(big.Int).Mul(factorial(n/2), power(2, n/2)))
}

var cubicGraphs = sequence(1, 0, 0, 0, 1, 0, 70, 0, 19355, 0, 11180820, 0, 11555272575)
