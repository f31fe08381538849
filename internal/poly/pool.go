package poly

import "github.com/c2gen/c2gen/internal/plan"

// A Pool numbers distinct polynomials, so that large tables can hold and
// compare integers. 0 and 1 have the numbers plan.Zero and plan.One.
type Pool struct {
	polys   []Poly
	numbers map[string]int
}

// NewPool returns a pool that holds 0 and 1.
func NewPool() *Pool {
	return &Pool{polys: []Poly{plan.Zero: nil, plan.One: One}, numbers: map[string]int{"0": plan.Zero, "1": plan.One}}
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
