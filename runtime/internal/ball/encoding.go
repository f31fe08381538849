package ball

import (
	"encoding/binary"
	"errors"
	"math/big"
)

var errEncoding = errors.New("a stored float is damaged")

// A header starts the encoding of a ball, in little-endian order. The absolute
// values of the two parts follow it, with their high bytes first.
type header struct {
	Unbounded      uint8
	Exponent       int64
	Radius         uint32
	RadiusExponent int64
	Lengths        [2]int32 // in bytes; negative for a negative part
}

// Append adds to data an encoding of b that is the same on every machine.
func (b Ball) Append(data []byte) []byte {
	re, im := b.re.Bytes(), b.im.Bytes()
	h := header{
		Exponent: b.exponent, Radius: uint32(b.radius.mantissa), RadiusExponent: b.radius.exponent,
		Lengths: [2]int32{int32(b.re.Sign() * len(re)), int32(b.im.Sign() * len(im))},
	}
	if b.unbounded {
		h.Unbounded = 1
	}
	data, _ = binary.Append(data, binary.LittleEndian, h) // fails only on a type of no fixed size
	return append(append(data, re...), im...)
}

// Decode reads the ball that Append put at the start of data.
func Decode(data []byte) (b Ball, rest []byte, err error) {
	var h header
	used, err := binary.Decode(data, binary.LittleEndian, &h)
	if err != nil || !h.isValid() {
		return Ball{}, nil, errEncoding
	}
	b = Ball{exponent: h.Exponent, radius: bound{uint64(h.Radius), h.RadiusExponent}, unbounded: h.Unbounded == 1}
	rest = data[used:]
	for i, part := range []*big.Int{&b.re, &b.im} {
		signed := int64(h.Lengths[i])
		length := max(signed, -signed)
		if length > int64(len(rest)) || length > 0 && rest[0] == 0 {
			return Ball{}, nil, errEncoding
		}
		part.SetBytes(rest[:length])
		if signed < 0 {
			part.Neg(part)
		}
		rest = rest[length:]
	}
	return b, rest, nil
}

func (h header) isValid() bool {
	if h.Unbounded != 0 {
		return h == header{Unbounded: 1}
	}
	inRange := func(exponent int64) bool { return -maxExponent <= exponent && exponent <= maxExponent }
	normal := h.Radius>>(boundBits-1) == 1 || h.Radius == 0 && h.RadiusExponent == 0
	return normal && inRange(h.Exponent) && inRange(h.RadiusExponent)
}
