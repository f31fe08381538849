package ball

// An Arithmetic works on balls as values, at one precision. It serves one goroutine.
type Arithmetic struct{ m arithmetic }

// NewArithmetic returns one whose midpoints have so many bits.
func NewArithmetic(precision int) *Arithmetic {
	return &Arithmetic{arithmetic{precision: precision, err: new(error)}}
}

// Int returns an integer.
func Int(x int64) (z Ball) {
	z.setGaussian(x, 0)
	return z
}

// Real returns a ball that holds the real part of every number in b.
func (b Ball) Real() (z Ball) {
	z.set(&b)
	z.im.SetInt64(0)
	return z
}

// Add returns x + y.
func (a *Arithmetic) Add(x, y Ball) (z Ball) {
	a.m.add(&z, &x, &y)
	return z
}

// Sub returns x − y.
func (a *Arithmetic) Sub(x, y Ball) (z Ball) {
	a.m.sub(&z, &x, &y)
	return z
}

// Mul returns x·y.
func (a *Arithmetic) Mul(x, y Ball) (z Ball) {
	a.m.mul(&z, &x, &y)
	return z
}

// Pow returns x^e.
func (a *Arithmetic) Pow(x Ball, e uint64) (z Ball) {
	a.m.pow(&z, &x, e)
	return z
}

// Inv returns 1/x, which is unbounded if x may be 0.
func (a *Arithmetic) Inv(x Ball) (z Ball) {
	a.m.inv(&z, &x)
	return z
}

// Err reports an exponent out of range.
func (a *Arithmetic) Err() error { return *a.m.err }
