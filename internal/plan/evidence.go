package plan

// Evidence divides the constants into classes, within which nothing tells them apart.
// After these classes comes one for the unnamed elements of each domain.
type Evidence struct {
	Names   string `json:"Names"`   // of the constants, each on a line, if there are marginals
	Classes []int  `json:"Classes"` // of the constants; below 0 for one that is spelt
	Homes   []int  `json:"Homes"`   // the domain of each class
	Fixed   []int  `json:"Fixed"`   // the length and the entries of the key of each atom that a fact fixes

	// The rest is for the network kernel.
	Profiles []int `json:"Profiles"` // of the classes: those with one profile differ in their links alone
	Links    []int `json:"Links"`    // two classes of one constant each, and the kind of facts between them; and so on
}

// Copies is the most elements of one class that a key tells apart.
const Copies = 16

// Pick returns the entry of a key for an element of a class, given how many others of that class came before it.
func Pick(class, others int) int { return class*Copies + others }

// SpeltIn returns the class of a domain's spelt constants, or the domain of that class.
func SpeltIn(domain int) int { return -1 - domain }

// A Marginal asks for the probabilities of a predicate's atoms. The key of an atom is the number of its part, and
// then a Pick for each argument that is not spelt. That of an expectation is its place.
type Marginal struct {
	Name    string `json:"Name"`
	Domains []int  `json:"Domains"` // of its places
	// First is the number of its first part. The others follow by a digit for each place: 1 + that of a spelt constant in its domain, or 0.
	First int `json:"First"`
}

// A Share is the goal of one key.
type Share struct {
	Key   []int  `json:"Key"`
	Terms []Term `json:"Terms"`
}
