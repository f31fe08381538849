package human

import (
	"math"
	"testing"
)

func TestWording(t *testing.T) {
	for _, c := range [][2]string{
		{Duration(0), "1 ms"}, {Duration(0.0123), "12 ms"}, {Duration(0.999), "1 s"}, {Duration(41.6), "42 s"},
		{Duration(600), "10 min"}, {Duration(9000), "2.5 h"}, {Duration(3.5 * day), "3.5 days"},
		{Duration(1234 * Year), "1200 years"}, {Duration(3e20 * Year), "3.0e20 years"},
		{Duration(math.Inf(1)), "1e300 or more years"},
		{Bytes(0), "0 B"}, {Bytes(1536 << 20), "1.5 GiB"}, {Bytes(math.MaxInt64), "8 EiB"},
		{Count(1, "unit"), "1 unit"}, {Count(0, "unit"), "0 units"},
		{Sizes(4, 4), "n = 4"}, {Sizes(0, 9), "n = 0..9"},
		{List([]int{0, 3, 4, 5, 9}), "0,3-5,9"}, {List(nil), ""},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestParseBytes(t *testing.T) {
	for text, want := range map[string]int64{
		"100": 100, "100B": 100, "2k": 2048, "512M": 512 << 20, "1.5GB": 1536 << 20, "4 GiB": 4 << 30,
		"": 0, "G": 0, "0": 0, "-1G": 0, "4X": 0, "4Gi": 0, "1,5G": 0, "1e9": 0, "NaN": 0, "9E": 0,
	} {
		if got, ok := ParseBytes(text); got != want || ok != (want > 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, ok, want)
		}
	}
}
