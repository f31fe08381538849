// Embed shows a generated counter inside a larger program. It prints how
// likely a uniformly random graph is to be cubic.
package main

// In a module of your own, write: go tool c2gen cubic/cubic.c2 …
//go:generate go run github.com/c2gen/c2gen/cmd/c2gen cubic/cubic.c2 -o cubic --package cubic

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"time"

	"github.com/c2gen/c2gen/examples/embed/cubic"
)

func main() {
	err := printChances(4, 12)
	if err != nil {
		log.Fatal(err)
	}
}

func printChances(from, to int) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	for result, err := range cubic.Range(ctx, from, to, cubic.WithThreads(2)) {
		if err != nil {
			return err
		}
		if result.Count.Sign() == 0 {
			continue // n is odd
		}
		pairs := result.N * (result.N - 1) / 2
		chance := new(big.Float).SetInt(result.Count)
		chance.SetMantExp(chance, -pairs)
		fmt.Printf("n=%d: %v of 2^%d graphs, a chance of %.3g\n", result.N, result.Count, pairs, chance)
	}
	return nil
}
