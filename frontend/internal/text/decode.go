// Package text turns a file, however it was saved, into plain UTF-8. It reports
// errors through syntax.Fail.
package text

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

// The limits on the size of a file.
const (
	MaxModel    = 8 << 20
	MaxDatabase = 128 << 20
)

// marks lists the byte-order marks; that of UTF-32LE begins as UTF-16LE's does.
var marks = []struct {
	prefix   string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)},
	{"\xfe\xff", utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)},
}

// Decode detects the encoding of data, and returns its text as Clean leaves it.
func Decode(name string, data []byte, maxBytes int) ir.Source {
	source := ir.Source{Name: name}
	if len(data) > maxBytes {
		syntax.Fail(source, ir.Pos{}, "the file has %d bytes; the limit is %d", len(data), maxBytes)
	}
	decoded, err := detect(data).NewDecoder().Bytes(data)
	if err != nil {
		syntax.Fail(source, ir.Pos{}, "cannot decode the file (%v); save it as UTF-8", err)
	}
	if bytes.IndexByte(decoded, 0) >= 0 {
		syntax.Fail(source, ir.Pos{}, "this is not a text file: it holds zero bytes; save it as plain text in UTF-8")
	}
	return ir.Source{Name: name, Text: Clean(string(decoded))}
}

func detect(data []byte) encoding.Encoding {
	for _, mark := range marks {
		if bytes.HasPrefix(data, []byte(mark.prefix)) {
			return mark.encoding
		}
	}
	// Without a mark, UTF-16 shows in the zero half of each ASCII character.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case len(data)%2 == 0 && zeros[1] > 4*zeros[0] && zeros[1] > len(data)/16:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case len(data)%2 == 0 && zeros[0] > 4*zeros[1] && zeros[0] > len(data)/16:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	case utf8.Valid(data) || hasUTF8Word(data):
		return utf16.UTF8
	}
	return charmap.Windows1252
}

// hasUTF8Word tells a UTF-8 file with stray bytes from a file in a code page.
// Read as a code page, the former could spell one name in two ways. Its
// stray bytes become U+FFFD, which the scanner refuses outside comments.
func hasUTF8Word(data []byte) bool {
	for word := range bytes.FieldsSeq(data) {
		if utf8.Valid(word) && utf8.RuneCount(word) < len(word) {
			return true
		}
	}
	return false
}

// Clean composes accents, ends every line with "\n", turns every other blank
// into one space and drops invisible characters. A column of the result is
// then a column on the screen.
func Clean(s string) string {
	s = strings.TrimSuffix(s, "\x1a") // the end-of-file mark of DOS
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\r' || r == '\u0085' || r == '\u2028' || r == '\u2029':
			return '\n'
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r):
			return utf8.RuneError
		case r == '\u00ad': // a soft hyphen shows as a minus in some editors
			return r
		case r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r):
			return -1
		}
		return r
	}, strings.ReplaceAll(s, "\r\n", "\n")))
}
