package store

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const fingerprint, job = "f00d", "n=3..3 units=3 example"

// sample is what testdata/version1 holds. That folder must never change.
var sample = [][]byte{[]byte("first"), {}, []byte("third, with " + magic + " inside")}

func keyOf(unit int) Key { return Key{1, fingerprint, job, unit} }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sampleFile(t *testing.T) []byte {
	raw, err := os.ReadFile("testdata/version1/shard-1-of-2-0123456789abcdef.units")
	must(t, err)
	return raw
}

func openHolding(t *testing.T, dir string, raw []byte) (*Store, error) {
	must(t, os.WriteFile(filepath.Join(dir, "run.units"), raw, 0o666))
	return Open(dir)
}

// intact counts the sample's units in a store, and fails on a wrong one.
func intact(t *testing.T, s *Store) (count int) {
	t.Helper()
	for unit, want := range sample {
		if s.Has(keyOf(unit)) {
			got, err := s.Load(keyOf(unit))
			if count++; err != nil || !bytes.Equal(got, want) {
				t.Fatalf("unit %d is %q, %v; want %q", unit, got, err, want)
			}
		}
	}
	must(t, s.Close())
	return count
}

func TestStoredSampleIsRead(t *testing.T) {
	s, err := Open("testdata/version1")
	must(t, err)
	if len(s.TakeFound()) != len(sample) || s.Shards() != 2 || s.TakeDamaged() != nil || intact(t, s) != len(sample) {
		t.Errorf("read as %+v", s)
	}
}

func TestSaveWritesTheStoredSample(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	writer, err := Open(dir)
	must(t, err)
	reader, err := Open(dir)
	must(t, err)
	must(t, writer.Begin(1, 2))
	for unit, result := range sample {
		must(t, writer.Save(keyOf(unit), result))
		must(t, reader.Refresh())
	}
	if intact(t, writer) != len(sample) || intact(t, reader) != len(sample) {
		t.Error("saved units are missing")
	}
	if got, _ := os.ReadFile(writer.journal.file.Name()); !bytes.Equal(got, sampleFile(t)) {
		t.Errorf("the format has changed: %q", got)
	}
}

func TestEverySingleByteChangeLosesJustItsUnit(t *testing.T) {
	dir, raw := t.TempDir(), sampleFile(t)
	firstSize := len(encodeRecord(nil, keyOf(0), sample[0]))
	must(t, os.WriteFile(filepath.Join(dir, "run.units"), raw, 0o666))
	file, err := os.OpenFile(filepath.Join(dir, "run.units"), os.O_WRONLY, 0)
	must(t, err)
	for at, original := range raw {
		// All changes to the first unit, and one in 51 to the others.
		step := 1
		if at >= firstSize {
			step = 51
		}
		for flip := 255; flip >= 0; flip -= step { // 0 puts the byte back
			_, err := file.WriteAt([]byte{original ^ byte(flip)}, int64(at))
			must(t, err)
			s, err := Open(dir)
			must(t, err)
			if lost := min(flip, 1); len(s.TakeDamaged()) != lost || intact(t, s) != len(sample)-lost {
				t.Fatalf("byte %d xor %#x: read as %+v", at, flip, s)
			}
		}
	}
	must(t, file.Close())
}

func TestUnfinishedRecordIsSkippedUntilItIsWhole(t *testing.T) {
	dir, raw := t.TempDir(), sampleFile(t)
	lastStart := len(raw) - len(encodeRecord(nil, keyOf(2), sample[2]))
	for size := lastStart; size < len(raw); size++ {
		s, err := openHolding(t, dir, raw[:size])
		must(t, err)
		before := intact(t, s)
		_, err = openHolding(t, dir, raw)
		must(t, err)
		must(t, s.Refresh())
		if before != 2 || intact(t, s) != 3 || s.TakeDamaged() != nil {
			t.Fatalf("cut at %d: %d units, then %+v", size, before, s)
		}
	}
}

func TestALaterFormatIsRefused(t *testing.T) {
	_, err := openHolding(t, t.TempDir(), encodeRecord(nil, Key{Version: Version + 1}, nil))
	if err == nil || !strings.Contains(err.Error(), "checkpoint format 3") {
		t.Errorf("got %v", err)
	}
}

func TestChangeAfterTheScanIsNoticed(t *testing.T) {
	dir := t.TempDir()
	s, err := openHolding(t, dir, sampleFile(t))
	must(t, err)
	_, err = openHolding(t, dir, bytes.Replace(sampleFile(t), sample[0], []byte("worst"), 1))
	must(t, err)
	if got, err := s.Load(keyOf(0)); err == nil {
		t.Errorf("loaded %q", got)
	}
	must(t, s.Close())
}

// BenchmarkSave gives what a checkpoint adds to each unit.
func BenchmarkSave(b *testing.B) {
	s, err := Open(b.TempDir())
	must(b, err)
	must(b, s.Begin(0, 0))
	result := make([]byte, 512)
	for unit := 0; b.Loop(); unit++ {
		must(b, s.Save(keyOf(unit%4096), result))
	}
	must(b, s.Close())
}
