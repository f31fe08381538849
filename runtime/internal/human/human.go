// Package human words quantities for people.
package human

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Lengths of time, in seconds.
const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
	Year   = 365 * day
)

// Duration words a number of seconds, as in "40 s" or "3.5 days".
func Duration(seconds float64) string {
	switch {
	case seconds < 0.001:
		return "1 ms"
	case seconds < 0.995:
		return Rough(seconds*1000) + " ms"
	case seconds < 99.5:
		return Rough(seconds) + " s"
	case seconds < 99.5*minute:
		return Rough(seconds/minute) + " min"
	case seconds < 2*day:
		return Rough(seconds/hour) + " h"
	case seconds < 2*Year:
		return Rough(seconds/day) + " days"
	}
	return Rough(seconds/Year) + " years"
}

// Rough prints a number to two significant digits.
func Rough(x float64) string {
	if x > 1e300 {
		return "1e300 or more"
	}
	scientific := strconv.FormatFloat(x, 'e', 1, 64)
	if x >= 1e9 {
		return strings.Replace(scientific, "e+", "e", 1)
	}
	rounded, _ := strconv.ParseFloat(scientific, 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

const prefixes = "KMGTPE"

// Bytes words an amount of memory, as in "1.5 GiB".
func Bytes(count int64) string {
	amount, unit := float64(count), "B"
	for i := 0; amount >= 1024; i++ {
		amount, unit = amount/1024, prefixes[i:i+1]+"iB"
	}
	return strconv.FormatFloat(math.Round(amount*10)/10, 'f', -1, 64) + " " + unit
}

// ParseBytes reads an amount such as 512M, 1.5GB or "4 GiB". Each prefix is a
// power of 1024, and a bare number counts bytes.
func ParseBytes(text string) (int64, bool) {
	rest := strings.TrimLeft(text, "0123456789.")
	amount, err := strconv.ParseFloat(text[:len(text)-len(rest)], 64)
	unit := strings.ToUpper(strings.TrimSpace(rest))
	if unit != "" && unit != "B" {
		power := strings.IndexByte(prefixes, unit[0]) + 1
		if tail := unit[1:]; power == 0 || tail != "" && tail != "B" && tail != "IB" {
			return 0, false
		}
		amount = math.Ldexp(amount, 10*power)
	}
	if err != nil || amount < 1 || amount > 1<<60 {
		return 0, false
	}
	return int64(amount), true
}

// Count puts a number before a noun, as in "1 thread" or "2 threads".
func Count(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}

// Sizes words a range of domain sizes, as in "n = 4" or "n = 0..9".
func Sizes(from, to int) string {
	if from == to {
		return fmt.Sprintf("n = %d", from)
	}
	return fmt.Sprintf("n = %d..%d", from, to)
}

// List words rising numbers as job arrays are written, as in "0,3-5,9".
func List(numbers []int) string {
	var runs []string
	for first, last := 0, 0; first < len(numbers); first = last + 1 {
		for last = first; last+1 < len(numbers) && numbers[last+1] == numbers[last]+1; {
			last++
		}
		run := strconv.Itoa(numbers[first])
		if last > first {
			run += "-" + strconv.Itoa(numbers[last])
		}
		runs = append(runs, run)
	}
	return strings.Join(runs, ",")
}
