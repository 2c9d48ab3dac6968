// Package copies copies each queue, for go vet to report.
package copies

import "github.com/kprio/kprio/pq"

func byValue(pq.Queue[int, int], pq.Indexed[int, int], pq.Shared[int, int]) {}
