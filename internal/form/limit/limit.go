// Package limit lets code deep inside a pass give up on a job that has grown
// too large, without threading an error through every algebraic operation.
package limit

import (
	"errors"
	"fmt"
)

// An Error says what grew past which limit.
type Error struct {
	What       string
	Size, Most int64
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s reaches %d, and the limit is %d", e.What, e.Size, e.Most)
}

// Check leaves the enclosing Catch if size exceeds most. A size that is a
// product must be an int64, since an int may have 32 bits.
func Check[T int | int64](what string, size, most T) {
	if size > most {
		panic(&Error{what, int64(size), int64(most)})
	}
}

// Catch runs a job and returns the limit that it passed, if any.
func Catch(job func() error) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Error:
			err = r
		default:
			panic(r)
		}
	}()
	return job()
}

// Unsupported is the error of a choice that cannot serve a sentence. It is errors.ErrUnsupported.
type Unsupported string

func (u Unsupported) Error() string { return string(u) }

// Is implements errors.Is.
func (Unsupported) Is(target error) bool { return target == errors.ErrUnsupported }
