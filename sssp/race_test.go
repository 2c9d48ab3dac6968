//go:build race

package sssp

const raceDetector = true
