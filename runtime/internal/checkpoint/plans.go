package checkpoint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/internal/plan/format1"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/solve"
	"github.com/c2gen/c2gen/runtime/internal/store"
)

// settlePlan takes the plan that has the most work for the request, or else the program's own.
func (f *Folder) settlePlan(ctx context.Context) error {
	own, best := f.Program, &found{}
	for _, fingerprint := range slices.Sorted(maps.Keys(f.plans)) {
		p, err := f.planOf(own, fingerprint)
		if err != nil {
			return err
		}
		if c := f.plans[fingerprint]; !best.format1 && (c.format1 || c.work > best.work) {
			f.Program, best = p, c
		}
	}
	if best.format1 {
		f.Rules = &format1.Rules
	}
	if f.Program == own {
		return nil
	}
	return f.crossCheck(ctx, own)
}

// planOf returns the plan with a fingerprint, if it is of the same sentence and options as own.
func (f *Folder) planOf(own *plan.Program, fingerprint string) (*plan.Program, error) {
	if fingerprint == own.Fingerprint {
		return own, nil
	}
	records := f.plans[fingerprint].records
	for _, k := range records {
		if strings.Fields(k.Name)[1] == own.Origin {
			p, err := f.readPlan(own, k)
			if err != nil {
				return nil, f.refuse("its plan is malformed: %w", err)
			}
			if slices.ContainsFunc(p.Kernels(), func(name string) bool { return !kernel.Has(name) }) {
				return nil, fmt.Errorf("%s was begun with a kernel that this program does not carry; 'c2gen run %s' finishes it, given the same flags", f.dir, own.File)
			}
			return p, nil
		}
	}
	foreign := f.dir + " holds the work of another sentence, or of this one compiled differently; use another checkpoint folder"
	switch {
	case len(records) > 0:
	case own.Unstaged != "" && own.Unstaged == fingerprint:
		return format1.Unstaged(own), nil
	case own.Format1 == nil:
		return nil, fmt.Errorf("%s.\nIf an earlier release began it on this sentence, 'c2gen run %s' finishes it, given the same flags", foreign, own.File)
	default:
		p, err := own.Format1()
		if err == nil && p.Fingerprint == fingerprint {
			return p, nil
		}
	}
	return nil, errors.New(foreign)
}

func (f *Folder) readPlan(own *plan.Program, k store.Key) (*plan.Program, error) {
	data, err := f.Store.Load(k)
	if err != nil {
		return nil, err
	}
	p := &plan.Program{Origin: own.Origin, File: own.File}
	err = plan.Decode(data, p)
	switch {
	case err != nil:
		return nil, err
	case !strings.HasSuffix(k.Name, " "+plan.HashBytes(data)) || p.Fingerprint != k.Fingerprint:
		return nil, errors.New("it is not the one that was saved")
	case p.Numbers != own.Numbers || !slices.Equal(p.Queries, own.Queries) || !slices.Equal(p.Distribution, own.Distribution),
		!slices.Equal(p.Expectations, own.Expectations) || len(p.Marginals) != len(own.Marginals) || len(p.Domains) != len(own.Domains):
		return nil, errors.New("it asks for other results")
	}
	return p, plan.Validate(p)
}

// crossCheck compares the settled plan with the program's own, on as many of the smallest domains as are cheap.
func (f *Folder) crossCheck(ctx context.Context, own *plan.Program) error {
	const sizes, products = 6, 1e8
	r := f.request
	r.Stored, r.Digits = false, 0
	least := own.Constants
	if own.Domains != nil {
		least = r.From
		for least > max(r.From-1000, 0) && own.CheckSize(least-1) == nil {
			least--
		}
	}
	for r.From = least; r.From < least+sizes && (own.UsesN() || r.From == least); r.From++ {
		r.To = r.From
		want, ownErr := answers(plan.WithBudget(ctx, products), own, r)
		got, err := answers(plan.WithBudget(ctx, products), f.Program, r)
		switch {
		case ownErr != nil || plan.AsRefusal(err) != nil || ctx.Err() != nil:
			return ctx.Err()
		case err != nil || got != want:
			return f.refuse("at n = %d its plan fails a check against this program's: %w", r.From, cmp.Or(err, errors.New("the values differ")))
		}
	}
	return nil
}

func answers(ctx context.Context, p *plan.Program, r engine.Request) (string, error) {
	var words []any
	for result, err := range solve.Stream(ctx, solve.New(p, r), nil) {
		if err != nil {
			return "", err
		}
		words = append(words, result.Count.Fraction())
		for _, q := range result.Queries {
			words = append(words, q.Fraction())
		}
		for _, e := range result.Expectations {
			words = append(words, e.Fraction())
		}
		for _, m := range result.Marginals {
			words = append(words, m.Atom, m.Probability.Fraction())
		}
		for _, row := range result.Distribution {
			words = append(words, row.Sizes, row.Weight.Fraction())
		}
	}
	return fmt.Sprintln(words...), nil
}
