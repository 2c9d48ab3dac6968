// Package memory tells whether a large allocation can succeed, since Go cannot recover from one that fails.
//
// It knows the limits that Linux reports: on the address space and the data, on the control group, and of the
// machine. Elsewhere it knows only the size of a pointer. Each is an upper bound, so what it refuses
// would not have fitted, and what it allows may still lose to another process.
package memory

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"runtime/metrics"
	"slices"
	"strconv"
	"strings"
)

const (
	small     = 16 << 20  // not worth reading the limits for
	reserved  = 128 << 20 // the runtime takes address space in large, aligned pieces
	unlimited = math.MaxInt64 / 4
)

// Check returns an error if the process cannot allocate that many more bytes.
func Check(bytes int64) error {
	if bytes < small || bytes <= Left() {
		return nil
	}
	runtime.GC()
	if left := Left(); bytes > left {
		return fmt.Errorf("not enough memory: the graph needs at least %d MiB more, and %d MiB are left", bytes>>20, max(left, 0)>>20)
	}
	return nil
}

// CheckGrowth is for work that cannot know how much it will need, and calls it every few MiB. It
// returns an error unless the heap can still grow by half.
func CheckGrowth() error {
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	for _, collect := range []bool{false, true} {
		if collect {
			runtime.GC()
		}
		if metrics.Read(heap); int64(heap[0].Value.Uint64()/2)+2*small <= Left() {
			return nil
		}
	}
	return fmt.Errorf("%d MiB are in use, and only %d MiB are left", heap[0].Value.Uint64()>>20, max(Left(), 0)>>20)
}

// Left returns how many more bytes the process can allocate, which may be negative.
func Left() int64 { return available(os.DirFS("/"), idleHeap()) }

// idle is what the runtime holds and can use again.
type idle struct{ resident, released int64 }

func idleHeap() idle {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return idle{int64(samples[0].Value.Uint64()), int64(samples[1].Value.Uint64())}
}

func available(root fs.FS, heap idle) int64 {
	// number returns the one after label in a file.
	number := func(file, label string, unit, otherwise int64) int64 {
		text, _ := fs.ReadFile(root, file) // an absent file sets no limit
		_, rest, _ := strings.Cut(string(text), label)
		for word := range strings.FieldsSeq(rest) {
			if n, err := strconv.ParseInt(word, 10, 64); err == nil {
				return min(n, unlimited/unit) * unit
			}
			break
		}
		return otherwise
	}
	const status, machine = "proc/self/status", "proc/meminfo"
	addresses := min(number("proc/self/limits", "Max address space", 1, unlimited), min(math.MaxUint, unlimited))
	addresses += heap.released - number(status, "VmSize:", 1024, 0) - reserved
	addresses = min(addresses, number("proc/self/limits", "Max data size", 1, unlimited)+heap.released-number(status, "VmData:", 1024, 0))

	group := int64(unlimited)
	for _, file := range limitFiles(root) {
		group = min(group, number(file, "", 1, unlimited))
	}
	resident := min(group-number(status, "RssAnon:", 1024, 0), number(machine, "MemAvailable:", 1024, unlimited))
	return heap.resident + min(addresses, resident+number(machine, "SwapFree:", 1024, 0))
}

// limitFiles returns the files that may hold a limit of the process's control group, or of one above it,
// in either version of control groups. A container may see its own group as the root.
func limitFiles(root fs.FS) (files []string) {
	var v1, v2 string
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":") // ID:CONTROLLERS:PATH
		if controllers, own, _ := strings.Cut(rest, ":"); controllers == "" {
			v2 = own
		} else if slices.Contains(strings.Split(controllers, ","), "memory") {
			v1 = own
		}
	}
	for _, g := range []struct{ mount, own, file string }{
		{"sys/fs/cgroup/memory", v1, "memory.limit_in_bytes"}, {"sys/fs/cgroup", v2, "memory.max"},
	} {
		for dir := path.Clean("/" + g.own); ; dir = path.Dir(dir) {
			if files = append(files, path.Join(g.mount, dir, g.file)); dir == "/" {
				break
			}
		}
	}
	return files
}
