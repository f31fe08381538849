// Package checkpoint gives the records of a folder their meaning: plans, the jobs
// of a plan, and the units of a job. docs/long-runs.md describes the format.
package checkpoint

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/solve"
	"github.com/c2gen/c2gen/runtime/internal/store"
)

// A Folder is a checkpoint, as one request sees it. It implements solve.Checkpoint.
type Folder struct {
	*store.Store
	solve.Basis
	dir     string
	request engine.Request

	plans   map[string]*found // by fingerprint
	jobs    map[span][]*record
	units   map[string]int // how many are saved, by job
	written map[store.Key]bool
}

// found is what a folder holds of one plan.
type found struct {
	records []store.Key // of the plan itself
	format1 bool        // it has units in format 1 that this request may use
	work    int         // its jobs that this request may use
}

// Open reads a folder, and settles the plan and the rules by which the request goes on.
// It refuses a folder that holds another sentence's work, and writes nothing.
func Open(ctx context.Context, dir string, own *plan.Program, r engine.Request) (*Folder, error) {
	s, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	if own.Numbers == plan.Real {
		r.Digits = cmp.Or(r.Digits, engine.DefaultDigits)
	}
	f := &Folder{
		Store: s, dir: dir, request: r,
		plans: map[string]*found{}, jobs: map[span][]*record{}, units: map[string]int{}, written: map[store.Key]bool{},
	}
	f.Basis = solve.Basis{Program: own, Rules: &plan.Today, Checkpoint: f}
	err = f.index()
	if err == nil {
		err = f.settlePlan(ctx)
	}
	if err != nil {
		_ = s.Close() // it has only been read
		return nil, err
	}
	return f, nil
}

// Refresh implements solve.Checkpoint.
func (f *Folder) Refresh() error { return cmp.Or(f.Store.Refresh(), f.index()) }

func (f *Folder) index() error {
	for _, k := range f.TakeFound() {
		p := cmp.Or(f.plans[k.Fingerprint], &found{})
		f.plans[k.Fingerprint] = p
		words := strings.SplitN(k.Name, " ", 3)
		switch {
		case k.Version == 1:
			var from, to int
			_, err := fmt.Sscanf(k.Name, "n=%d..%d", &from, &to)
			p.format1 = p.format1 || err == nil && f.wants(from, to)
		case len(words) == 3 && words[0] == "plan":
			p.records = append(p.records, k)
		case len(words) == 3 && words[0] == "unit":
			f.units[words[1]]++
		case len(words) == 3 && words[0] == "job":
			err := f.readJob(k, words[1])
			if err != nil {
				return f.refuse("a stored job is malformed: %w", err)
			}
		default:
			return f.refuse("it has a record that this release does not know, %.40q", k.Name)
		}
	}
	return nil
}

func (f *Folder) wants(from, to int) bool { return f.request.From <= from && to <= f.request.To }

func (f *Folder) refuse(format string, args ...any) error {
	return fmt.Errorf("the work in %s cannot be finished: %w; use the program that began it, or another checkpoint folder",
		f.dir, fmt.Errorf(format, args...))
}

func (f *Folder) key(words ...string) store.Key {
	return store.Key{Version: store.Version, Fingerprint: f.Program.Fingerprint, Name: strings.Join(words, " ")}
}

// unitKey finds a unit by what it covers, or else by its number in format 1.
func (f *Folder) unitKey(j *solve.Job, unit int) store.Key {
	r := j.Record.(*record)
	k := f.key("unit", r.id, j.Cover(unit))
	if r.Format1 != "" && !f.Store.Has(k) {
		return store.Key{Version: 1, Fingerprint: k.Fingerprint, Name: r.Format1, Number: unit}
	}
	return k
}

// Has implements solve.Checkpoint.
func (f *Folder) Has(j *solve.Job, unit int) bool { return f.Store.Has(f.unitKey(j, unit)) }

// Load implements solve.Checkpoint.
func (f *Folder) Load(j *solve.Job, unit int) ([]byte, error) {
	return f.Store.Load(f.unitKey(j, unit))
}

// Save implements solve.Checkpoint. Each file gets the plan and the job before their
// first unit, so that it loses no meaning when it is moved, or when another is lost.
func (f *Folder) Save(j *solve.Job, unit int, result []byte) error {
	r := j.Record.(*record)
	if len(f.written) == 0 {
		data := plan.Encode(f.Program)
		err := f.saveOnce(f.key("plan", f.Program.Origin, plan.HashBytes(data)), func() []byte { return data })
		if err != nil {
			return err
		}
	}
	err := f.saveOnce(f.key("job", r.id, r.label()), func() []byte { return plan.Encode(r) })
	if err != nil {
		return err
	}
	return f.Store.Save(f.key("unit", r.id, j.Cover(unit)), result)
}

func (f *Folder) saveOnce(k store.Key, data func() []byte) error {
	if f.written[k] {
		return nil
	}
	f.written[k] = true
	return f.Store.Save(k, data())
}
