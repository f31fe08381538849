package modular

func vectorKernels() (avx2, ifma *kernels) { return nil, nil }
