package frontend

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encode := func(e encoding.Encoding) func(string) string {
		return func(s string) string {
			saved, err := e.NewEncoder().String(s)
			if err != nil {
				t.Fatal(err)
			}
			return saved
		}
	}
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	ways := map[string]func(string) string{
		"UTF-8 with a mark":    encode(unicode.UTF8BOM),
		"UTF-16LE":             encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":             encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no mark":    encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no mark":    encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":             encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Windows-1252":         encode(charmap.Windows1252),
		"stray byte":           replace("naïve", "na\xefve"),
		"decomposed":           norm.NFD.String,
		"partly decomposed":    func(s string) string { return strings.Replace(s, "é", "e\u0301", 1) },
		"CRLF":                 replace("\n", "\r\n"),
		"CR":                   replace("\n", "\r"),
		"tabs":                 replace(" ", "\t"),
		"no-break spaces":      replace(" ", "\u00a0"),
		"invisible characters": replace("(", "\u200b(", "\n", "\n\ufeff"),
		"minus signs":          replace("-", "−"),
		"dashes":               replace("-", "–"),
		"full width":           replace("(", "（", ")", "）", ":", "：", "#", "＃", "2", "２"),
		"DOS end mark":         func(s string) string { return s + "\x1a" },
	}
	for name, clean := range map[string]string{
		"f.c2":     "# naïve\nforall x: Café(x) -> Thé(x)\nweight Café = -2e-1\n",
		"f.wfomcs": "# naïve\n\\forall X: (Café(X) -> Thé(X))\nV = 2\n-2e-1 1 Café\n",
		"f.mln":    "# naïve\n-2e-1 Café(X) -> Thé(X)\nCafé(X).\nV = 2\n",
	} {
		want := describe(mustParse(t, name, clean))
		for way, save := range ways {
			if got := describe(mustParse(t, name, save(clean))); got != want {
				t.Errorf("%s, %s:\n got %s\nwant %s", name, way, got, want)
			}
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	checkRefusals(t, "f.c2", []reading{
		{"PK\x03\x04\x00\x00\x00\x00", "not a text file"},
		{"Café | Caf‸\xe9", "save the file as UTF-8"},
		{"A ‸\x1b[0m", "control character"},
	})
}

func TestCaretLandsUnderTheFault(t *testing.T) {
	_, err := Parse("f.c2", []byte("\ufeffA\r\n\tCafe\u0301\t&\u00a0?\r\n"), nil)
	want := "f.c2:2:9: expected a formula, found \"?\"\n Café & ?\n        ^"
	if err == nil || err.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}
