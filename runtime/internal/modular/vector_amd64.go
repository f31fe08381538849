//go:build amd64 && !purego

package modular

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

func init() { available[AVX2], available[IFMA] = vectorKernels() }

// vectorKernels returns the kernels that both the processor and the operating
// system support.
func vectorKernels() (avx2, ifma *kernels) {
	const (
		fma, osxsave, avx           = 1 << 12, 1 << 27, 1 << 28 // leaf 1, ECX
		avx2Bit, avx512F, ifmaBit   = 1 << 5, 1 << 16, 1 << 21  // leaf 7, EBX
		ymmStates, zmmAndMaskStates = 0x06, 0xe0                // XCR0
	)
	has := func(word, bits uint32) bool { return word&bits == bits }
	if lastLeaf, _, _ := cpuid(0); lastLeaf < 7 {
		return nil, nil
	}
	if _, _, basic := cpuid(1); !has(basic, fma|osxsave|avx) || !has(savedStates(), ymmStates) {
		return nil, nil
	}
	_, extended, _ := cpuid(7)
	if has(extended, avx2Bit) {
		avx2 = &avx2Kernels
	}
	if has(extended, avx512F|ifmaBit) && has(savedStates(), zmmAndMaskStates) {
		ifma = &ifmaKernels
	}
	return avx2, ifma
}
