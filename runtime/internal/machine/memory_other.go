//go:build !linux && !darwin && !windows

package machine

func allowedMemory() int64 { return 0 }
