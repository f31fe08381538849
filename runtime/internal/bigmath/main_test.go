package bigmath_test

import (
	"flag"
	"os"
	"testing"

	"github.com/c2gen/c2gen/runtime/internal/modular"
)

// Every test runs on the best arithmetic path here, and then in plain Go.
func TestMain(m *testing.M) {
	for _, forced := range []string{os.Getenv("C2GEN_SIMD"), "off"} {
		_, err := modular.ChoosePath(forced)
		if err != nil {
			panic(err)
		}
		code := m.Run()
		if code != 0 || flag.Lookup("test.bench").Value.String() != "" {
			os.Exit(code)
		}
	}
}
