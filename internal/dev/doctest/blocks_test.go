package doctest

import (
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/passes"
)

// faults follows a page's links, runs its blocks in dir, and returns all that is wrong.
func faults(t *testing.T, path, dir string, env []string) []string {
	p, err := readPage(path)
	must(t, err)
	var found []string
	for _, link := range p.links {
		if err := follow(path, link); err != nil {
			found = append(found, fmt.Sprintf("%s: %v", path, err))
		}
	}
	report := func(line int, err error) {
		if err != nil {
			found = append(found, fmt.Sprintf("%s:%d: %v", path, line, err))
		}
	}
	sh := startShell(t, dir, env)
	for _, b := range p.blocks {
		if b.info != "console" {
			report(b.line, checkSnippet(b, dir))
			continue
		}
		steps, err := stepsOf(b)
		report(b.line, err)
		for _, s := range steps {
			report(s.line, sh.check(s))
		}
	}
	return found
}

func checkSnippet(b block, dir string) error {
	tag, name, named := strings.Cut(b.info, " ")
	var err error
	switch {
	case b.info == "text":
	case b.info == "sh":
		err = checkMakeTargets(b.body)
	case named && (filepath.Ext(name) != "."+tag || !filepath.IsLocal(name)):
		err = fmt.Errorf("%s is not the relative path of a .%s file", name, tag)
	case tag == "c2" || tag == "wfomcs" || tag == "mln":
		err = compile("snippet."+tag, b.body)
	case tag == "db" && named: // the commands that use it check it
	case tag == "go" && named:
		_, err = parser.ParseFile(token.NewFileSet(), name, b.body, 0)
	default:
		err = fmt.Errorf("the block's tag is %q; internal/dev/doctest/doc.go lists those that are known", b.info)
	}
	if err != nil || !named {
		return err
	}
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(b.body), 0o666)
}

func compile(name, text string) error {
	theory, err := frontend.Parse(name, []byte(text), nil)
	if err == nil {
		_, err = passes.Compile(theory, passes.Options{})
	}
	return err
}

// makeCall matches a call of make, and captures its arguments.
var makeCall = regexp.MustCompile(`(?m)(?:^|[;&|(])\s*make ([^\n;&|)<>#]*)`)

func checkMakeTargets(script string) error {
	makefile, err := os.ReadFile(filepath.Join(checkout, "Makefile"))
	if err != nil {
		return err
	}
	for _, call := range makeCall.FindAllStringSubmatch(script, -1) {
		for word := range strings.FieldsSeq(call[1]) {
			isTarget := !strings.HasPrefix(word, "-") && !strings.Contains(word, "=")
			if isTarget && !strings.Contains(string(makefile), "\n"+word+":") {
				return fmt.Errorf("the Makefile has no target %s", word)
			}
		}
	}
	return nil
}
