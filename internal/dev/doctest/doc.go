// Package doctest has tests alone: they run the commands and snippets of
// README.md, examples/README.md and docs/*.md, and follow their relative links.
//
// The info string of a fenced block says what becomes of it:
//
//	c2, wfomcs, mln   a whole file, which must compile
//	c2 NAME.c2, …     the same, and it is saved for the page's later commands
//	go PATH.go        a whole Go file, saved likewise
//	db NAME.db        a database, saved likewise
//	console           "$ command" lines, each followed by its output
//	sh                commands that CI runs; their make targets must exist
//	text              a format, or commands that no test can run
//
// Any other code block is an error.
//
// A page has one bash session, with c2gen on its PATH. A README starts at its
// own place in a copy of the checkout, and any other page in an empty folder.
// A command goes on after a line that ends in a backslash. Its output is stdout
// and then stderr, and a line "..." stands for any number of lines. It may fail
// only if the page shows some of what it prints.
package doctest
