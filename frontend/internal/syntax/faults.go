package syntax

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/ir"
)

// Fail abandons the work on source with an error that Catch will return.
func Fail(source ir.Source, pos ir.Pos, format string, args ...any) {
	panic(source.Errorf(pos, format, args...))
}

// Catch, when deferred, stores the error of a call to Fail in *err.
func Catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *ir.Error:
		*err = fault
	default:
		panic(fault)
	}
}

// Faults gathers the errors of an input's statements, so that all are reported at once.
type Faults struct{ all []*ir.Error }

// Try does the work of one statement, and keeps its error. Past a limit it gives up on the input.
func (f *Faults) Try(work func()) {
	const most = 1000
	var err error
	func() {
		defer Catch(&err)
		work()
	}()
	for fault, _ := err.(*ir.Error); fault != nil; fault = fault.Next {
		f.all = append(f.all, fault)
	}
	if len(f.all) >= most {
		last := f.all[len(f.all)-1]
		last.Message += fmt.Sprintf("; after %d faults, the rest is not read", len(f.all))
		f.Raise()
	}
}

// Raise abandons the work if there are any faults, which it orders by their lines.
func (f *Faults) Raise() {
	if len(f.all) == 0 {
		return
	}
	files := map[string]int{}
	for i, fault := range slices.Backward(f.all) {
		files[fault.File] = i
	}
	slices.SortStableFunc(f.all, func(a, b *ir.Error) int { return cmp.Or(files[a.File]-files[b.File], a.Pos.Line-b.Pos.Line) })
	var next *ir.Error
	for _, fault := range slices.Backward(f.all) {
		fault.Next, next = next, fault
	}
	panic(next)
}
