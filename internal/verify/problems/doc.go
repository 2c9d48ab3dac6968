// Package problems has the search problems on which package search is tested, timed and simulated.
package problems
