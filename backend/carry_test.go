package backend

import (
	"bytes"
	"maps"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/form/layout"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
)

const regular5 = "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)\nforall x: exists=5 y: E(x, y)"

func compile(t *testing.T, text string, o passes.Options) *ir.Plan {
	t.Helper()
	theory, err := frontend.Parse("x.c2", []byte(text), nil)
	if err != nil {
		t.Fatal(err)
	}
	p, err := passes.Compile(theory, o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestFoldersAreSmall(t *testing.T) {
	p := compile(t, regular5, passes.Options{})
	command, library := generate(t, p, Options{}), generate(t, p, Options{Package: "p"})
	if len(command) > 30 || len(library) > 20 {
		t.Errorf("a command has %d files, and a library %d", len(command), len(library))
	}
	for _, only := range []string{"command", "plot", "checkpoint", "store", "format1"} {
		isIn := func(name string) bool { return path.Base(path.Dir(name)) == only }
		if !slices.ContainsFunc(slices.Collect(maps.Keys(command)), isIn) || slices.ContainsFunc(slices.Collect(maps.Keys(library)), isIn) {
			t.Errorf("package %s should be in a command, and not in a library", only)
		}
	}
}

func TestOnlyThePlansKernelIsCarried(t *testing.T) {
	telltales := map[string][]string{
		"cells":    {"type cells struct", "type loops struct"},
		"moments":  {"type moments struct", "type grid struct"},
		"residual": {"type Residual struct", "type search struct", "type diagram struct"},
	}
	module := map[string][]byte{layout.GoMod: layout.ModuleFile("app")}
	for kernel := range telltales {
		p := compile(t, regular5, passes.Options{Kernel: kernel})
		files := generate(t, p, Options{Package: "p", ImportPath: "app/" + kernel})
		for other, declarations := range telltales {
			for _, declaration := range declarations {
				if bytes.Contains(files[carriedDir(kernelPath)+"/kernel.go"], []byte(declaration)) != (other == kernel) {
					t.Errorf("the folder of the %s kernel is wrong about %q", kernel, declaration)
				}
			}
		}
		for name, text := range files {
			module[kernel+"/"+name] = text
			if strings.HasSuffix(name, ".go") {
				checkTidy(t, name, text)
			}
		}
	}
	vet(t, module)
}

func TestPlanOpensWithItsMathematics(t *testing.T) {
	for _, c := range []struct {
		options passes.Options
		want    []string
	}{
		{passes.Options{}, []string{"exists=5 y: E(x, y)", "cell 1  weight u0^5  | 1 + u0*v0", "S1(n) = E[φⁿ]", `plus1Over120 = "1/120"`, "// D = det(I − tA)", "det1 := "}},
		{passes.Options{Encoding: "canonical", Kernel: "cells"}, []string{"S1(n) = 120^(-n) · K[z0 = 5*n]", `w5, r55, r56`, "for n4 := range s.Sizes(4) {", "s.Pair(4, 5, r45)"}},
	} {
		rest := string(generate(t, compile(t, regular5, c.options), Options{})[layout.CommandPlan])
		for _, want := range c.want {
			_, after, found := strings.Cut(rest, want)
			if !found {
				t.Fatalf("%+v: no %q in\n%s", c.options, want, rest)
			}
			rest = after
		}
	}
}

// A later release may choose another kernel for the sentence of a checkpoint.
func TestAbsentKernelNamesTheCommandThatHasIt(t *testing.T) {
	module := map[string][]byte{layout.GoMod: layout.ModuleFile("app")}
	for _, kernel := range []string{"residual", "moments"} {
		p := compile(t, regular5, passes.Options{Kernel: kernel})
		p.Program.Origin = "same"
		for name, text := range generate(t, p, Options{ImportPath: "app/" + kernel}) {
			module[kernel+"/"+name] = text
		}
	}
	dir := write(t, module)
	run := func(kernel string) (string, error) {
		output, err := exec.Command("go", "run", "-C", dir, "-trimpath", "./"+kernel, "-n", "8", "-checkpoint", "saved").CombinedOutput()
		return string(output), err
	}
	output, err := run("residual")
	if err != nil || output != "3507\n" {
		t.Fatal(output, err)
	}
	output, err = run("moments")
	if err == nil || !strings.Contains(output, "'c2gen run x.c2' finishes it") {
		t.Errorf("got %q, %v", output, err)
	}
}
