//go:build amd64 && !purego

package modular

import "github.com/c2gen/c2gen/runtime/internal/bigmath"

var avx2Kernels = kernels{
	format: avx2Format,
	add:    addAVX2, sub: subAVX2, mul: mulAVX2, mulAdd: mulAddAVX2, pow: powAVX2, powLanes: powLanesAVX2,
	horner: hornerAVX2, polynomial: polynomialAVX2, recur: recurAVX2, scatter: scatterAVX2, spin: spinAVX2,
}

var ifmaKernels = kernels{
	format: ifmaFormat,
	add:    addIFMA, sub: subIFMA, mul: mulIFMA, mulAdd: mulAddIFMA, pow: powIFMA, powLanes: powLanesIFMA,
	horner: hornerIFMA, polynomial: polynomialIFMA, recur: recurIFMA, scatter: scatterIFMA, spin: spinIFMA,
}

var avx2Vectors = bigmath.Vectors{
	Spread: spreadPoints, Gather: gatherPoints, Halve: halvePoints,
	Enter: enterPoints, Scale: scalePoints, Multiply: multiplyPoints, Accumulate: accumulatePoints,
}

// init offers the kernels that both the processor and the operating system support.
func init() {
	const (
		fma, osxsave, avx           = 1 << 12, 1 << 27, 1 << 28 // leaf 1, ECX
		avx2, avx512F, ifma         = 1 << 5, 1 << 16, 1 << 21  // leaf 7, EBX
		ymmStates, zmmAndMaskStates = 0x06, 0xe0                // XCR0
	)
	has := func(word, bits uint32) bool { return word&bits == bits }
	lastLeaf, _, _ := cpuid(0)
	_, _, basic := cpuid(1)
	if lastLeaf < 7 || !has(basic, fma|osxsave|avx) || !has(savedStates(), ymmStates) {
		return
	}
	_, extended, _ := cpuid(7)
	if has(extended, avx2) {
		available[AVX2], vectors = &avx2Kernels, &avx2Vectors
	}
	if has(extended, avx512F|ifma) && has(savedStates(), zmmAndMaskStates) {
		available[IFMA] = &ifmaKernels
	}
}
