package modular

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// Widen implements plan.Field. Lane i of copy c is lane c·f.Lanes() + i.
func (f *Field) Widen(copies int) plan.Field {
	wide := newField(&f.kernels, slices.Repeat(f.lanes, copies))
	wide.parent, wide.err, wide.expDenominator = f, f.err, f.expDenominator
	return wide
}

// Spread implements plan.Field.
func (f *Field) Spread(dst plan.Vec, src []plan.Vec) {
	words, narrow := f.array(dst, 1), f.parent
	lanes := len(narrow.lanes)
	if len(src)*lanes != len(f.lanes) {
		panic("modular: Spread needs one register a copy")
	}
	if lanes == 1 {
		for c, v := range src {
			words[c] = *narrow.at(v)
		}
		return
	}
	for c, v := range src {
		copy(words[c*lanes:], narrow.array(v, 1)[:lanes])
	}
}

// Fold implements plan.Field. It adds the upper half of the copies to the
// lower half until one is left.
func (f *Field) Fold(dst, src plan.Vec) {
	narrow := f.parent
	lanes := len(narrow.lanes)
	copy(f.scratch, f.array(src, 1))
	for copies := len(f.lanes) / lanes; copies > 1; copies -= copies / 2 {
		moved := copies / 2 * lanes
		padded := (moved + f.width - 1) &^ (f.width - 1)
		copy(f.spare, f.scratch[copies*lanes-moved:copies*lanes])
		clear(f.spare[moved:padded])
		f.add(f.moduli, &f.scratch[0], &f.scratch[0], &f.spare[0], 8*padded)
	}
	copy(narrow.scratch, f.scratch[:lanes])
	narrow.add(narrow.moduli, narrow.at(dst), narrow.at(dst), &narrow.scratch[0], narrow.size)
}
