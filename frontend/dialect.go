package frontend

import (
	"path/filepath"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/alchemy"
	"github.com/c2gen/c2gen/frontend/internal/c2"
	"github.com/c2gen/c2gen/frontend/internal/check"
	"github.com/c2gen/c2gen/frontend/internal/peer"
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

var readers = map[string]func(*syntax.Tokens) *syntax.File{".c2": c2.Read, ".wfomcs": peer.ReadWFOMCS, ".mln": peer.ReadMLN}

func read(tokens *syntax.Tokens) *syntax.File {
	if tokens.Peek(0).Class == syntax.EOF {
		tokens.Fail(ir.Pos{}, "the file has no statements")
	}
	extension := extensionOf(tokens.Source)
	if readers[extension] == nil {
		extension = guessExtension(tokens)
	}
	return readers[extension](tokens)
}

func extensionOf(source ir.Source) string { return strings.ToLower(filepath.Ext(source.Name)) }

// readAny takes a file for an Alchemy-style model only where it does not read as anything else, and begins like one.
func (o Options) readAny(source ir.Source, databases []ir.Source) (file *syntax.File, theory *ir.Theory) {
	attempt := func(readFile func() *syntax.File) (err error) {
		defer syntax.Catch(&err)
		file = readFile()
		define(file, o.Defines)
		theory = check.File(file)
		// Renaming comes second so that errors speak of the names as written.
		if file.Foreign && !file.Alchemy && c2.Rename(file) {
			theory = check.File(file)
		}
		return nil
	}
	err := attempt(func() *syntax.File { return read(syntax.Scan(source)) })
	if extension := extensionOf(source); err != nil && (extension == ".mln" || readers[extension] == nil) && alchemy.Begins(source) {
		err = attempt(func() *syntax.File { return alchemy.Read(source, databases, o.SplitClauses) })
	}
	if err != nil {
		panic(err)
	}
	return file, theory
}

// guessExtension looks for marks that only one format has, and not for a
// reader that succeeds, so that a faulty file gets its own format's message.
func guessExtension(tokens *syntax.Tokens) string {
	var backslash, colon, dot, weighted bool
	for i := 0; tokens.Peek(i).Class != syntax.EOF; i++ {
		t := tokens.Peek(i)
		backslash = backslash || t.Class == syntax.Command || t.Is("exactlyone") && tokens.Peek(i+1).Is("[")
		colon = colon || t.Is(":")
		dot = dot || t.Is(".") && !tokens.Peek(i+1).Is(".", "}")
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
