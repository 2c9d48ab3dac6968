package memory

import (
	"math"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestTheTightestLimitCounts(t *testing.T) {
	const mib = 1 << 20
	for want, files := range map[int64]map[string]string{
		900 * mib:          {"proc/self/limits": "Max address space   unlimited   unlimited   bytes\n"},
		400*mib - reserved: {"proc/self/limits": "Max stack size  8  8\nMax address space   524288000   unlimited   bytes\n"},
		7 * mib:            {"proc/self/limits": "Max data size   7340032   unlimited   bytes\n"},
		290 * mib:          {"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n", "sys/fs/cgroup/a/memory.max": "314572800\n"},
		190 * mib:          {"sys/fs/cgroup/memory/memory.limit_in_bytes": "209715200\n"},
		90 * mib: {
			"proc/self/cgroup":                               "5:cpu,cpuacct:/c\n4:hugetlb,memory:/a/b\n0::/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":     "9223372036854771712\n",
			"sys/fs/cgroup/memory/a/memory.limit_in_bytes":   "104857600\n",
			"sys/fs/cgroup/memory/a/b/memory.limit_in_bytes": "209715200\n",
			"sys/fs/cgroup/memory/c/memory.limit_in_bytes":   "1\n",
		},
		40 * mib:            {"proc/self/cgroup": "10:memory:/a:b\n", "sys/fs/cgroup/memory/a:b/memory.limit_in_bytes": "52428800\n"},
		30 * mib:            {"proc/self/cgroup": "10:cpu:/\n0::/a\n1:name=systemd:/b\n", "sys/fs/cgroup/a/memory.max": "41943040\n"},
		(100 + 1000) * 1024: {"proc/meminfo": "MemAvailable: 100 kB\nSwapFree: 1000 kB\n"},
	} {
		root := fstest.MapFS{
			"proc/self/status": {Data: []byte("VmSize:\t102400 kB\nRssAnon:\t10240 kB\n")},
			"proc/meminfo":     {Data: []byte("MemAvailable: 921600 kB\n")},
		}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, want, available(root, idle{}), files)
		assert.Equal(t, want+7, available(root, idle{resident: 7}), files)
	}
	assert.Greater(t, available(fstest.MapFS{}, idle{}), int64(math.MaxInt32))
}

func TestCheck(t *testing.T) {
	assert.NoError(t, Check(2*small))
	assert.ErrorContains(t, Check(math.MaxInt64), "not enough memory")
}
