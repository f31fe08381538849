package plan

import (
	"context"
	"errors"
	"fmt"
)

// A Limit is what a run can be refused for. docs/limits.md has the figures.
type Limit uint8

// The limits.
const (
	SizeLimit   Limit = iota // a fixed one, which no flag lifts
	MemoryLimit              // the request's
	TimeLimit                // a year, or the budget
)

// A Refusal is the error of a run that is past a limit.
type Refusal struct {
	Limit         Limit
	File          string
	Line          int // 0 if no line is to blame
	Cause, Remedy string
}

func (r *Refusal) Error() string {
	if r.Line == 0 {
		return r.Cause + "; " + r.Remedy
	}
	return fmt.Sprintf("%s:%d: %s; %s", r.File, r.Line, r.Cause, r.Remedy)
}

// AsRefusal returns the refusal that an error is or wraps, or nil.
func AsRefusal(err error) (r *Refusal) {
	errors.As(err, &r)
	return r
}

// OverBudget returns the refusal of a job whose price is above the budget.
func OverBudget() error {
	return &Refusal{Limit: TimeLimit, Cause: "the work is past its budget", Remedy: "try a smaller n"}
}

type budgetKey struct{}

// WithBudget has runs under the context refuse a job whose price is above that of
// so many modular products. Unlike a deadline, that is the same on every machine.
func WithBudget(ctx context.Context, products float64) context.Context {
	return context.WithValue(ctx, budgetKey{}, products)
}

// Budget returns what WithBudget has set, if anything.
func Budget(ctx context.Context) (products float64, ok bool) {
	products, ok = ctx.Value(budgetKey{}).(float64)
	return products, ok
}
