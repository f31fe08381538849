// Package frontend reads sentences in the .c2, .wfomcs and .mln formats.
package frontend

import (
	"path/filepath"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/c2"
	"github.com/c2gen/c2gen/frontend/internal/check"
	"github.com/c2gen/c2gen/frontend/internal/peer"
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/frontend/internal/text"
	"github.com/c2gen/c2gen/ir"
)

// Parse reads and checks the contents of the file called name. The format
// follows from the name's extension, or else from the contents. Defines gives
// params other values, as -D does. Any error is an *ir.Error.
func Parse(name string, data []byte, defines map[string]string) (*ir.Theory, error) {
	_, theory, err := load(name, data, defines)
	return theory, err
}

// Format returns what Parse would read as tidy .c2 text with the same value.
// It keeps comments and params; a param in defines is printed with that value.
func Format(name string, data []byte, defines map[string]string) (string, error) {
	file, _, err := load(name, data, defines)
	if err != nil {
		return "", err
	}
	return c2.Print(file), nil
}

func load(name string, data []byte, defines map[string]string) (file *syntax.File, theory *ir.Theory, err error) {
	defer syntax.Catch(&err)
	file = read(syntax.Scan(text.Decode(name, data)))
	define(file, defines)
	theory = check.File(file)
	// Renaming comes second so that errors speak of the names as written.
	if file.Foreign && c2.Rename(file) {
		theory = check.File(file)
	}
	theory.Warnings = file.Warnings
	return file, theory, nil
}

var readers = map[string]func(*syntax.Tokens) *syntax.File{".c2": c2.Read, ".wfomcs": peer.ReadWFOMCS, ".mln": peer.ReadMLN}

func read(tokens *syntax.Tokens) *syntax.File {
	if tokens.Peek(0).Class == syntax.EOF {
		tokens.Fail(ir.Pos{}, "the file has no statements")
	}
	extension := strings.ToLower(filepath.Ext(tokens.Source.Name))
	if readers[extension] == nil {
		extension = guessExtension(tokens)
	}
	return readers[extension](tokens)
}

// guessExtension looks for marks that only one format has, and not for a
// reader that succeeds, so that a faulty file gets its own format's message.
func guessExtension(tokens *syntax.Tokens) string {
	var backslash, colon, dot, weighted bool
	for i := 0; tokens.Peek(i).Class != syntax.EOF; i++ {
		t := tokens.Peek(i)
		backslash = backslash || t.Class == syntax.Command || t.Is("exactlyone") && tokens.Peek(i+1).Is("[")
		colon = colon || t.Is(":")
		dot = dot || t.Is(".")
	}
	first := 0
	if tokens.At("-", "+") {
		first++
	}
	if tokens.Peek(first).Class == syntax.Numeral {
		next := tokens.Peek(first + 1)
		weighted = next.Class == syntax.Word || next.Class == syntax.Command || next.Is("~", "(", ",")
	}
	switch {
	case colon && !backslash:
		return ".c2"
	case dot || weighted:
		return ".mln"
	case backslash:
		return ".wfomcs"
	}
	return ".c2"
}
