package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// SuitsQuads reports whether a layout may be computed in those.
func (l *Layout) SuitsQuads() bool { return l.Task != nil && kernel.SuitsQuads(l.Method, l.Constants) }

// IsWitnessed reports whether a layout's residues are its own. Beside the quickest floats, those would take most of the time.
func (l *Layout) IsWitnessed() bool { return !l.Prunes() && !l.Choice.Quads }

// setArbitrary gives each value a pseudo-random residue. Like that of e, it serves to test identities.
func (j *Job) setArbitrary(env *kernel.Env, b *batch, out plan.Vec) {
	for i, vector := range b.Vectors {
		hash := sha256.Sum256(fmt.Append(nil, j.Fingerprint, b.Choice.Sum, vector))
		env.SetInt(out.At(i), int64(binary.LittleEndian.Uint64(hash[:])>>1))
	}
}
