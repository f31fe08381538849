package engine

import (
	"context"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// The network kernel is told the sizes of the domains, and says itself which
// results it gives: one for each size, or else a row for each key.

// rowBytes is about what a row takes on its way to a result.
const rowBytes = 1000

func (l *Layout) isWatching() bool { return l.Network != nil && l.Network.Watched != nil }

func (s *Needs) layNetwork(ctx context.Context, l *Layout, room *kernel.Room) {
	if len(l.frames) == 0 {
		return
	}
	var sizes []plan.Size
	for _, f := range l.frames {
		sizes = append(sizes, s.SizeAt(f.N))
	}
	var rows [][][]int
	l.Task, rows = kernel.NewNetwork(kernel.Networking{
		Context: ctx, Program: s.Program, Method: l.Method, Constants: s.constantsOf(l.Method), Sizes: sizes, Room: room, RowBytes: rowBytes,
	})
	for i := range l.frames {
		l.frames[i].vectors = [2]int{len(l.Vectors), len(l.Vectors) + len(rows[i])}
		l.Vectors = append(l.Vectors, rows[i]...)
	}
	if len(l.Vectors) == 0 {
		l.Task = nil
	}
}

// distinct returns how many of a frame's vectors need picks of their own. All rows have those of the first.
func (f *frame) distinct(l *Layout) int {
	if l.isWatching() {
		return min(f.vectors[1]-f.vectors[0], 1)
	}
	return f.vectors[1] - f.vectors[0]
}

// repeatForRows gives each row slots like those from first on, which are those of the first row.
func (r *readout) repeatForRows(l *Layout, f *frame, first int, readings map[reading][]rowSlot) {
	each, rows := r.slots-first, l.Vectors[f.vectors[0]:f.vectors[1]]
	for _, index := range f.readings {
		at := reading{plan.Part{Sum: l.Choice.Sum, Reading: index}, f.N}
		if readings[at] == nil {
			continue
		}
		slots := make([]rowSlot, len(rows))
		for i, row := range rows {
			slots[i] = rowSlot{row, readings[at][0].slot + i*each}
		}
		readings[at] = slots
	}
	r.slots, r.strides[f] = first+each*len(rows), each
}

// picksOf returns those of a vector, and what to add to their slots.
func (r *readout) picksOf(l *Layout, f *frame, vector int) (picks []pick, offset int) {
	if l.isWatching() {
		return r.picks[l][f.vectors[0]], (vector - f.vectors[0]) * r.strides[f]
	}
	return r.picks[l][vector], 0
}
