package plan

import "math/big"

// LCM returns the least common multiple of two positive numbers.
func LCM[T int | int64](a, b T) T { return a / GCD(a, b) * b }

// GCD returns the greatest common divisor of two numbers of at least 0.
func GCD[T int | int64](a, b T) T {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// CommonDenominator returns the least multiple of d that the denominator of x divides.
func CommonDenominator(d *big.Int, x *big.Rat) *big.Int {
	missing := new(big.Int).GCD(nil, nil, d, x.Denom())
	missing.Quo(x.Denom(), missing)
	return missing.Mul(missing, d)
}
