// Package store keeps the records of a checkpoint folder. Each process
// appends to a file of its own and reads everyone's, so no locks are needed,
// and saving one costs one write.
package store

import (
	"bufio"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	extension = ".units"
	shardName = "shard-%d-of-%d-"
)

// A Store is one process's view of a checkpoint folder. It serves one
// goroutine at a time.
type Store struct {
	dir        string
	found      []Key // since the last TakeFound
	places     map[Key]place
	scanned    map[string]int64 // by file, the bytes that are in places
	damaged    []string
	shards     int
	shardsDate time.Time
	reading    *os.File
	journal    *journal
}

// A place says where the body of a record is.
type place struct {
	file   string
	offset int64
	header header
}

// Open reads what a folder holds; a folder that does not exist holds nothing.
// It fails if a record is in a format that it does not know.
func Open(dir string) (*Store, error) {
	s := &Store{dir: dir, places: map[Key]place{}, scanned: map[string]int64{}}
	return s, s.Refresh()
}

// Refresh takes in the records that other processes have saved since.
func (s *Store) Refresh() error {
	entries, err := os.ReadDir(s.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot read the checkpoint folder: %w", err)
	}
	for _, entry := range entries {
		if entry.IsDir() || !strings.HasSuffix(entry.Name(), extension) {
			continue
		}
		// A process that saved nothing removes its file, perhaps just now.
		err := s.scan(filepath.Join(s.dir, entry.Name()))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// scan indexes the records of a file from where the last scan ended. It stops
// in silence at an unfinished record, which is being written or never was saved.
func (s *Store) scan(name string) error {
	file, err := os.Open(name)
	if err != nil {
		return fmt.Errorf("cannot read the checkpoint: %w", err)
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	s.noteShards(info)
	offset, size := s.scanned[name], info.Size()
	defer func() { s.scanned[name] = offset }()
	reader := bufio.NewReaderSize(io.NewSectionReader(file, offset, size-offset), int(min(size-offset, 1<<16))+headerSize)
	var body []byte
	for size-offset >= headerSize {
		raw, err := reader.Peek(headerSize)
		if err != nil {
			return fmt.Errorf("cannot read %s: %w", name, err)
		}
		h, intact := parseHeader(raw)
		if !intact {
			s.noteDamage(name)
			_, _ = reader.Discard(1) // cannot fail after Peek
			offset++
			continue
		}
		if h.version < 1 || h.version > Version {
			return fmt.Errorf("%s is in checkpoint format %d, and this program reads formats 1 to %d; use the release that wrote it, or another folder", name, h.version, Version)
		}
		if left := size - offset - headerSize; h.dataSize > uint64(left) || h.bodySize() > left {
			break
		}
		_, _ = reader.Discard(headerSize)
		body = append(body[:0], make([]byte, h.bodySize())...)
		_, err = io.ReadFull(reader, body)
		if err != nil {
			return fmt.Errorf("cannot read %s: %w", name, err)
		}
		if crc32.ChecksumIEEE(body) == h.bodySum {
			k := Key{int(h.version), string(body[:h.fingerprintSize]), string(body[h.fingerprintSize:h.labelSize()]), int(h.number)}
			if !s.Has(k) {
				s.found = append(s.found, k)
			}
			s.places[k] = place{name, offset + headerSize, h}
		} else {
			s.noteDamage(name)
		}
		offset += headerSize + h.bodySize()
	}
	return nil
}

func (s *Store) noteDamage(name string) {
	if len(s.damaged) == 0 || s.damaged[len(s.damaged)-1] != name {
		s.damaged = append(s.damaged, name)
	}
}

func (s *Store) noteShards(info fs.FileInfo) {
	var index, count int
	_, err := fmt.Sscanf(info.Name(), shardName, &index, &count)
	if err == nil && 0 <= index && index < count && count <= MaxShards && !info.ModTime().Before(s.shardsDate) {
		s.shards, s.shardsDate = count, info.ModTime()
	}
}

// MaxShards is the most shards that a run may be cut into.
const MaxShards = 1_000_000

// Shards returns the number of shards of the latest sharded run in the folder,
// or 0 if there was none.
func (s *Store) Shards() int { return s.shards }

// TakeDamaged returns the files found to hold damage since the last call.
func (s *Store) TakeDamaged() []string {
	damaged := s.damaged
	s.damaged = nil
	return damaged
}

// TakeFound returns the records of other processes that were found since the last call.
func (s *Store) TakeFound() []Key {
	found := s.found
	s.found = nil
	return found
}

// Has reports whether an intact copy of a record is saved.
func (s *Store) Has(k Key) bool {
	_, ok := s.places[k]
	return ok
}

// Load returns the data of a record that Has reports.
func (s *Store) Load(k Key) ([]byte, error) {
	at := s.places[k]
	if s.reading == nil || s.reading.Name() != at.file {
		s.stopReading()
		file, err := os.Open(at.file)
		if err != nil {
			return nil, fmt.Errorf("cannot read the checkpoint: %w", err)
		}
		s.reading = file
	}
	body := make([]byte, at.header.bodySize())
	_, err := s.reading.ReadAt(body, at.offset)
	if err != nil && err != io.EOF {
		return nil, fmt.Errorf("cannot read the checkpoint: %w", err)
	}
	if crc32.ChecksumIEEE(body) != at.header.bodySum {
		return nil, fmt.Errorf("%s changed while it was being read; run the command again", at.file)
	}
	return body[at.header.labelSize():], nil
}

func (s *Store) stopReading() {
	if s.reading != nil {
		_ = s.reading.Close()
		s.reading = nil
	}
}

// Close releases the folder's files, and reports a write that failed late.
func (s *Store) Close() error {
	s.stopReading()
	if s.journal == nil {
		return nil
	}
	return s.saveError(s.journal.close())
}
