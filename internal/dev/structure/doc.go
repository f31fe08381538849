// Package structure holds the tests of the tree itself: which package may import
// which, and a rule of style that no linter has.
package structure
