// Package agreement has tests alone: they check that the whole compiler agrees
// with grounding, with itself, and with published values.
package agreement
