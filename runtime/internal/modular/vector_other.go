//go:build !amd64 || purego

package modular

func vectorKernels() (avx2, ifma *kernels) { return nil, nil }
