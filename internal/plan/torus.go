package plan

// Torus is the kernel that adds up, in floats, the coefficients of a product of powers within a box. Its
// variables are the carried statistics. A size vector has n, the least power of each, and then the greatest.
// Part i of a split by ByAngles has the points whose first angle has the number i, modulo the parts.
type Torus struct {
	Powers []TorusPower `json:"Powers"`
}

// A TorusPower is a polynomial in the carried statistics, raised to a polynomial in n.
type TorusPower struct {
	Exponent Poly        `json:"Exponent"`
	Terms    []TorusTerm `json:"Terms"`
}

// A TorusTerm has a power of each variable.
type TorusTerm struct {
	Weight Weight `json:"Weight" plan:"weight"`
	Powers []int  `json:"Powers"`
}

// ByAngles is the torus kernel's split rule.
const ByAngles SplitRule = "angles/1"

func (v validator) torus(m *Method) {
	hasLength("the markers", 0, m.Markers)
	hasLength("the groups", 1, m.Groups)
	within("the number of carried statistics", 1, mostCount, len(m.Carried))
	for _, power := range m.Torus.Powers {
		v.inN(power.Exponent)
		within("the number of terms", 1, mostCount, len(power.Terms))
		for _, term := range power.Terms {
			m.hasWeights(term.Weight)
			hasLength("the powers of a term", len(m.Carried), term.Powers)
			within("a power of a marker", 0, mostCount, term.Powers...)
		}
	}
}
