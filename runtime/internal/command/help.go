package command

import (
	"fmt"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
)

const helpText = `%[1]s prints the weighted model count of its sentence at domain size n.

Usage:
  %[1]s -n 10
  %[1]s -n 0..10 -format json

Results:
  -n N, -n A..B     the domain size, or a range of sizes%[2]s
  -format F         text (default) or json
  -digits D         print decimals with D significant digits, all of them right
  -plot FILE.svg    draw the distribution, or the values over a range

Resources:
  -j T              the number of threads (default: one a core)
  -memory SIZE      the memory limit, as in 512M or 4G (default: most of the machine's)
  -estimate         print the expected time, memory and digits, and do not run
  -v                name the arithmetic path, kernels and primes on standard error

Long runs:
  -checkpoint DIR   save finished work in DIR, and go on from what is there
  -shard I/M        do only share I (0 to M-1) of the work, and save it
  -merge            print the results from the saved work of all shards
  -missing          print the numbers of the shards that still have work
  -shards M         the number of shards, for -missing or -merge

C2GEN_SIMD=ifma, avx2 or off forces an arithmetic path.
Exit status: 0 done, 1 bad input or a failed run, 2 a wrong call.
`

func help(p *plan.Program) string {
	domain := ""
	if p.HasDomain {
		domain = fmt.Sprintf(" (default %d)", p.Domain)
	}
	if p.Domains != nil {
		var names []string
		for _, d := range p.Domains {
			names = append(names, d.Name)
		}
		domain += "\n  -size NAME=K      the size of a domain (" + strings.Join(names, ", ") + "); may be repeated"
	}
	return fmt.Sprintf(helpText, p.Name, domain)
}
