package modular

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// digitBits is the size of the digits that large integers enter by.
const digitBits = 32

// setSmall sets dst = ±x, for an x that is below every prime.
func (f *Field) setSmall(dst *uint64, x uint64, negative bool) {
	factor := f.entry
	if negative {
		factor = f.negativeEntry
	}
	fill(f.spare, f.raw(x))
	f.mul(f.moduli, dst, &f.spare[0], &factor[0], f.size)
}

// appendDigit sets dst = dst·2^digitBits ± digit.
func (f *Field) appendDigit(dst *uint64, digit uint32, negative bool) {
	f.setSmall(&f.spare[0], uint64(digit), negative)
	f.mulAdd(f.moduli, dst, dst, &f.digitRadix[0], &f.spare[0], f.size)
}

// SetInt implements plan.Field.
func (f *Field) SetInt(dst plan.Vec, x int64) { f.setInt(f.at(dst), x) }

func (f *Field) setInt(dst *uint64, x int64) {
	magnitude := uint64(x)
	if x < 0 {
		magnitude = -magnitude
	}
	if magnitude < 1<<minPrimeBits {
		f.setSmall(dst, magnitude, x < 0)
		return
	}
	f.setSmall(dst, magnitude>>digitBits, x < 0)
	f.appendDigit(dst, uint32(magnitude), x < 0)
}

func (f *Field) setBig(dst *uint64, x *big.Int) {
	if x.IsInt64() {
		f.setInt(dst, x.Int64())
		return
	}
	f.setInt(dst, 0)
	for _, word := range slices.Backward(x.Bits()) {
		for shift := bits.UintSize - digitBits; shift >= 0; shift -= digitBits {
			f.appendDigit(dst, uint32(word>>shift), x.Sign() < 0)
		}
	}
}

// SetRat implements plan.Field. A new denominator costs as much as Inv.
func (f *Field) SetRat(dst plan.Vec, x *big.Rat) {
	f.setBig(f.at(dst), x.Num())
	if x.IsInt() {
		return
	}
	if f.denominator == nil || f.denominator.Cmp(x.Denom()) != 0 {
		f.denominator = new(big.Int).Set(x.Denom())
		f.setBig(&f.reciprocal[0], f.denominator)
		f.invert(&f.reciprocal[0], f.reciprocal)
	}
	f.mul(f.moduli, f.at(dst), f.at(dst), &f.reciprocal[0], f.size)
}

// SetExpDenominator names a positive common denominator of all that SetExp
// will be given; it is 1 at first. Fields widened afterwards inherit it.
func (f *Field) SetExpDenominator(d *big.Int) { f.expDenominator = new(big.Int).Set(d) }

// SetExp implements plan.Field. A number that depends on the prime alone
// stands for e^(1/d), where d is the common denominator.
func (f *Field) SetExp(dst plan.Vec, x *big.Rat) {
	power, rest := new(big.Int).QuoRem(new(big.Int).Mul(x.Num(), f.expDenominator), x.Denom(), new(big.Int))
	if rest.Sign() != 0 {
		f.fail(fmt.Errorf("the exponent %v is no multiple of 1/%v", x, f.expDenominator))
	}
	for i, prime := range f.lanes {
		f.exponents[i] = bigmath.Residue(power, prime.P-1)
	}
	f.load(f.scratch, func(i int) uint64 { return 2 + scramble(f.lanes[i].P)%(f.lanes[i].P-3) })
	f.raise(f.at(dst), &f.scratch[0])
}

// scramble is the output function of the SplitMix64 generator.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// SetRoot implements plan.Field. The order must divide the one that Primes was
// given; any other is reported by Err.
func (f *Field) SetRoot(dst plan.Vec, order int, powers []int) {
	root := f.root(order)
	if powers == nil || order < 1 {
		copy(f.array(dst, 1), root)
		return
	}
	for i := range f.lanes {
		power := powers[i]
		if power < 0 || power >= order {
			power = (power%order + order) % order
		}
		f.exponents[i] = uint64(power)
	}
	f.raise(f.at(dst), &root[0])
}

func (f *Field) root(order int) []uint64 {
	if root, known := f.roots[order]; known {
		return root
	}
	root := aligned(f.stride)
	for i, prime := range f.lanes {
		if order < 1 || prime.order == 0 || prime.order%uint64(order) != 0 {
			f.fail(fmt.Errorf("the prime %d carries no root of unity of order %d", prime.P, order))
			return root
		}
		f.exponents[i] = prime.order / uint64(order)
	}
	f.load(root, func(i int) uint64 { return f.lanes[i].root })
	f.raise(&root[0], &root[0])
	if f.roots == nil {
		f.roots = map[int][]uint64{}
	}
	f.roots[order] = root
	return root
}
