package checkpoint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/internal/plan/format1"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/store"
)

// A record is a stored job.
type record struct {
	Job    plan.Job `json:"job"`
	Digest string   `json:"digest"`

	// What it was planned for.
	From    int `json:"from"`
	To      int `json:"to"`
	Digits  int `json:"digits"`
	Attempt int `json:"attempt"`

	Units   int    `json:"units"`
	Format1 string `json:"format1,omitzero"` // its name there, if it was planned under those rules

	id string
}

// A span is what a job is recalled by.
type span struct {
	fingerprint       string
	from, to, attempt int
}

// identify hashes all that gives the units their meaning, which leaves out their price.
func (r *record) identify(fingerprint string) string {
	spec := r.Job
	spec.Choices = slices.Clone(spec.Choices)
	for i, c := range spec.Choices {
		spec.Choices[i].Cuts = slices.Clone(c.Cuts)
		for k := range c.Cuts {
			spec.Choices[i].Cuts[k].Seconds = 0
		}
	}
	return plan.Hash([]any{fingerprint, spec, r.Digest})
}

// label tells apart the records of one job.
func (r *record) label() string {
	return fmt.Sprintf("n=%d..%d digits=%d attempt=%d format1=%t", r.From, r.To, r.Digits, r.Attempt, r.Format1 != "")
}

func (f *Folder) readJob(k store.Key, id string) error {
	data, err := f.Store.Load(k)
	if err != nil {
		return err
	}
	r := &record{id: id}
	err = plan.Decode(data, r)
	switch {
	case err != nil:
		return err
	case r.identify(k.Fingerprint) != id:
		return errors.New("it is not the one that its units belong to")
	case r.Digits == f.request.Digits && f.wants(r.Job.From, r.Job.To):
		at := span{k.Fingerprint, r.Job.From, r.Job.To, r.Attempt}
		f.jobs[at] = append(f.jobs[at], r)
		f.plans[k.Fingerprint].work++
	}
	return nil
}

// recall returns the job that is furthest on. There are several only if different builds began the same sizes.
func (f *Folder) recall(from, to, attempt int) *record {
	records := f.jobs[span{f.Program.Fingerprint, from, to, attempt}]
	if len(records) == 0 {
		return nil
	}
	done := func(r *record) float64 { return float64(f.units[r.id]) / float64(max(r.Units, 1)) }
	return slices.MaxFunc(records, func(a, b *record) int {
		return cmp.Or(cmp.Compare(len(a.Format1), len(b.Format1)), cmp.Compare(done(a), done(b)), cmp.Compare(a.id, b.id))
	})
}

// Recall implements solve.Checkpoint.
func (f *Folder) Recall(ctx context.Context, p *engine.Problem, from, to, attempt int) (*engine.Job, error) {
	r := f.recall(from, to, attempt)
	if r == nil {
		return nil, nil
	}
	j, err := p.Restore(ctx, r.Job)
	digest := ""
	if err == nil {
		digest, err = j.Digest(ctx)
	}
	switch {
	case plan.AsRefusal(err) != nil || ctx.Err() != nil:
		return nil, cmp.Or(ctx.Err(), err)
	case err != nil:
		return nil, f.refuse("%w", err)
	case digest != r.Digest:
		return nil, f.refuse("this build gives its units another meaning")
	}
	return j, nil
}

// Apart implements solve.Checkpoint.
func (f *Folder) Apart(from, to int) bool {
	isOwn := func(r *record) bool { return r.From == f.request.From && r.To == f.request.To }
	for n := from; n <= to; n++ {
		if slices.ContainsFunc(f.jobs[span{f.Program.Fingerprint, n, n, 0}], isOwn) {
			return true
		}
	}
	return false
}

// Record implements solve.Checkpoint.
func (f *Folder) Record(ctx context.Context, j *engine.Job, attempt int) (_ any, err error) {
	r := &record{Job: j.Spec, From: f.request.From, To: f.request.To, Digits: f.request.Digits, Attempt: attempt, Units: j.Units()}
	stored := f.recall(j.Spec.From, j.Spec.To, attempt)
	if stored != nil {
		r.Digest, r.Format1 = stored.Digest, stored.Format1
	} else {
		r.Digest, err = j.Digest(ctx)
		if f.Rules == &format1.Rules {
			r.Format1 = format1.JobName(j.Spec, j.Units(), j.VectorCounts())
		}
	}
	r.id = r.identify(f.Program.Fingerprint)
	return r, err
}
