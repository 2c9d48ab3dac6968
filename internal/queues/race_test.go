//go:build race

package queues

const raceDetector = true
