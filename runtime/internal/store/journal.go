package store

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"
)

// A journal is the file that this process appends to. A record outlives the
// process as soon as its write returns; flushing to the disk guards only
// against the loss of the machine, so it is rationed.
type journal struct {
	file     *os.File
	size     int64
	buffer   []byte
	flushDue time.Time
	failure  error
}

// Begin makes the folder and this process's file in it, ready for Save. The
// file's name records that the process is shard index of count, unless count is 0.
func (s *Store) Begin(index, count int) error {
	name := "run-"
	if count > 0 {
		name = fmt.Sprintf(shardName, index, count)
	}
	name = filepath.Join(s.dir, fmt.Sprintf("%s%016x%s", name, rand.Uint64(), extension))
	err := os.MkdirAll(s.dir, 0o777)
	if err != nil {
		return s.saveError(err)
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return s.saveError(err)
	}
	s.journal = &journal{file: file, flushDue: time.Now().Add(time.Second)}
	return nil
}

// Save appends a record.
func (s *Store) Save(k Key, data []byte) error {
	j := s.journal
	// After a failed write the file ends in half a record, and must end there.
	if j.failure == nil {
		j.buffer = encodeRecord(j.buffer, k, data)
		_, j.failure = j.file.Write(j.buffer)
	}
	if j.failure != nil {
		return s.saveError(j.failure)
	}
	h, _ := parseHeader(j.buffer)
	s.places[k] = place{j.file.Name(), j.size + headerSize, h}
	j.size += int64(len(j.buffer))
	s.scanned[j.file.Name()] = j.size
	j.failure = j.flushIfDue()
	return s.saveError(j.failure)
}

// flushIfDue flushes at most once a second, and for at most 1/200 of the time.
func (j *journal) flushIfDue() error {
	start := time.Now()
	if start.Before(j.flushDue) {
		return nil
	}
	err := j.file.Sync()
	j.flushDue = start.Add(max(time.Second, 200*time.Since(start)))
	return err
}

func (j *journal) close() error {
	err := j.file.Close()
	if j.size == 0 {
		_ = os.Remove(j.file.Name()) // an empty file does no harm
	}
	return err
}

func (s *Store) saveError(err error) error {
	if err == nil {
		return nil
	}
	err = cmp.Or(errors.Unwrap(err), err) // without the name of the journal
	return fmt.Errorf("cannot save to the checkpoint folder %s: %w; what was saved before is kept, and the same command goes on from it", s.dir, err)
}
