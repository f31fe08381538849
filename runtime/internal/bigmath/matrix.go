package bigmath

import (
	"math/big"
	"math/bits"
	"slices"
)

// A Matrix lists its rows.
type Matrix [][]*big.Int

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, columns int) Matrix {
	m, entries, values := make(Matrix, rows), make([]*big.Int, rows*columns), make([]big.Int, rows*columns)
	for i := range entries {
		entries[i] = &values[i]
	}
	for i := range m {
		m[i] = entries[i*columns:][:columns]
	}
	return m
}

func (m Matrix) bitLen() (length int) {
	for _, row := range m {
		for _, x := range row {
			length = max(length, x.BitLen())
		}
	}
	return length
}

// MulMatrices returns a·b. It transforms each entry once, however many products it is in.
func (c Calc) MulMatrices(a, b Matrix) Matrix {
	short, long := min(a.bitLen(), b.bitLen()), max(a.bitLen(), b.bitLen())
	rows, terms, columns := len(a), len(b), len(b[0])
	products, transforms := rows*terms*columns, rows*terms+terms*columns+rows*columns
	if v := vectors.Load(); v != nil && short/bits.UintSize >= vectorWords*transforms/(3*products) && long/16 <= short {
		return c.newTransformer(v, short+long, terms).mulMatrices(a, b, short+long)
	}
	z := NewMatrix(rows, columns)
	c.Each(0, rows*columns, short/bits.UintSize, func(at int) {
		var product big.Int
		for k, x := range a[at/columns] {
			sum, y := z[at/columns][at%columns], b[k][at%columns]
			if long < vectorWords*bits.UintSize {
				sum.Add(sum, product.Mul(x, y))
			} else {
				sum.Add(sum, c.Mul(x, y))
			}
		}
	})
	return z
}

// mulMatrices returns a·b, in which the digits that the transform cannot hold wrap
// around to the lowest. Only the given number of low bits need be right.
func (t *transformer) mulMatrices(a, b Matrix, length int) Matrix {
	operands := slices.Concat(slices.Concat(a...), slices.Concat(b...))
	spectra, points := make([][]point, len(operands)), 1<<t.order
	t.Each(0, len(operands), points, func(i int) {
		if x := operands[i]; x.Sign() != 0 && slices.Index(operands, x) == i {
			spectra[i] = t.forward(x)
		}
	})
	spectrum := func(x *big.Int) []point { return spectra[slices.Index(operands, x)] }
	z, columns := NewMatrix(len(a), len(b[0])), len(b[0])
	t.Each(0, len(a)*columns, points, func(entry int) {
		var sum []point
		for k, x := range a[entry/columns] {
			u, v, loop := spectrum(x), spectrum(b[k][entry%columns]), t.Accumulate
			switch {
			case u == nil || v == nil:
				continue
			case len(operands) == 2: // nothing else needs u
				sum, loop = u, t.Multiply
			case sum == nil:
				sum, loop = t.obtain(), t.Multiply
			}
			t.inCalls(points, func(at, count int) { loop(t.moduli, &sum[at][0], &u[at][0], &v[at][0], count) })
		}
		if sum != nil {
			z[entry/columns][entry%columns] = t.backward(sum, length)
		}
		if len(operands) > 2 {
			t.release(sum)
		}
	})
	for _, s := range spectra {
		t.release(s)
	}
	return z
}

// A window is the bits from … to−1 of a product.
type window struct{ from, to int }

// middles returns a window of x·y for each y, all at least 0. A result may be too large by 1,
// modulo its length: the bits above the window may wrap around to those below it.
func (c Calc) middles(x *big.Int, ys []*big.Int, windows []window) []*big.Int {
	var products []*big.Int
	if v := vectors.Load(); v != nil && words(ys[0]) >= vectorWords*2/3 {
		length, wanted := x.BitLen(), 0
		for i, y := range ys {
			wanted = max(wanted, windows[i].to)
			length = max(length, wanted, y.BitLen(), x.BitLen()+y.BitLen()-windows[i].from)
		}
		products = c.newTransformer(v, length, 1).mulMatrices(Matrix{{x}}, Matrix{ys}, wanted)[0]
	} else {
		products = c.MulMatrices(Matrix{{x}}, Matrix{ys})[0]
	}
	for i, w := range windows {
		products[i] = bitsOf(products[i], w.from, w.to)
	}
	return products
}
