package bench

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"
)

// inTurns times some ways to do one job of so many units, and returns how many times as fast as each of the
// others the first is. An iteration runs each way once, and the result is the median of the iterations' ratios,
// so use -benchtime 9x or more. All must return the same checksum. With -cpu 1 the times include garbage collection.
func inTurns(b *testing.B, units int, ways ...func() uint64) (ratios []float64) {
	results := make([][]float64, len(ways)) // times for the first way, and ratios for the others
	for b.Loop() {
		times, sums := make([]float64, len(ways)), make([]uint64, len(ways))
		for i, way := range ways {
			runtime.GC()
			start := time.Now()
			sums[i] = way()
			times[i] = float64(time.Since(start))
		}
		if slices.Min(sums) != slices.Max(sums) {
			b.Fatalf("the checksums differ: %d", sums)
		}
		results[0] = append(results[0], times[0]/float64(units))
		for i := 1; i < len(ways); i++ {
			results[i] = append(results[i], times[i]/times[0])
		}
	}
	for _, all := range results {
		slices.Sort(all)
		ratios = append(ratios, all[len(all)/2])
	}
	b.ReportMetric(ratios[0], "ns/op")
	return ratios[1:]
}

// noise is a fixed sequence of 40-bit numbers.
var noise = sync.OnceValue(func() []uint64 {
	random, all := rand.New(rand.NewPCG(3, 4)), make([]uint64, 1<<21)
	for i := range all {
		all[i] = random.Uint64N(1 << 40)
	}
	return all
})

// A shape is one use of a heap. It returns pq's speed over the hand-written heap's and container/heap's.
type shape struct {
	name string
	time func(*testing.B) []float64
}

// newShape makes a shape of a job, which prepare returns. The job gets a way to make empty heaps.
func newShape[K, V any](name string, c contenders[K, V], units int, prepare func() func(func() minHeap[K, V]) uint64) shape {
	return shape{name, func(b *testing.B) []float64 {
		job := prepare()
		return inTurns(b, units, func() uint64 { return job(c[0]) }, func() uint64 { return job(c[1]) }, func() uint64 { return job(c[2]) })
	}}
}

// drainShape makes many heaps, fills each with n items, and empties it.
func drainShape[K any](keys string, c contenders[K, int], n int, keyOf func(uint64) K) shape {
	units := max(n, 50_000/n*n)
	return newShape(fmt.Sprintf("drain/%s/%d", keys, n), c, units, func() func(func() minHeap[K, int]) uint64 {
		return func(newHeap func() minHeap[K, int]) (sum uint64) {
			for rest := noise()[:units]; len(rest) > 0; rest = rest[n:] {
				h := newHeap()
				for _, r := range rest[:n] {
					h.Push(keyOf(r), int(r))
				}
				for _, value, ok := h.Pop(); ok; _, value, ok = h.Pop() {
					sum = 31*sum + uint64(value)
				}
			}
			return sum
		}
	})
}

// topShape finds the k greatest of each n keys.
func topShape(k, n int) shape {
	const units = 1_000_000
	return newShape(fmt.Sprintf("top/%d/of-%d", k, n), ofOrdered[uint64, int](), units, func() func(func() minHeap[uint64, int]) uint64 {
		return func(newHeap func() minHeap[uint64, int]) (sum uint64) {
			for rest := noise()[:units]; len(rest) > 0; rest = rest[n:] {
				h := newHeap()
				for i, key := range rest[:k] {
					h.Push(key, i)
				}
				for i, key := range rest[k:n] {
					if least, _, _ := h.Peek(); least < key {
						h.Replace(key, i)
					}
				}
				for key, _, ok := h.Pop(); ok; key, _, ok = h.Pop() {
					sum = 31*sum + key
				}
			}
			return sum
		}
	})
}

// mergeShape merges sorted runs, among which the keys have been dealt at random.
func mergeShape[K any](keys string, c contenders[K, int], ways int, keyOf func(uint64) K) shape {
	const units = 50_000
	return newShape(fmt.Sprintf("merge/%s/%d", keys, ways), c, units, func() func(func() minHeap[K, int]) uint64 {
		runs := make([][]K, ways)
		for i, r := range noise()[:units] {
			runs[r%uint64(ways)] = append(runs[r%uint64(ways)], keyOf(uint64(i)))
		}
		return func(newHeap func() minHeap[K, int]) (sum uint64) {
			h, read := newHeap(), make([]int, ways)
			for i, run := range runs {
				h.Push(run[0], i)
			}
			for _, i, ok := h.Peek(); ok; _, i, ok = h.Peek() {
				sum = 31*sum + uint64(i)
				if read[i]++; read[i] < len(runs[i]) {
					h.Replace(runs[i][read[i]], i)
				} else {
					h.Pop()
				}
			}
			return sum
		}
	})
}

