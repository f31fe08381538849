package main

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"c2gen": main}) }

func TestScripts(t *testing.T) {
	checkout, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	var goEnv map[string]string
	output, err := exec.Command("go", "env", "-json", "GOCACHE", "GOMODCACHE", "GOPROXY", "GOTOOLCHAIN").Output()
	if err := errors.Join(err, json.Unmarshal(output, &goEnv)); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			for name, value := range goEnv {
				env.Setenv(name, value)
			}
			env.Setenv("GOFLAGS", "-trimpath -buildvcs=false") // so that Go's cache serves every folder
			env.Setenv("C2GEN_CACHE", filepath.Join(env.WorkDir, ".cache"))
			env.Setenv("CHECKOUT", checkout)
			return nil
		},
		Condition: func(name string) (bool, error) {
			switch name {
			case "race":
				cgo, err := exec.Command("go", "env", "CGO_ENABLED").Output()
				return string(cgo) == "1\n", err
			case "repository":
				_, err := os.Stat(filepath.Join(checkout, ".git"))
				return err == nil, nil
			}
			return false, errors.New("unknown condition " + name)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "await": await},
	})
}

// status N COMMAND… runs a command that must exit with N, without a stack trace.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] || stackTrace.MatchString(ts.ReadFile("stderr")) {
		ts.Fatalf("exit status %d; want %s and no stack trace", got, args[0])
	}
}

// await PATTERN waits until a file matches.
func await(ts *testscript.TestScript, _ bool, args []string) {
	for start := time.Now(); time.Since(start) < 2*time.Minute; time.Sleep(10 * time.Millisecond) {
		if matches, _ := filepath.Glob(ts.MkAbs(args[0])); len(matches) > 0 {
			return
		}
	}
	ts.Fatalf("%s did not appear", args[0])
}
