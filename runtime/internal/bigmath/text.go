package bigmath

import (
	"bytes"
	"math"
	"math/big"
)

// plainDigits is the length up to which math/big prints a number.
const plainDigits = 20 * newtonWords

// Text returns x in decimal.
func (c Calc) Text(x *big.Int) string {
	length := int(float64(x.BitLen())*math.Log10(2)) + 2
	if length <= 2*plainDigits {
		return x.String()
	}
	leaf, levels := length, 0
	for ; leaf > plainDigits; levels++ {
		leaf = (leaf + 1) / 2
	}
	// 10^k is 5^k shifted, so only the fives need a division.
	fives := make([]divisor, levels)
	for i := range fives {
		if i == 0 {
			fives[i].value = c.Pow(big.NewInt(5), uint64(leaf))
		} else {
			fives[i].value = c.Mul(fives[i-1].value, fives[i-1].value)
		}
		fives[i].prepare(c, fives[i].value.BitLen()+leaf<<i+2*guardBits)
	}
	text := bytes.Repeat([]byte{'0'}, leaf<<levels)
	c.write(text, new(big.Int).SetBits(x.Bits()), fives)
	text = bytes.TrimLeft(text, "0")
	if x.Sign() < 0 {
		return "-" + string(text)
	}
	return string(text)
}

// write puts x < 10^len(text) at the right end of text.
func (c Calc) write(text []byte, x *big.Int, fives []divisor) {
	if len(fives) == 0 {
		c.poll()
		digits := x.Append(nil, 10)
		copy(text[len(text)-len(digits):], digits)
		return
	}
	half, last := len(text)/2, len(fives)-1
	high, low := fives[last].divide(c, new(big.Int).Rsh(x, uint(half)))
	low.Lsh(low, uint(half)).Or(low, lowBits(x, half))
	c.both(words(x),
		func(c Calc) { c.write(text[:half], high, fives[:last]) },
		func(c Calc) { c.write(text[half:], low, fives[:last]) })
}

// lowBits returns x modulo 2^count.
func lowBits(x *big.Int, count int) *big.Int {
	mask := powerOfTwo(count)
	return mask.And(x, mask.Sub(mask, big.NewInt(1)))
}
