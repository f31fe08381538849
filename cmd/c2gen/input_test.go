package main

import (
	"testing"

	"github.com/c2gen/c2gen/cmd/c2gen/compile"
)

func TestCacheKeyCoversEveryChoice(t *testing.T) {
	seen := map[string]bool{}
	for _, in := range []input{
		{}, {Name: "a.c2"}, {Name: "a.mln"}, {Text: "a.c2"},
		{Options: compile.Options{Encoding: "x"}},
		{Options: compile.Options{Kernel: "x"}},
		{Options: compile.Options{Without: []string{"x"}}},
		{Options: compile.Options{Defines: map[string]string{"k": "1"}}},
		{Options: compile.Options{Defines: map[string]string{"k": "2"}}},
	} {
		key := in.cached().Key
		if seen[key] {
			t.Errorf("%+v shares its key", in)
		}
		seen[key] = true
	}
	if (input{Name: "here/a.c2"}).cached().Key != (input{Name: "there/a.c2"}).cached().Key {
		t.Error("the key depends on the input's folder")
	}
}
