package plan

// Moments is the kernel that computes E[φⁿ] over formal Gaussian variables:
// a few on a grid, and the rest by a recurrence in n at each grid node.
type Moments struct {
	Kinds []CellKind `json:"Kinds"`
	Plain [][]Weight `json:"Bases" plan:"weight"` // between two kinds, the weight of a pair that feeds nothing
	Axes  []Axis     `json:"Axes"`
	Odd   bool       `json:"Odd"` // φ is odd, so that its odd powers have mean 0

	// At a node, g[m] = E[φ^m]/m! obeys (m+1)·g[m+1] = Σ (k[j] − m·d[j])·g[m−j]
	// for j < Order, where d[j] is 0 from Slopes on.
	Order   int      `json:"Order" plan:"unrolled"`
	Slopes  int      `json:"Slopes" plan:"unrolled"`
	Inputs  []Weight `json:"Inputs" plan:"unrolled"`
	Scratch int      `json:"Scratch" plan:"unrolled"`
	Length  int      `json:"Length" plan:"unrolled"` // of Ops
	// Ops computes k and d from the node's coordinates and the inputs.
	Ops []Op `json:"Ops" plan:"unrolled"`

	// Tapped kinds have at most two elements together, and no axis. With them g is only a
	// helper: E[φ^m]/m! has, at each sizes of theirs, the coefficient Σ n[j]·g[m−j] of one tap.
	Tapped []int `json:"Tapped,omitzero"`
	Taps   []Tap `json:"Taps,omitzero"`
}

// A Tap has the next Length registers of the bank n.
type Tap struct {
	Sizes  []int `json:"Sizes"` // of the tapped kinds
	Length int   `json:"Length"`
}

// TapRegisters returns the size of the bank n.
func (m *Moments) TapRegisters() (size int) {
	for _, tap := range m.Taps {
		size += tap.Length
	}
	return size
}

// A CellKind is a set of cells whose size s<i> is fixed before the mean is taken.
type CellKind struct {
	Group int `json:"Group"`
	// Unless the kind is Active, its part of φ is the weight Constant.
	Active   bool   `json:"Active"`
	Constant Weight `json:"Constant" plan:"weight"`
}

// An AxisRule says what the mean of x^a is on an axis.
type AxisRule uint8

// The rules.
const (
	Gaussian    AxisRule = iota // (a−1)!!·Variance^(a/2) for even a
	Product                     // a!·Variance^a: x is the product of two paired variables
	Balance                     // 1 for a = 0, else 0; the next coordinate is 1/x
	Coefficient                 // x marks Kind: 1 where a is its size, else 0; such axes come first
)

// An Axis is one dimension of the grid.
type Axis struct {
	Rule     AxisRule `json:"Rule"`
	Degree   int      `json:"Degree"` // of φ in this variable
	Variance Weight   `json:"Variance" plan:"weight"`
	Even     bool     `json:"Even"` // x and −x give the same, so half of the nodes serve
	Kind     int      `json:"Kind"`
}

// A Bank is one of the register arrays of Moments.Ops.
type Bank uint8

// The banks: coordinates, inputs, k, d, scratch and n.
const (
	BankX Bank = iota
	BankW
	BankK
	BankD
	BankT
	BankN
)

// A Register is an entry of a bank.
type Register struct {
	Bank  Bank `json:"Bank"`
	Index int  `json:"Index"`
}

// An OpCode names a method of Field.
type OpCode uint8

// The operations of straight-line code.
const (
	OpCopy OpCode = iota
	OpAdd
	OpMul
	OpMulAdd
)

// An Op is one call of a Field method; Args[0] is its destination.
type Op struct {
	Code OpCode     `json:"Code"`
	Args []Register `json:"Args"`
	// For a reader of the generated code: the formula that begins here, and the name of the result.
	Step, Name string `json:"-"`
}
