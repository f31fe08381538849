package backend

import (
	"fmt"
	"go/build/constraint"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/c2gen/c2gen/ir"
)

// A doc comment shows at most this much of an input, which may be megabytes of evidence.
const (
	commentLines = 100
	commentWidth = 200
)

// sentenceComment returns the comment lines that show the input and its params.
func sentenceComment(t *ir.Theory) string {
	lines := firstOf(strings.Split(strings.TrimSpace(t.Source.Text), "\n"), commentLines)
	text := "// It was compiled from " + commentList([]string{filepath.Base(t.Source.Name)}) + ":\n//\n" + commentBlock(lines)
	if len(t.Params) > 0 {
		var values []string
		for _, param := range t.Params {
			values = append(values, param.Name+" = "+param.Value.RatString())
		}
		text += "//\n// with the params fixed at\n//\n" + commentBlock(values)
	}
	if len(t.Databases) > 0 {
		var names []string
		for _, database := range t.Databases {
			names = append(names, filepath.Base(database.Name))
		}
		text += fmt.Sprintf("//\n// and from %d facts of %s.\n", len(t.Facts), commentList(names))
	}
	return strings.TrimSuffix(text, "\n")
}

func firstOf(lines []string, most int) []string {
	if more := len(lines) - most; more > 1 {
		return append(lines[:most], fmt.Sprintf("… and %d more lines", more))
	}
	return lines
}

// commentBlock indents lines, which also keeps them from being directives.
func commentBlock(lines []string) string {
	var b strings.Builder
	for _, line := range lines {
		line = "//\t" + commentText(line)
		// Alone among directives, this one counts after any white space.
		if constraint.IsPlusBuild(line) {
			line = strings.Replace(line, "+", "+ ", 1)
		}
		b.WriteString(strings.TrimSpace(line) + "\n")
	}
	return b.String()
}

// commentList quotes names, for the middle of a comment's line.
func commentList(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return commentText(strings.Join(quoted, ", "))
}

// commentText escapes what Go source cannot hold or a reader cannot see.
func commentText(line string) string {
	var b strings.Builder
	for i, r := range []rune(line) {
		switch {
		case i == commentWidth:
			return b.String() + "…"
		case unicode.IsSpace(r):
			b.WriteByte(' ')
		case unicode.IsPrint(r):
			b.WriteRune(r)
		default:
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}
