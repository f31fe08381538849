package check

import (
	"iter"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
)

// Suggest returns the end of a message that offers the known name nearest to
// name, or "" if none is known.
func Suggest(name string, known iter.Seq[string]) string {
	best, _ := nearest(name, known)
	if best != "" {
		return "; did you mean " + best + "?"
	}
	return ""
}

// nearest disregards letter case, and settles ties by the alphabet.
func nearest(name string, known iter.Seq[string]) (best string, edits int) {
	target := letters(name)
	for candidate := range known {
		d := distance(target, letters(candidate))
		if best == "" || d < edits || d == edits && candidate < best {
			best, edits = candidate, d
		}
	}
	return best, edits
}

// letters cuts long names short, as the cost of distance is quadratic.
func letters(name string) []rune { return []rune(syntax.Fold(syntax.Shorten(name))) }

// distance counts the insertions, deletions and replacements from a to b.
func distance(a, b []rune) int {
	edits := make([]int, len(b)+1) // from what was read of a to each prefix of b
	for j := range edits {
		edits[j] = j
	}
	for i := range a {
		diagonal := edits[0]
		edits[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, edits[j+1] = edits[j+1], min(diagonal, edits[j]+1, edits[j+1]+1)
		}
	}
	return edits[len(b)]
}
