package store

import (
	"encoding/binary"
	"hash/crc32"
)

// The layout of a record; docs/long-runs.md describes it.
const (
	magic      = "c2gunit\n"
	version    = 1
	headerSize = 40
)

// A header introduces one saved unit. Its body follows: the program's
// fingerprint, the job's name and the unit's result.
type header struct {
	version                      uint32
	unit                         uint32
	fingerprintSize, jobNameSize uint32
	resultSize                   uint64
	bodySum                      uint32
}

func (h header) labelSize() int64 { return int64(h.fingerprintSize) + int64(h.jobNameSize) }
func (h header) bodySize() int64  { return h.labelSize() + int64(h.resultSize) }

var order = binary.LittleEndian

// appendRecord appends a unit's header and body to buffer.
func appendRecord(buffer []byte, fingerprint, job string, unit int, result []byte) []byte {
	start := len(buffer)
	buffer = append(buffer, magic...)
	for _, field := range [...]int{version, unit, len(fingerprint), len(job)} {
		buffer = order.AppendUint32(buffer, uint32(field))
	}
	buffer = order.AppendUint64(buffer, uint64(len(result)))
	buffer = order.AppendUint64(buffer, 0) // room for the two checksums
	buffer = append(append(append(buffer, fingerprint...), job...), result...)
	record := buffer[start:]
	order.PutUint32(record[32:], crc32.ChecksumIEEE(record[headerSize:]))
	order.PutUint32(record[36:], crc32.ChecksumIEEE(record[:36]))
	return buffer
}

// parseHeader reads headerSize bytes, and reports whether they are intact.
func parseHeader(raw []byte) (header, bool) {
	if string(raw[:len(magic)]) != magic || order.Uint32(raw[36:]) != crc32.ChecksumIEEE(raw[:36]) {
		return header{}, false
	}
	return header{
		version:         order.Uint32(raw[8:]),
		unit:            order.Uint32(raw[12:]),
		fingerprintSize: order.Uint32(raw[16:]),
		jobNameSize:     order.Uint32(raw[20:]),
		resultSize:      order.Uint64(raw[24:]),
		bodySum:         order.Uint32(raw[32:]),
	}, true
}
