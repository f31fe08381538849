package check

import (
	"iter"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
)

// Suggest returns the end of a message that offers the known name nearest to
// name, or "" if none is known.
func Suggest(name string, known iter.Seq[string]) string {
	if best, _ := nearest(name, known); best != "" {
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
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
