package bigmath

import (
	"math/big"
	"math/bits"
)

// WordInverse returns the inverse of an odd number modulo 2^64.
func WordInverse(odd uint64) uint64 {
	inverse := 3*odd ^ 2 // right to five bits; each step doubles them
	for range 4 {
		inverse *= 2 - odd*inverse
	}
	return inverse
}

// Residue returns x modulo m, in [0, m).
func Residue(x *big.Int, m uint64) uint64 {
	var r uint64
	for w, i := x.Bits(), words(x)-1; i >= 0; i-- {
		_, r = bits.Div64(r>>(64-bits.UintSize), r<<(bits.UintSize-1)<<1|uint64(w[i]), m)
	}
	if x.Sign() < 0 && r != 0 {
		return m - r
	}
	return r
}

func mulMod(a, b, m uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return bits.Rem64(high, low, m)
}

func powMod(a, e, m uint64) uint64 {
	z := uint64(1)
	for ; e > 0; e, a = e/2, mulMod(a, a, m) {
		if e&1 == 1 {
			z = mulMod(z, a, m)
		}
	}
	return z
}

// InverseMod returns 1/a modulo m < 2^63, for a coprime to m.
func InverseMod(a, m uint64) uint64 {
	var previous, current int64 = 0, 1
	for b := m; a > 1; a, b = b%a, a {
		previous, current = current, previous-int64(b/a)*current
	}
	if current < 0 {
		current += int64(m)
	}
	return uint64(current)
}
