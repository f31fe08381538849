package store

import (
	"encoding/binary"
	"hash/crc32"
)

// The layout of a record; docs/long-runs.md describes it.
const (
	magic      = "c2gunit\n"
	headerSize = 40
)

// Version is the newest format.
const Version = 2

// A Key names a record. Only format 1 uses the number.
type Key struct {
	Version           int
	Fingerprint, Name string
	Number            int
}

// A header introduces a record. Its body follows: the fingerprint, the name and the data.
type header struct {
	version                   uint32
	number                    uint32
	fingerprintSize, nameSize uint32
	dataSize                  uint64
	bodySum                   uint32
}

func (h header) labelSize() int64 { return int64(h.fingerprintSize) + int64(h.nameSize) }
func (h header) bodySize() int64  { return h.labelSize() + int64(h.dataSize) }

var order = binary.LittleEndian

// encodeRecord returns a header and body, in the memory of buffer if that is enough.
func encodeRecord(buffer []byte, k Key, data []byte) []byte {
	record := append(buffer[:0], magic...)
	for _, field := range [...]int{k.Version, k.Number, len(k.Fingerprint), len(k.Name)} {
		record = order.AppendUint32(record, uint32(field))
	}
	record = order.AppendUint64(record, uint64(len(data)))
	record = order.AppendUint64(record, 0) // room for the two checksums
	record = append(append(append(record, k.Fingerprint...), k.Name...), data...)
	order.PutUint32(record[32:], crc32.ChecksumIEEE(record[headerSize:]))
	order.PutUint32(record[36:], crc32.ChecksumIEEE(record[:36]))
	return record
}

// parseHeader reads headerSize bytes, and reports whether they are intact.
func parseHeader(raw []byte) (header, bool) {
	if string(raw[:len(magic)]) != magic || order.Uint32(raw[36:]) != crc32.ChecksumIEEE(raw[:36]) {
		return header{}, false
	}
	return header{
		version:         order.Uint32(raw[8:]),
		number:          order.Uint32(raw[12:]),
		fingerprintSize: order.Uint32(raw[16:]),
		nameSize:        order.Uint32(raw[20:]),
		dataSize:        order.Uint64(raw[24:]),
		bodySum:         order.Uint32(raw[32:]),
	}, true
}
