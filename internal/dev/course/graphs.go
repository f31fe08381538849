package course

import "math/big"

const (
	simple = "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)"
	matrix = "forall x: exists y: M(x, y)\nforall y: exists x: M(x, y)"
)

var graphs = []Problem{
	{"graphs with no isolated vertex", 10, 1500, file(simple, "forall x: exists y: E(x, y)"),
		func(n int) *big.Int {
			return binomialSum(n, true, func(k int) *big.Int { return twoTo(k * (k - 1) / 2) })
		}},
	{"graphs with n edges", 10, 50_000, file(simple, "|E| = 2*n"), func(n int) *big.Int { return binomial(n*(n-1)/2, n) }},
	{"pairings", 10, 150_000, file(simple, "forall x: exists=1 y: E(x, y)"),
		func(n int) *big.Int { return recur(n, func(m int) []int { return []int{0, m - 1} }) }},
	{"graphs made of cycles", 10, 40_000, file(simple, "forall x: exists=2 y: E(x, y)"),
		func(n int) *big.Int {
			return recur(n, func(m int) []int { return []int{m - 1, 0, (m - 1) * (m - 2) / 2} })
		}},
	{"red and blue vertices, with 2n edges between the colours", 10, 800,
		file(simple, "forall x, y: E(x, y) -> (Red(x) <-> ~Red(y))", "|E| = 4*n"),
		func(n int) *big.Int {
			return binomialSum(n, false, func(k int) *big.Int { return binomial(k*(n-k), 2*n) })
		}},
	{"0/1 matrices with no empty line", 8, 600, file(matrix),
		func(n int) *big.Int {
			return binomialSum(n, true, func(k int) *big.Int { return power(new(big.Int).Sub(twoTo(k), number(1)), n) })
		}},
	{"0/1 matrices with two ones a line", 8, 1500, file("forall x: exists=2 y: M(x, y)", "forall y: exists=2 x: M(x, y)"),
		func(n int) *big.Int { // row by row, by the columns that have one
			return walk(n, n+1, func(rows, half int, to func(int, int)) {
				empty := n - rows - half/2
				to(half+2, empty*(empty-1)/2)
				to(half, empty*half)
				to(half-2, half*(half-1)/2)
			}, only(0))
		}},
	{"tournaments in which everyone wins and loses", 8, 4000,
		file("forall x: ~B(x, x)", "forall x, y: x != y -> (B(x, y) <-> ~B(y, x))", "forall x: (exists y: B(x, y)) & (exists y: B(y, x))"),
		func(n int) *big.Int {
			with := func(special int) *big.Int { return twoTo((n - special) * (n - special - 1) / 2) }
			total := new(big.Int).Sub(with(0), times(number(2*n), with(1)))
			return total.Add(total, times(number(n*(n-1)), with(2)))
		}},
}
