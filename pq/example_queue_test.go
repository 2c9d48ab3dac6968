package pq_test

import (
	"fmt"
	"strings"
	"time"

	"github.com/kprio/kprio/pq"
)

func ExampleQueue() {
	timers := pq.New[time.Duration, string]()
	timers.Push(3*time.Second, "retry")
	timers.Push(time.Second, "ping")
	for after, name := range timers.Drain() {
		fmt.Println(after, name)
	}
	// Output:
	// 1s ping
	// 3s retry
}

// A merge keeps one cursor for each sorted run, and advances the first in place.
func ExampleQueue_Replace() {
	type cursor struct{ rest []string }
	q := pq.NewFunc[*cursor, struct{}](func(a, b *cursor) int { return strings.Compare(a.rest[0], b.rest[0]) })
	for _, run := range [][]string{{"ant", "eel"}, {"bee", "cat", "fox"}, {"dog"}} {
		q.Push(&cursor{run}, struct{}{})
	}
	var merged []string
	for c, _, ok := q.Peek(); ok; c, _, ok = q.Peek() {
		merged = append(merged, c.rest[0])
		if c.rest = c.rest[1:]; len(c.rest) > 0 {
			q.Replace(c, struct{}{})
		} else {
			q.Pop()
		}
	}
	fmt.Println(merged)
	// Output: [ant bee cat dog eel fox]
}

// To keep the three least of a stream, keep the greatest of those at the top.
func ExampleNewMax() {
	nearest := pq.NewMax[float64, string]()
	for town, km := range map[string]float64{"Ash": 12, "Elm": 3.5, "Fir": 40, "Oak": 8, "Yew": 21} {
		if nearest.Len() < 3 {
			nearest.Push(km, town)
		} else if farthest, _, _ := nearest.Peek(); km < farthest {
			nearest.Replace(km, town)
		}
	}
	for km, town := range nearest.Drain() {
		fmt.Println(town, km)
	}
	// Output:
	// Ash 12
	// Oak 8
	// Elm 3.5
}

func ExampleIndexed() {
	timers := pq.NewIndexed[time.Duration, string]()
	retry := timers.Push(3*time.Second, "retry")
	timeout := timers.Push(5*time.Second, "timeout")
	timers.Push(2*time.Second, "ping")
	timers.Update(retry, time.Second)
	timers.Remove(timeout)
	for after, name := range timers.Drain() {
		fmt.Println(after, name)
	}
	fmt.Println(timers.Remove(retry))
	// Output:
	// 1s retry
	// 2s ping
	// false
}
