package plan

// Series is the kernel that sums over the sizes of the cells, and finds in each term one coefficient
// of the carried marker z, by a recurrence. Its cost follows that power, and not the term's degree.
type Series struct {
	Groups []int      `json:"Groups"` // of each cell
	Cells  []int      `json:"Cells"`  // the weight of each, as an index into Polys
	Pairs  [][]int    `json:"Pairs"`  // likewise
	Polys  []Factored `json:"Polys"`
	// Each factor is 1 + c[0]·z + c[1]·z² + …
	Factors [][]Weight `json:"Factors" plan:"weight"`
	Outer   []Outer    `json:"Outer"`
}

// MostOrder limits the degree of the product of a series kernel's factors.
const MostOrder = 64

// ByCompositions is the series kernel's split rule: the sizes of the cells are dealt to the parts in turn.
const ByCompositions SplitRule = "compositions/1"

// An Outer factor multiplies every term, raised to an integer-valued polynomial in n.
type Outer struct {
	Factor   int  `json:"Factor"`
	Exponent Poly `json:"Exponent"`
}

// A Factored polynomial is Lead·z^Shift, times some of the factors.
type Factored struct {
	Lead    Weight `json:"Lead" plan:"weight"`
	Shift   int    `json:"Shift"`
	Factors []int  `json:"Factors"`
}
