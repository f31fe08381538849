// Package modular does arithmetic modulo many primes of about 50 bits at once,
// one prime a lane, in vector assembly or in plain Go.
package modular

import (
	"fmt"
	"sync"

	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// A Path is a way to do the arithmetic. All give the same residues.
type Path int

// The paths, slowest first.
const (
	Plain Path = iota
	AVX2
	IFMA
)

// String returns the path's name in C2GEN_SIMD.
func (p Path) String() string { return [...]string{"off", "avx2", "ifma"}[p] }

// ChoosePath returns the path that forced names, or the fastest one that works
// here if forced is empty. A vector path must first agree with plain Go.
// Products of long integers follow the choice.
func ChoosePath(forced string) (Path, error) {
	path, err := findPath(forced)
	if path == Plain {
		bigmath.Use(nil)
	} else {
		bigmath.Use(vectors)
	}
	return path, err
}

func findPath(forced string) (Path, error) {
	for path := IFMA; path >= Plain; path-- {
		if forced != "" && forced != path.String() {
			continue
		}
		switch {
		case path == Plain || available[path] != nil && selfTests[path]():
			return path, nil
		case forced == "":
		case available[path] == nil:
			return Plain, fmt.Errorf("C2GEN_SIMD=%s: this processor or build lacks that arithmetic path; unset it to take the best one here", forced)
		default:
			return Plain, fmt.Errorf("C2GEN_SIMD=%s: that arithmetic path failed its self-test on this processor; unset it to take another", forced)
		}
	}
	return Plain, fmt.Errorf("C2GEN_SIMD=%q is not an arithmetic path: use ifma, avx2 or off", forced)
}

// Dropped returns the paths faster than the one in use that this processor has, and that fail their self-test.
func Dropped(used Path) (dropped []Path) {
	for path := IFMA; path > used; path-- {
		if available[path] != nil && !selfTests[path]() {
			dropped = append(dropped, path)
		}
	}
	return dropped
}

// available holds the kernels of each path, or nil where it cannot run. A build
// with assembly adds the vector paths in an init function.
var available = [IFMA + 1]*kernels{Plain: &plainKernels}

// vectors is nil where they cannot run.
var vectors *bigmath.Vectors

var selfTests = [...]func() bool{
	AVX2: sync.OnceValue(func() bool { return agreesWithPlain(available[AVX2]) }),
	IFMA: sync.OnceValue(func() bool { return agreesWithPlain(available[IFMA]) }),
}
