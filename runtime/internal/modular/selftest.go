package modular

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// agreesWithPlain runs every kernel once, over enough lanes to enter each size
// of block, and compares the results with those of plain Go.
func agreesWithPlain(k *kernels) bool {
	primes := [...]uint64{1<<50 - 27, 1<<40 + 15, 1<<50 - 35}
	lanes := make([]Prime, 15*k.width)
	for i := range lanes {
		lanes[i] = Prime{P: primes[i%len(primes)]}
	}
	return slices.Equal(exercise(newField(k, lanes)), exercise(newField(&plainKernels, lanes)))
}

// exercise returns residues that depend on the result of every kernel.
func exercise(f *Field) []uint64 {
	residues := make([]uint64, f.Lanes())
	v := f.Alloc(8)
	for r := range 8 {
		for i, prime := range f.lanes {
			residues[i] = scramble(uint64(8*i+r)) % prime.P
		}
		f.Load(v.At(r), residues)
	}
	f.Recur(v, v.At(4), v.At(6), v.At(6), 2, 1, 2)
	f.Scatter(v, v.At(2), v.At(4), []plan.Move{{Dst: 1, Src: 1}, {Coef: 1}})
	f.Horner(v.At(7), v.At(6), v, v.At(5), 3)
	for i := range f.exponents {
		f.exponents[i] = uint64(i % 7)
	}
	f.raise(f.at(v), f.at(v.At(7)))
	f.Pow(v, v, 5)
	f.MulAdd(v, v, v.At(1), v.At(7))
	f.Sub(v, v, v.At(2))
	f.Add(v, v, v.At(3))
	f.Polynomial(v.At(1), v, v.At(4), 3)
	f.Store(residues, v.At(1))
	return residues
}
