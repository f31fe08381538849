package planner

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// An element may be a row of some kind a and a column of some kind b, which meet only in the entries of a matrix:
//
//	w(a,b) = α(a)·β(b)·g(a,b),    r((a,b), (a',b')) = ρ·g(a,b')·g(a',b)
//
// The value is then that of n rows and n columns apart, whose kinds add up where the cells multiplied.

// Sides plans the cells kernel on rows and columns, if a table of rational numbers has them and that saves a loop.
func Sides(in Input, use Closings) (Method, bool) {
	const fewest, most = 3, 64
	if in.Groups != 1 || len(in.Cells) < fewest || len(in.Cells) > most {
		return Method{}, false
	}
	t, ok := readRationals(in)
	for base := 0; ok && base < len(in.Cells); base++ {
		if slices.ContainsFunc(t.r[base], isZero) || isZero(t.w[base]) {
			continue
		}
		rows, columns := t.kinds(base)
		if !t.isProduct(rows, columns) {
			continue
		}
		apart := t.apart(in.Algebra, rows, columns)
		if CellsDegree(apart) < CellsDegree(in) {
			m := Cells(apart, use)
			m.Name, m.Cells.Sides = m.Name+", of rows and of columns", true
			return m, true
		}
	}
	return Method{}, false
}

type rationalTable struct {
	w []*big.Rat
	r [][]*big.Rat
}

func readRationals(in Input) (t rationalTable, ok bool) {
	ok = true
	read := func(p poly.Poly) *big.Rat {
		x, isConstant := p.Constant()
		ok = ok && isConstant
		return x
	}
	for _, c := range in.Cells {
		t.w = append(t.w, read(c.Weight))
	}
	t.r = matrix(len(t.w), len(t.w), func(i, j int) *big.Rat { return read(in.Pair(i, j)) })
	return t, ok
}

func isZero(x *big.Rat) bool { return x.Sign() == 0 }

// timesOver returns x·y/z.
func timesOver(x, y, z *big.Rat) *big.Rat {
	product := new(big.Rat).Mul(x, y)
	return product.Quo(product, z)
}

// kinds guesses the cells that differ from a base in their row alone, and in their column alone. Both begin with the base.
func (t rationalTable) kinds(base int) (rows, columns []int) {
	rows, columns = []int{base}, []int{base}
	for i := range t.w {
		meets := func(j int) bool { return t.r[i][j].Cmp(timesOver(t.r[i][base], t.r[j][base], t.r[base][base])) != 0 }
		switch {
		case i == base || meets(i):
		case !slices.ContainsFunc(rows, meets):
			rows = append(rows, i)
		case !slices.ContainsFunc(columns, meets):
			columns = append(columns, i)
		}
	}
	return rows, columns
}

// factor returns α of a row, and β of a column times the weight of the base.
func (t rationalTable) factor(base, kind int) *big.Rat {
	return timesOver(t.w[kind], t.r[base][base], t.r[kind][base])
}

// isProduct reports whether the table has, for each row and column, the cell that they make, and no others.
func (t rationalTable) isProduct(rows, columns []int) bool {
	if len(rows)*len(columns) > 2*len(t.w) {
		return false
	}
	base, left := rows[0], map[string]*big.Rat{}
	for i, row := range t.r {
		key := fmt.Sprint(row)
		if left[key] != nil {
			return false
		}
		left[key] = t.w[i]
	}
	for _, a := range rows {
		for _, b := range columns {
			weight := timesOver(timesOver(t.factor(base, a), t.factor(base, b), t.w[base]), t.r[a][b], t.r[base][base])
			if isZero(weight) {
				continue
			}
			row := make([]*big.Rat, len(t.w))
			for j := range row {
				row[j] = timesOver(t.r[a][j], t.r[b][j], t.r[base][j])
			}
			key := fmt.Sprint(row)
			if left[key] == nil || left[key].Cmp(weight) != 0 {
				return false
			}
			delete(left, key)
		}
	}
	return len(left) == 0
}

// apart returns the table of the rows, which are group 0, and the columns.
func (t rationalTable) apart(algebra *table.Algebra, rows, columns []int) Input {
	base, kinds, one := rows[0], slices.Concat(rows, columns), big.NewRat(1, 1)
	in := Input{Table: &table.Table{Algebra: algebra, Pool: poly.NewPool(), StepSets: []int{0}}, Groups: 2}
	for i, kind := range kinds {
		group, weight := 0, t.factor(base, kind)
		if i >= len(rows) {
			group, weight = 1, weight.Quo(weight, t.w[base])
		}
		in.Cells, in.GroupOf = append(in.Cells, table.Cell{Weight: poly.Rat(weight)}), append(in.GroupOf, group)
	}
	in.Pairs = [][][]int{matrix(len(kinds), len(kinds), func(i, j int) int {
		weights := [...]*big.Rat{t.r[base][base], timesOver(t.r[kinds[i]][kinds[j]], one, t.r[base][base]), one}
		return in.Pool.Number(poly.Rat(weights[in.GroupOf[i]+in.GroupOf[j]]))
	})}
	return in
}
