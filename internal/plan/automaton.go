package plan

// Automaton is the kernel that reads the elements in their order, as the letters of a word.
// A word weighs the product of its moves, on a path from state 0 to a final state.
type Automaton struct {
	States int   `json:"States"`
	Finals []int `json:"Finals"`
	// Move i goes from From[i] to To[i], and adds Adds[Added[i]] to the sizes of the groups and the carried powers.
	From    []int    `json:"From"`
	To      []int    `json:"To"`
	Weights []Weight `json:"Weights" plan:"weight"`
	Added   []int    `json:"Added"`
	Adds    [][]int  `json:"Adds"`

	Symmetries []Symmetry `json:"Symmetries"`
	// To reach a large n, the kernel needs one of these. The values obey v(m+d) = Σ Recurrence[i]·v(m+i),
	// with d its length. Loops lists every set of states that reach each other by one move or more.
	Recurrence []Poly  `json:"Recurrence"`
	Loops      [][]int `json:"Loops"`
}

// A Symmetry exchanges some states, and some entries of what is left to add, and changes no value.
type Symmetry struct {
	States []int    `json:"States"` // the image of each
	Swaps  [][2]int `json:"Swaps"`  // rising by their first entries, each of which is the lesser
}