// holdShape keeps n items. It peeks so many times, pops the first, and pushes it back with a later key.
func holdShape[K, V any](items string, c contenders[K, V], n, peeks int, later func(K, uint64) K, value V) shape {
	units := max(20*n, 50_000)
	return newShape(fmt.Sprintf("hold/%s/%d", items, n), c, units, func() func(func() minHeap[K, V]) uint64 {
		return func(newHeap func() minHeap[K, V]) (found uint64) {
			var start K
			h := newHeap()
			for _, r := range noise()[:n] {
				h.Push(later(start, r), value)
			}
			for _, r := range noise()[n:][:units] {
				for range peeks {
					h.Peek()
				}
				if key, value, ok := h.Pop(); ok {
					h.Push(later(key, r), value)
					found++
				}
			}
			return found
		}
	})
}

func sameNumber(r uint64) uint64                { return r }
func laterNumber(key, r uint64) uint64          { return key + r }
func laterTime(t time.Time, r uint64) time.Time { return t.Add(time.Duration(r)) }
func stringKey(r uint64) string                 { return fmt.Sprintf("user/%012d", r) }

// BenchmarkHeapShapes times pq.Queue on 42 uses that real heaps have. An op is one item.
func BenchmarkHeapShapes(b *testing.B) {
	numbers, times := ofOrdered[uint64, int](), ofFunc[time.Time, int](time.Time.Compare)
	var shapes []shape
	for _, n := range []int{8, 64, 1000, 10_000, 100_000, 1_000_000} {
		shapes = append(shapes, drainShape("uint64", numbers, n, sameNumber))
	}
	for _, n := range []int{8, 64, 1000} {
		shapes = append(shapes, drainShape("time", times, n, func(r uint64) time.Time { return time.Unix(0, int64(r)) }))
	}
	for _, k := range []int{10, 100, 1000} {
		shapes = append(shapes, topShape(k, 10*k), topShape(k, 1_000_000))
	}
	for _, ways := range []int{4, 16, 256} {
		shapes = append(shapes,
			mergeShape("uint64", numbers, ways, sameNumber),
			mergeShape("string", ofOrdered[string, int](), ways, stringKey),
			mergeShape("bytes", ofFunc[[]byte, int](bytes.Compare), ways, func(r uint64) []byte { return []byte(stringKey(r)) }))
	}
	for _, n := range []int{16, 100, 10_000} {
		shapes = append(shapes,
			holdShape("uint64", numbers, n, 0, laterNumber, 0),
			holdShape("time", times, n, 0, laterTime, 0),
			holdShape("64-bytes", ofOrdered[uint64, [8]int](), n, 0, laterNumber, [8]int{}),
			holdShape("256-bytes", ofOrdered[uint64, [32]int](), n, 0, laterNumber, [32]int{}),
			holdShape("pointer", ofOrdered[uint64, *int](), n, 0, laterNumber, new(int)),
			holdShape("10-peeks", numbers, n, 10, laterNumber, 0))
	}
	timeShapes(b, shapes)
}

// BenchmarkOtherKeys times hold on the keys that BenchmarkHeapShapes lacks, at the sizes where pq.Queue changes its layout.
func BenchmarkOtherKeys(b *testing.B) {
	var shapes []shape
	for _, n := range []int{32, 256, 300, 2000} {
		times := ofFunc[time.Time, int](time.Time.Compare)
		shapes = append(shapes,
			holdShape("float64", ofOrdered[float64, int](), n, 0, func(key float64, r uint64) float64 { return key + float64(r)/7 }, 0),
			holdShape("int32", ofOrdered[int32, int32](), n, 0, func(key int32, r uint64) int32 { return key + int32(r>>26) }, 0),
			holdShape("8-classes", ofOrdered[uint64, int](), n, 0, func(_, r uint64) uint64 { return r % 8 }, 0),
			holdShape("rising", ofOrdered[uint64, int](), n, 0, func(key, _ uint64) uint64 { return key + uint64(n) }, 0),
			holdShape("time", times, n, 0, laterTime, 0),
			holdShape("equal-times", times, n, 0, func(t time.Time, _ uint64) time.Time { return t }, 0))
	}
	timeShapes(b, shapes)
}

// timeShapes reports pq's speed over each baseline. Under -v it also logs the geometric means.
func timeShapes(b *testing.B, shapes []shape) {
	var timed, logsOverHand, logsOverStandard float64
	for _, s := range shapes {
		b.Run(s.name, func(b *testing.B) {
			ratios := s.time(b)
			b.ReportMetric(ratios[0], "x-hand-written")
			b.ReportMetric(ratios[1], "x-container/heap")
			timed, logsOverHand, logsOverStandard = timed+1, logsOverHand+math.Log(ratios[0]), logsOverStandard+math.Log(ratios[1])
		})
	}
	b.Logf("geometric means: %.2f times the hand-written heap, %.2f times container/heap", math.Exp(logsOverHand/timed), math.Exp(logsOverStandard/timed))
}
