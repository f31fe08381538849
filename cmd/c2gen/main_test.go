package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

var stackTrace = regexp.MustCompile(`goroutine \d+|internal error`)

func TestPanicBecomesMessage(t *testing.T) {
	root := &cobra.Command{RunE: func(*cobra.Command, []string) error { panic("lost a cell") }}
	root.SetArgs([]string{})
	var stderr strings.Builder
	if status := execute(root, &stderr); status != exitFailure || !strings.HasPrefix(stderr.String(), "c2gen: internal error: lost a cell\n") {
		t.Errorf("status %d, message %q", status, stderr.String())
	}
}

func TestSplitArguments(t *testing.T) {
	for _, c := range []struct{ line, path, rest, k, kernel string }{
		{"a.c2 -n 4", "a.c2", "-n 4", "", "auto"},
		{"-n 4 plain --format=json", "plain", "-n 4 --format=json", "", "auto"},
		{"-v A.MLN -n -1", "A.MLN", "-v -n -1", "", "auto"},
		{"-v - -digits 9", "-", "-v -digits 9", "", "auto"},
		{"-D k=3 plain -kernel cells -j 1", "plain", "-j 1", "3", "cells"},
		{"-Dk=3 --kernel=cells plain extra", "plain", "extra", "3", "cells"},
		{"--define k=3 -checkpoint saved -- -odd.c2", "-odd.c2", "-checkpoint saved", "3", "auto"},
		{"-D=k=3 a.c2 -checkpoint b.c2", "a.c2", "-checkpoint b.c2", "3", "auto"},
		{"-n 4", "", "-n 4", "", "auto"},
	} {
		var s settings
		root := &cobra.Command{}
		s.declare(root)
		path, rest, err := splitArguments(root.PersistentFlags(), strings.Fields(c.line))
		if err != nil || path != c.path || strings.Join(rest, " ") != c.rest || s.defines["k"] != c.k || s.kernel.value != c.kernel {
			t.Errorf("%s: got file %q, program arguments %q, settings %v, error %v", c.line, path, rest, s, err)
		}
	}
}
