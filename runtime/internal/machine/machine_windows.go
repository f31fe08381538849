package machine

import (
	"syscall"
	"unsafe"
)

// memoryStatus is the system's MEMORYSTATUSEX.
type memoryStatus struct {
	length   uint32
	_        uint32
	physical int64
	_        [6]uint64
}

func init() { installed = physicalMemory }

func physicalMemory() int64 {
	query := syscall.NewLazyDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if query.Find() != nil {
		return 0
	}
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status)))
	if ok == 0 {
		return 0
	}
	return status.physical
}
