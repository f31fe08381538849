package bigmath

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
	"sync"
)

const (
	// plainWords is the size up to which math/big prints a number.
	plainWords = 24
	// wordDigits is the most decimal digits that a word holds, and wordTen is ten to that power.
	wordDigits = 9 + 10*(bits.UintSize/64)
	wordTen    = 1e9 * (1 + (1e10-1)*(bits.UintSize/64))
	// leafWords bounds the words of digits that come one by one.
	leafWords = 64
	// keptWords bounds the numbers whose powers of ten outlive their printing.
	keptWords = 1 << 14
)

// A printer writes numbers of one length by a scaled remainder tree, which multiplies and never
// divides. A number x of k digits is held as a fraction y with y·10^k in x + [1/8, 7/8], to a word
// more than that needs. Each level of the tree widens the interval by a few units of that word.
type printer struct {
	leaf       int        // digits
	fives      []*big.Int // 5^(leaf·2^i), up to the whole length
	reciprocal *big.Int   // near 2^(the last one's bits + precision) / it
	precision  int
}

// printers holds those of short lengths, since the values of a range have few among them.
var printers sync.Map

func (c Calc) printerFor(digits int) *printer {
	leaf, levels := (digits+wordDigits-1)/wordDigits, 0
	for ; leaf > leafWords; levels++ {
		leaf = (leaf + 1) / 2
	}
	known, ok := printers.Load(leaf << levels)
	if ok {
		return known.(*printer)
	}
	p := &printer{leaf: leaf * wordDigits, fives: []*big.Int{c.Pow(big.NewInt(5), uint64(leaf*wordDigits))}}
	for i := range levels {
		p.fives = append(p.fives, c.Mul(p.fives[i], p.fives[i]))
	}
	p.precision = p.fractionBits(levels)
	p.reciprocal = c.reciprocal(p.fives[levels], p.precision)
	if leaf<<levels <= keptWords {
		printers.Store(leaf<<levels, p)
	}
	return p
}

// tenBits returns the length of 10^k, for the k digits of a level.
func (p *printer) tenBits(level int) int { return p.fives[level].BitLen() + p.leaf<<level }

func (p *printer) fractionBits(level int) int {
	return (p.tenBits(level)+bits.UintSize-1)/bits.UintSize*bits.UintSize + bits.UintSize
}

// Text returns x in decimal.
func (c Calc) Text(x *big.Int) string { return string(c.Append(nil, x)) }

// Append appends x in decimal. The digits are checked against x modulo a prime.
func (c Calc) Append(text []byte, x *big.Int) []byte {
	if words(x) <= plainWords {
		return x.Append(text, 10)
	}
	if x.Sign() < 0 {
		text, x = append(text, '-'), new(big.Int).SetBits(x.Bits())
	}
	p := c.printerFor(int(float64(x.BitLen())*math.Log10(2)) + 2)
	top, start := len(p.fives)-1, len(text)
	centred := new(big.Int).Lsh(x, 1)
	fraction := c.Mul(centred.SetBit(centred, 0, 1), p.reciprocal)
	text = slices.Grow(text, p.leaf<<top+1)[:start+p.leaf<<top]
	p.write(c, text[start:], fraction.Rsh(fraction, uint(p.tenBits(top)+1)), top)
	if residueOfDigits(text[start:]) != Residue(x, checkPrime) {
		panic("bigmath: the digits of a number fail their check")
	}
	zeros := slices.IndexFunc(text[start:], func(digit byte) bool { return digit != '0' })
	return append(text[:start], text[start+zeros:]...)
}

// write fills text with the digits of a fraction, which it spoils.
func (p *printer) write(c Calc, text []byte, fraction *big.Int, level int) {
	length := p.fractionBits(level)
	if level == 0 {
		writeLeaf(text, fraction.Bits(), length/bits.UintSize)
		return
	}
	// The low digits are those of the fractional part of fraction·10^half.
	half, kept := len(text)/2, p.fractionBits(level-1)
	point := length - half
	low := c.middles(lowBits(fraction, point), p.fives[level-1:level], []window{{point - kept, point}})[0]
	// Where that part is near 0 or 1, a nudge of between 1/8 and 1/4 keeps the high digits clear of the edge.
	high := fraction.Rsh(fraction, uint(length-kept))
	if first := low.Bit(kept - 1); first == low.Bit(kept-2) {
		nudge := big.NewInt(1 - 2*int64(first))
		high.Add(high, nudge.Lsh(nudge, uint(kept-p.tenBits(level-1)-2)))
	}
	c.Both(kept/bits.UintSize, func() { p.write(c, text[:half], high, level-1) }, func() { p.write(c, text[half:], low, level-1) })
}

// writeLeaf takes a word of digits at a time off the top of a fraction of so many words.
func writeLeaf(text []byte, fraction []big.Word, length int) {
	var buffer [leafWords + 2]big.Word
	copy(buffer[:], fraction)
	for ; len(text) > 0; text = text[wordDigits:] {
		// A word of digits is less than a word, so the low words matter less and less.
		live := buffer[max(0, length-len(text)/wordDigits-1):length]
		var carry uint
		for i, word := range live {
			high, low := bits.Mul(uint(word), wordTen)
			low, over := bits.Add(low, carry, 0)
			live[i] = big.Word(low)
			carry, _ = bits.Add(high, 0, over)
		}
		digits := (*[wordDigits]byte)(text)
		for i := wordDigits - 2; i > 0; i, carry = i-2, carry/100 {
			pair := digitPairs[carry%100*2:]
			digits[i], digits[i+1] = pair[0], pair[1]
		}
		digits[0] = '0' + byte(carry)
	}
}

const digitPairs = "00010203040506070809101112131415161718192021222324252627282930313233343536373839404142434445464748495051525354555657585960616263646566676869" +
	"707172737475767778798081828384858687888990919293949596979899"

const checkPrime = 1<<64 - 59

// residueOfDigits takes whole words of digits.
func residueOfDigits(text []byte) (r uint64) {
	for ; len(text) > 0; text = text[wordDigits:] {
		digits := (*[wordDigits]byte)(text)
		word := uint64(digits[0] - '0')
		for i := 1; i < wordDigits; i += 2 {
			word = 100*word + uint64(10*(digits[i]-'0')+digits[i+1]-'0')
		}
		high, low := bits.Mul64(r, wordTen)
		low, carry := bits.Add64(low, word, 0)
		_, r = bits.Div64(high+carry, low, checkPrime)
	}
	return r
}
