package plan

// loweringOptimisations names those that act before there is a table.
var loweringOptimisations = []string{"components", "tangles", "alike", "thresholds", "bodies", "flags", "guards", "exponent"}
