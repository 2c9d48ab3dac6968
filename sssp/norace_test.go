//go:build !race

package sssp

const raceDetector = false
