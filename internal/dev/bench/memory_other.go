//go:build !unix

package main

import "os"

// Only Unix systems report it.
func peakMemory(*os.ProcessState) int64 { return 0 }
