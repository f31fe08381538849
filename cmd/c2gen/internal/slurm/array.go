package slurm

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// An array is a job array in which task i runs shard first+i. With a stride it
// runs, one after another, those of shards that are first+i modulo the stride.
type array struct {
	first, stride int
	shards        []int
}

// tasks returns the numbers of the tasks that have work, rising.
func (a array) tasks() []int {
	tasks := make([]int, len(a.shards))
	for i, shard := range a.shards {
		tasks[i] = shard - a.first
		if a.stride > 0 {
			tasks[i] %= a.stride
		}
	}
	slices.Sort(tasks)
	return slices.Compact(tasks)
}

// squeeze puts the shards of arrays into one that has fewer tasks than the
// first, which has at least two. Their number is at most one below a power of
// two, so that under a round limit on jobs there is room for the merge.
func squeeze(arrays []array) array {
	a := array{first: arrays[0].shards[0], stride: 1<<(bits.Len(uint(len(arrays[0].tasks())))-1) - 1}
	for _, part := range arrays {
		a.shards = append(a.shards, part.shards...)
	}
	return a
}

// arrays groups rising shard numbers so that every task number is below limit.
func arrays(shards []int, limit int) []array {
	var all []array
	for len(shards) > 0 {
		first := shards[0] / limit * limit
		count, _ := slices.BinarySearch(shards, first+limit)
		all, shards = append(all, array{first: first, shards: shards[:count]}), shards[count:]
	}
	return all
}

// ranges writes rising numbers, as in "0-3,7".
func ranges(numbers []int) string {
	var parts []string
	for start, i := 0, 0; i < len(numbers); i++ {
		if i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			continue
		}
		part := strconv.Itoa(numbers[start])
		if i > start {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts, start = append(parts, part), i+1
	}
	return strings.Join(parts, ",")
}
