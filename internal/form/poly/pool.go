package poly

// A Pool numbers distinct polynomials, so that large tables can hold and
// compare integers. 0 and 1 are their own numbers.
type Pool struct {
	polys   []Poly
	numbers map[string]int
}

// NewPool returns a pool that holds 0 and 1.
func NewPool() *Pool {
	return &Pool{polys: []Poly{nil, One}, numbers: map[string]int{"0": 0, "1": 1}}
}

// Number returns the number of p, which it adds if it is new.
func (pool *Pool) Number(p Poly) int {
	text := p.String()
	number, ok := pool.numbers[text]
	if !ok {
		number = len(pool.polys)
		pool.numbers[text] = number
		pool.polys = append(pool.polys, p)
	}
	return number
}

// Poly returns the polynomial with a number.
func (pool *Pool) Poly(number int) Poly { return pool.polys[number] }

// All returns the polynomials in the order of their numbers.
func (pool *Pool) All() []Poly { return pool.polys }
