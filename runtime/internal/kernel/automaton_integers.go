package kernel

import (
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// wordsOnIntegers walks an automaton through every length.
type wordsOnIntegers struct {
	summed
	automaton *words
	weights   *exactWeights
}

func (w *words) onIntegers(weights *exactWeights) (IntegerTask, Task) {
	return &wordsOnIntegers{summed{make([][]int, len(w.lengths))}, w, weights}, w
}

func (k *wordsOnIntegers) Cost() IntegerCost {
	w := k.automaton
	steps := float64(w.lengths[len(w.lengths)-1])
	return layersCost(steps*float64(len(w.moves)+w.States), steps, float64(w.States), k.weights.words)
}

func (k *wordsOnIntegers) Run(c bigmath.Calc, part, _ int) []bigmath.Factored {
	w, l, values := k.automaton, &layers{Calc: c}, make([]bigmath.Factored, len(k.vectors))
	coefs, length := makeWhole(c, k.weights.factors), 0
	l.start(w.States, w.Finals...)
	for i := 0; i < len(values) && part == 0; i++ {
		for ; length < w.lengths[i]; length++ {
			l.advance(w.States, w.moves, coefs)
		}
		values[i] = l.value(0)
	}
	return values
}
