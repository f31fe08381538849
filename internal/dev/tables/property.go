package tables

import (
	"errors"
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Seed fixes the cases of a package's properties, unless -rapid.seed says otherwise. TestMain calls it.
func Seed() {
	err := errors.Join(flag.Set("rapid.seed", "2404"), flag.Set("rapid.nofailfile", "true"))
	if err != nil {
		panic(err)
	}
}

// Check tries a property, which reports whether its case put it to the test.
// It fails where fewer than one case in twenty does, so that none passes idly.
func Check(t *testing.T, property func(*rapid.T) (telling bool)) {
	t.Helper()
	cases, telling := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		counts := property(t)
		cases++
		if counts {
			telling++
		}
	})
	t.Logf("%d of %d cases were telling", telling, cases)
	if 20*telling < cases {
		t.Error("too few cases were telling")
	}
}
