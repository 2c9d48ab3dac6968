//go:build !race

package kprio_test

const raceDetector = false
