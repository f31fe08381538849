package c2

import "github.com/c2gen/c2gen/frontend/internal/syntax"

const (
	quantifierUsage  = `a quantifier is written "forall x: …", "exists x, y: …" or "forall x: exists y: …"`
	countingUsage    = `a count is written "exists=2 x: …", "exists<=2 x: …" or "exists=1 mod 2 x: …"`
	constantUsage    = `elements are named by a line such as "constant alice, bob", and used as in P(alice)`
	softUsage        = `a weighted rule is written "soft 1.5: P(x) -> Q(x)"`
	namedDomainUsage = `a domain is named as in "domain row = 2*n", "domain person = {ann, bob}" or "domain town = {rome, ...}"`
	domainUsage      = `the domain is given by its size, as in "domain 10", and "constant alice, bob" names some of its elements`
)

// usages shows the form of each declaration.
var usages = map[string]string{
	"param":        `a param is declared as in "param k = 3"`,
	"predicate":    `predicates are declared with their arities, as in "predicate P/1, E/2", or with their domains, as in "predicate One(row, column)"`,
	"weight":       `a weight is declared as in "weight P = 2" for all true atoms of P, and "weight ~P = 3" for all false ones`,
	"soft":         softUsage,
	"constant":     constantUsage,
	"domain":       domainUsage,
	"query":        `a query is written "query name: sentence"`,
	"expect":       `an expectation is written "expect name: formula"`,
	"closed":       `predicates are closed by their bare names, as in "closed Friends, Owns"`,
	"marginals":    `marginals are asked for by bare names, as in "marginals Smokes, Likes"`,
	"distribution": `a distribution takes bare names, as in "distribution P, Q"`,
}

func slip(advice string, patterns ...string) syntax.Slip {
	return syntax.Slip{Patterns: patterns, Advice: advice}
}

// slips is consulted only once reading has failed. The first match wins.
var slips = []syntax.Slip{
	slip(syntax.CommentAdvice, "START ‸%"),

	// Numbers.
	slip(`a step around the circle is written "y = x + 1 mod n"`, "‸% n"),
	slip(`a remainder is tested as in "|P| = 0 mod 2"`, "‸% NUMBER", "‸% NAME =", "‸% NAME !=", "‸% NAME )", "‸mod", "‸( mod", "‸≡", `‸\pmod`, `‸\bmod`),
	slip("a power is written with ^", "‸* *"),
	slip("a product is written with *", `‸\cdot`, `‸\times`),
	slip("a fraction is written as in 1/2", `‸\frac`),
	slip(syntax.RationalAdvice, "math ‸.", "np ‸.", `‸\sqrt`, `‸\exp`, "‸√"),
	slip("a size takes a bare name, as in |P| = 2", "| NAME ‸("),

	// Quantifiers.
	slip(`"exactly one" is written exists=1, as in "exists=1 y: P(y)"`, "exists ‸~", "∃ ‸~", "exists unique ‸NAME", "exists1 ‸NAME"),
	slip(countingUsage, "exists ‸NUMBER", "∃ ‸NUMBER", "exists_ ‸{", "∃ ‸_", "exists ‸^", "∃ ‸^", "exists ‸{", "exists ‸["),
	slip(`"there is none" is written "~exists x: …"`, "‸∄", `‸\nexists`),
	slip(syntax.RangeAdvice, "‸in", "‸∈", `‸\in`),
	slip(quantifierUsage, "for ‸NAME", "all ‸NAME", "some ‸NAME", "exist ‸NAME", "there ‸NAME", "foreach ‸NAME", "for_all ‸NAME"),

	// Comparisons.
	slip(`"differs from" is written !=`, `‸\ =`, "< ‸>", "‸~ =", "/ ‸=", "= ‸/ =", `= ‸\ =`, `‸\ne`, `‸\neq`),
	slip(`"at most" is written <=`, "= ‸<", `‸\le`, `‸\leq`),
	slip(`"at least" is written >=`, `‸\ge`, `‸\geq`),

	// Connectives.
	slip(`"if and only if" is written <->`, "‸iff", "< - ‸->", "<= ‸->", `‸\iff`, `‸\leftrightarrow`, `‸\equiv`),
	slip(syntax.ImplicationAdvice, "‸: -", "‸←", "‸implies", "‸if", "if ‸NAME", "‸then", "- ‸->", "= ‸>", `‸\to`, `‸\rightarrow`, `‸\implies`),
	slip(syntax.XorAdvice, "‸xor", "‸⊕", "‸⊻", `‸\oplus`),
	slip(syntax.ConjunctionAdvice, `/ ‸\`, "^ ‸~", `‸\land`, `‸\wedge`),
	slip(`"or" is written |`, "‸v", `‸\ /`, `‸\lor`, `‸\vee`),
	slip(syntax.NegationAdvice, `‸\ +`, `‸\neg`, `‸\lnot`),
	slip("the truth values are written true and false", `‸\top`, `‸\bot`),

	// Statements.
	slip(`a probability is given by two weights, as in "weight P = 0.3" and "weight ~P = 0.7"`, "NUMBER ‸: :"),
	slip(softUsage, "START NUMBER ‸NAME", "START NUMBER ‸:", "START NUMBER ‸~", "START - NUMBER ‸NAME", "START - NUMBER ‸:", "START - NUMBER ‸~"),
	slip(usages["query"], "‸? -"),
	slip(constantUsage, "START constants ‸NAME", "START const ‸NAME"),
	slip(domainUsage, "START NAME = ‸{", "START param ‸n"),
	slip(`give the variable a name, and bind it with "forall" or "exists"`, "‸_ )", "‸_ ,"),

	// Punctuation.
	slip("a statement ends with its line, so remove this", "‸. END", "‸; END"),
	slip(`put each statement on a line of its own; "or" is written |`, "‸;"),
	slip(`remove it: a statement goes on after a line that ends in an operator, or while a bracket is open`, `‸\ END`, `‸\ \ END`),
	slip("formulas are written without $", "‸$"),
	slip("only round brackets group and hold arguments", "‸[", "^ ‸{", `‸\left`),
	slip("a name has only letters, digits and _", "NAME ‸'", "NAME ‸′"),
}
