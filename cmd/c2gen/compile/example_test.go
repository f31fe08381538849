package compile_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/cmd/c2gen/compile"
	"github.com/c2gen/c2gen/ir"
)

func ExampleFiles() {
	files, err := compile.Files("maps.c2", "forall x: exists=1 y: F(x, y)", compile.Options{Package: "maps"})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if !strings.HasPrefix(name, "internal/") {
			fmt.Println(name)
		}
	}
	// Output:
	// count_c2gen.go
	// go.mod
	// plan_c2gen.go
}

func ExampleFiles_fault() {
	_, err := compile.Files("typo.c2", "\nforall x: P(z)", compile.Options{})
	var fault *ir.Error
	if errors.As(err, &fault) {
		fmt.Println(fault.File, fault.Pos.Line)
	}
	// Output: typo.c2 2
}
