// Command _asm writes the vector assembly of package modular. The loops are
// written once, in kernels.go, over the arithmetic of avx2.go and ifma.go.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

func main() {
	dir := flag.String("dir", ".", "the folder of package modular")
	flag.Parse()
	for name, emit := range map[string]func(*build.Context){
		"cpuid":     cpuid,
		"transform": transforms,
		"avx2":      func(c *build.Context) { generator{c, &avx2{Context: c}, "AVX2", 32}.kernels() },
		"ifma":      func(c *build.Context) { generator{c, ifma{c}, "IFMA", 64}.kernels() },
	} {
		err := write(filepath.Join(*dir, name+"_amd64"), emit)
		if err != nil {
			log.Fatalf("%s: %v", name, err)
		}
	}
}

// needsAVX512 finds the registers that avo takes, unasked, when those of AVX2 run out.
var needsAVX512 = regexp.MustCompile(`.*\bY(1[6-9]|[23]\d)\b.*`)

// write saves the functions that emit defines, and their Go declarations.
func write(stem string, emit func(*build.Context)) error {
	c := build.NewContext()
	c.ConstraintExpr("amd64,!purego")
	emit(c)
	file, err := c.Result()
	if err != nil {
		return err
	}
	err = pass.Compile.Execute(file)
	if err != nil {
		return err
	}
	config := printer.Config{Name: "runtime/_asm", Pkg: "modular"}
	for extension, p := range map[string]printer.Printer{".s": printer.NewGoAsm(config), ".go": printer.NewStubs(config)} {
		text, err := p.Print(file)
		if err != nil {
			return err
		}
		line := needsAVX512.Find(text)
		if line != nil {
			return fmt.Errorf("out of AVX2 registers at %s", line)
		}
		err = os.WriteFile(stem+extension, text, 0o644)
		if err != nil {
			return err
		}
	}
	return nil
}
