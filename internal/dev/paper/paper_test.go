package main

import (
	"bytes"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func readTable(t *testing.T, folder, name string) []string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, name+".tsv"))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSuffix(string(text), "\n"), "\n")[1:]
}

func TestSmallStudy(t *testing.T) {
	small := paper
	small.networks = paper.networks[:1]
	small.figures = []figure{{"regular", []problem{regular(3)}, map[string]problem{"headline": regular(3)}}}
	out := t.TempDir()
	if err := small.run(t.Context(), 300*time.Millisecond, out, io.Discard); err != nil {
		t.Fatal(err)
	}

	published := []string{
		"8 4", "16 5", "32 6",
		"16 8", "32 10", "64 12", "24 12", "48 15", "96 18", "32 16", "64 20", "128 24",
		"16 9", "64 16", "256 25", "1024 36",
		"16 8",
	}
	var cells []string
	for _, row := range readTable(t, out, "cells") {
		cells = append(cells, strings.Join(strings.Split(row, "\t")[1:], " "))
	}
	if !slices.Equal(cells, published) {
		t.Errorf("valid cells: got %q, and the paper has %q", cells, published)
	}

	// With w = 1, each of the 19,355 graphs goes with any 4 of 8 people: 70 of 256 sets.
	smokers := readTable(t, out, "smokers")
	if want := "Smokers on 3-regular graphs\t1\t4\t1354850\t0.273437500000000"; len(smokers) != 4*9 || !slices.Contains(smokers, want) {
		t.Errorf("smokers: got %q, want 36 rows and among them %q", smokers, want)
	}

	timings := strings.Join(readTable(t, out, "regular"), "\n")
	for _, m := range paper.methods {
		if !strings.Contains(timings, "3-regular graphs\t"+m.name+"\t4\t") {
			t.Errorf("%s has no time at n = 4 in\n%s", m.name, timings)
		}
	}

	for _, name := range []string{"regular", "headline", "smokers"} {
		picture, err := os.ReadFile(filepath.Join(out, name+".png"))
		if err != nil {
			t.Fatal(err)
		}
		if _, err := png.Decode(bytes.NewReader(picture)); err != nil {
			t.Errorf("%s.png: %v", name, err)
		}
	}
}

func TestDisagreementFails(t *testing.T) {
	l := lab{scratch: t.TempDir(), out: t.TempDir(), progress: io.Discard}
	if err := l.buildCompiler(t.Context()); err != nil {
		t.Fatal(err)
	}
	weighted := regular(3)
	weighted.source += "param w = 1\nweight Edge = w\n"
	methods := []method{auto, {"heavier", []string{"-D", "w=2"}}}

	// However short the limit, the first size is compared.
	err := l.writeCurves(t.Context(), figure{name: "regular", problems: []problem{weighted}}, methods, time.Nanosecond)
	if want := "3-regular graphs: auto and heavier disagree at n = 4"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	if files, err := os.ReadDir(l.out); err != nil || len(files) > 0 {
		t.Errorf("the failed figure left %v (%v)", files, err)
	}
}
