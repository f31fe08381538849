package main

import (
	"os"
	"strings"
	"testing"
	"time"
)

func TestProgressShowsAfterASecondAndIsWiped(t *testing.T) {
	const line = "compiling, 2 s so far"
	for spent, want := range map[time.Duration]string{
		900 * time.Millisecond:  "",
		2500 * time.Millisecond: "\r" + line + "\r" + strings.Repeat(" ", len(line)) + "\r",
	} {
		var screen strings.Builder
		begun, ticks := time.Now(), make(chan time.Time)
		stop := showProgress(&screen, begun, ticks)
		ticks <- begun.Add(spent)
		stop()
		if screen.String() != want {
			t.Errorf("after %v: got %q, want %q", spent, screen.String(), want)
		}
	}
}

func TestFilesAreNoTerminals(t *testing.T) {
	for _, path := range []string{os.DevNull, "progress.go"} {
		file, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		if isTerminal(file) {
			t.Errorf("%s is taken for a terminal", path)
		}
		_ = file.Close()
	}
}
