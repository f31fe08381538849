package course

import "math/big"

const (
	function    = "forall x: exists=1 y: F(x, y)"
	permutation = function + "\nforall y: exists=1 x: F(x, y)"
	rooks       = "forall x: exists<=1 y: F(x, y)\nforall y: exists<=1 x: F(x, y)"
)

func derangements(n int) *big.Int { return recur(n, func(m int) []int { return []int{m - 1, m - 1} }) }

var maps = []Problem{
	{"hats that all go to the wrong owner", 12, 50_000, file(permutation, "forall x: ~F(x, x)"), derangements},
	{"exactly three right hats", 12, 50_000, file(permutation, "exists=3 x: F(x, x)"),
		func(n int) *big.Int { return times(binomial(n, 3), derangements(n-3)) }},
	{"involutions", 12, 70_000, file(function, "forall x, y: F(x, y) -> F(y, x)"),
		func(n int) *big.Int { return recur(n, func(m int) []int { return []int{1, m - 1} }) }},
	{"gifts that nobody keeps or swaps", 10, 40_000, file(permutation, "forall x, y: F(x, y) -> ~F(y, x)"),
		func(n int) *big.Int { return recur(n, func(m int) []int { return []int{m - 1, 0, (m - 1) * (m - 2)} }) }},
	{"a shared birthday among n people and n days", 10, 70_000, file(function, "exists y: exists>=2 x: F(x, y)"),
		func(n int) *big.Int {
			return new(big.Int).Sub(power(number(n), n), recur(n, func(m int) []int { return []int{m} }))
		}},
	{"n balls that fill n/2 of n boxes", 12, 2000, file(function, "forall y: Used(y) <-> exists x: F(x, y)", "2*|Used| = n"),
		func(n int) *big.Int {
			return walk(n, n/2+1, func(_, used int, to func(int, int)) { to(used, used); to(used+1, n-used) }, only(n/2))
		}},
	{"n balls, at most two a box", 12, 1500, file(function, "forall y: exists<=2 x: F(x, y)"),
		func(n int) *big.Int {
			return walk(n, n+1, func(_, placed int, to func(int, int)) {
				to(placed, 1)
				to(placed+1, n-placed)
				to(placed+2, (n-placed)*(n-placed-1)/2)
			}, only(n))
		}},
	{"maps that are their own square", 10, 5000, file(function, "forall x, y: F(x, y) -> F(y, y)"),
		func(n int) *big.Int {
			return binomialSum(n, false, func(k int) *big.Int { return power(number(k), n-k) })
		}},
	{"n/2 rooks that do not attack", 10, 3000, file(rooks, "2*|F| = n"),
		func(n int) *big.Int {
			return walk(n, n/2+1, func(_, placed int, to func(int, int)) { to(placed, 1); to(placed+1, n-placed) }, only(n/2))
		}},
	{"set partitions, as rooks above the diagonal", 10, 2500, file(line, rooks, "forall x, y: F(x, y) -> x < y"),
		func(n int) *big.Int {
			return walk(n, n+1, func(_, blocks int, to func(int, int)) { to(blocks, blocks); to(blocks+1, 1) }, always)
		}},
	{"permutations that raise n/2 of their elements", 8, 2500, file(line, permutation, "forall x: Up(x) <-> exists y: F(x, y) & x < y", "2*|Up| = n"),
		func(n int) *big.Int {
			return walk(n, n/2+1, func(step, ups int, to func(int, int)) { to(ups, ups+1); to(ups+1, step-ups) }, only(n/2))
		}},
	{"ménages", 9, 2500, file(line, permutation, "forall x, y: F(x, y) -> x != y & ~(y = x + 1 mod n)"),
		func(n int) *big.Int { // rooks on the 2n forbidden squares, which form a cycle
			total, orders := new(big.Int), number(1)
			for k := n; k >= 0; k-- {
				ways := times(times(binomial(2*n-k, k), number(2*n)), orders)
				total.Sub(ways.Quo(ways, number(2*n-k)), total)
				orders = times(orders, number(n-k+1))
			}
			return total
		}},
}
