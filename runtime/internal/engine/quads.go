package engine

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// SuitsQuads reports whether a layout's kernel only adds and multiplies positive numbers.
func (l *Layout) SuitsQuads() bool {
	adds := l.Cells != nil && l.Observables == nil || l.Elimination != nil || l.Residual != nil || l.Automaton != nil && l.Searches()
	return adds && l.Task != nil && len(l.Markers) == 0 && l.Constants.ArePositive()
}

// runQuads is runLanes in quads. It fails if some value is spoilt.
func (j *Job) runQuads(ctx context.Context, b *batch, task kernel.Task, part int) (result []byte, ok bool) {
	f := ball.NewQuadField()
	out := j.evaluate(ctx, f, b, task, 0, part)
	for i := range b.Vectors {
		value, ok := f.Ball(out.At(i))
		if !ok {
			return nil, false
		}
		result = value.Append(result)
	}
	return result, true
}

// IsWitnessed reports whether a layout's residues are its own. Beside the quickest floats, those would take most of the time.
func (l *Layout) IsWitnessed() bool { return !l.Prunes() && !l.Choice.Quads }

// setArbitrary gives each value a pseudo-random residue. Like that of e, it serves to test identities.
func (j *Job) setArbitrary(env *kernel.Env, b *batch, out plan.Vec) {
	for i, vector := range b.Vectors {
		hash := sha256.Sum256(fmt.Append(nil, j.Fingerprint, b.Choice.Sum, vector))
		env.SetInt(out.At(i), int64(binary.LittleEndian.Uint64(hash[:])>>1))
	}
}
