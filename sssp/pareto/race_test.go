//go:build race

package pareto

const race = true
