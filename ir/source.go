package ir

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// A Pos is a place in a source: its line and its column in characters, both
// from 1. The zero Pos stands for the whole file.
type Pos struct{ Line, Col int }

// A Source is an input file, decoded to UTF-8 with "\n" between lines.
type Source struct{ Name, Text string }

// An Error is a fault in an input, at a place.
type Error struct {
	File    string
	Pos     Pos
	Message string
	Line    string // the text of the line at Pos
	Next    *Error // another fault of the same input, if one was found

	cause error
}

// Unwrap returns what the format of Errorf wrapped, if anything.
func (e *Error) Unwrap() error { return e.cause }

// Errorf returns an Error at a place in s.
func (s Source) Errorf(pos Pos, format string, args ...any) *Error {
	err := fmt.Errorf(format, args...)
	e := &Error{File: s.Name, Pos: pos, Message: err.Error(), cause: errors.Unwrap(err)}
	ahead := pos.Line
	for line := range strings.SplitSeq(s.Text, "\n") {
		ahead--
		if ahead == 0 {
			e.Line = line
		}
		if ahead <= 0 {
			break
		}
	}
	return e
}

// Error returns "FILE:LINE:COL: message", then the line and a caret, and the same for each further fault.
func (e *Error) Error() string {
	var texts []string
	for ; e != nil; e = e.Next {
		texts = append(texts, e.describe())
	}
	return strings.Join(texts, "\n")
}

func (e *Error) describe() string {
	if e.Pos.Line == 0 {
		return e.File + ": " + e.Message
	}
	const context = 80 // characters on each side of the place
	line := []rune(e.Line)
	at := min(max(e.Pos.Col-1, 0), len(line))
	before, after := string(line[max(at-context, 0):at]), string(line[at:min(at+context, len(line))])
	if at > context {
		before = "…" + before
	}
	if at+context < len(line) {
		after += "…"
	}
	caret := strings.Repeat(" ", columns(before)) + "^"
	return fmt.Sprintf("%s:%d:%d: %s\n%s%s\n%s", e.File, e.Pos.Line, e.Pos.Col, e.Message, before, after, caret)
}

// columns returns how wide a terminal shows a text.
func columns(text string) int {
	total := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			total += 2
		default:
			total++
		}
	}
	return total
}
