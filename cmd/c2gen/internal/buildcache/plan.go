package buildcache

import (
	"bytes"
	"encoding/gob"
	"os"
	"path/filepath"
	"time"

	"github.com/c2gen/c2gen/internal/plan"
)

// Plan returns the plan of in, and keeps it if compiling took longer than worthKeeping.
// A cache that cannot be read or written only costs time.
func Plan(in Input, worthKeeping time.Duration) (*plan.Program, error) {
	path, cacheErr := entry(in, ".plan")
	kept := readPlan(path)
	if kept != nil {
		kept.Format1 = func() (*plan.Program, error) {
			compiled, err := in.Compile()
			if err != nil {
				return nil, err
			}
			return compiled.Program.Format1()
		}
		return kept, nil
	}
	begun := time.Now()
	compiled, err := in.Compile()
	if err != nil {
		return nil, err
	}
	if cacheErr == nil && time.Since(begun) >= worthKeeping {
		writePlan(path, compiled.Program)
	}
	return compiled.Program, nil
}

// A plan's file begins with the hash of the rest, so that one that is damaged or half written counts as none.
func readPlan(path string) (p *plan.Program) {
	data, _ := os.ReadFile(path)
	hash, data, _ := bytes.Cut(data, []byte("\n"))
	if string(hash) != plan.HashBytes(data) {
		return nil
	}
	err := gob.NewDecoder(bytes.NewReader(data)).Decode(&p)
	if err != nil {
		return nil
	}
	return p
}

func writePlan(path string, p *plan.Program) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(p)
	if err == nil {
		_ = os.MkdirAll(filepath.Dir(path), 0o777)
		_ = os.WriteFile(path, append([]byte(plan.HashBytes(data.Bytes())+"\n"), data.Bytes()...), 0o666)
		evict(filepath.Dir(path), maxBytes, time.Now())
	}
}
