package table

import "github.com/c2gen/c2gen/internal/form/poly"

// An Observation gives one table as another in which one or two elements have weights of their own.
type Observation struct {
	Elements []Observed
	Between  [][]poly.Poly // the weight of their pair, by their cells; nil where it is as any other
}

// An Observed element belongs to a sort, and has a weight in each cell.
type Observed struct {
	Sort    int
	Weights []poly.Poly
}
