package kernel

import (
	"encoding/binary"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A bundle holds the moves of a stage that read one stretch of a layer, in the order of the states that they add to.
type bundle struct {
	first int32 // of the stretch
	// A packed move has its source in the low half, then its coefficient, and in the
	// top bit whether it adds to another state than the one before.
	packed []uint32
	gaps   []byte      // between those states, as varints
	wide   []plan.Move // in place of both, if some move does not fit
}

const (
	packedMoveBytes = 4.5 // about
	bundleBytes     = 80
)

// pack returns the bundle of the moves in hand.
func (h *hand) pack() bundle {
	moves := h.moves
	packed, gaps := make([]uint32, len(moves)), h.gaps[:0]
	var dst, srcs, coefs int32
	for i, m := range moves {
		word := uint32(m.Src) | uint32(m.Coef)<<16
		if m.Dst != dst {
			gaps, dst, word = binary.AppendUvarint(gaps, uint64(m.Dst-dst)), m.Dst, word|1<<31
		}
		packed[i], srcs, coefs = word, srcs|m.Src, coefs|m.Coef
	}
	h.gaps = gaps
	if srcs >= 1<<16 || coefs >= 1<<15 {
		return bundle{wide: slices.Clone(moves)}
	}
	return bundle{packed: packed, gaps: slices.Clone(gaps)}
}

func (b *bundle) bytes() float64 {
	return bundleBytes + 4*float64(len(b.packed)) + float64(len(b.gaps)) + moveBytes*float64(len(b.wide))
}

// An unpacker holds the buffers through which bundles are read.
type unpacker struct {
	dsts  []int32
	batch [512]plan.Move
}

// scatter does the moves of a bundle.
func (u *unpacker) scatter(env *Env, dst, src, coefs plan.Vec, b *bundle) {
	src = src.At(int(b.first))
	scatter(env, dst, src, coefs, b.wide)
	u.dsts = readGaps(u.dsts[:0], b.gaps)
	dsts := u.dsts
	for words := range slices.Chunk(b.packed, len(u.batch)) {
		dsts = unpack(u.batch[:], words, dsts)
		scatter(env, dst, src, coefs, u.batch[:len(words)])
	}
}

func readGaps(states []int32, gaps []byte) []int32 {
	states = append(states, 0)
	state, shift := int32(0), 0
	for _, x := range gaps {
		state, shift = state+int32(x&127)<<(shift&31), shift+7
		if x < 128 {
			states, shift = append(states, state), 0
		}
	}
	return states
}

// unpack returns the states from the last one that it added to. Its loop has no branch, since none could be predicted.
//
//go:noinline
func unpack(moves []plan.Move, words []uint32, dsts []int32) []int32 {
	moves = moves[:len(words)]
	var at uint
	for i, word := range words {
		at += uint(word >> 31)
		moves[i] = plan.Move{Dst: dsts[at], Src: int32(uint16(word)), Coef: int32(word << 1 >> 17)}
	}
	return dsts[at:]
}
