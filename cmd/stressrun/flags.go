package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/kprio/kprio/internal/cli"
	"github.com/kprio/kprio/stress"
)

// manyPlaces is the core count of the paper's machine.
const manyPlaces = 80

// commonFlags is those that stressrun and stressrun soak share.
type commonFlags struct {
	queues, workloads, places, ks []string
	seed                          uint64
	json                          bool
	failures                      string
}

func (f *commonFlags) declare(cmd *cobra.Command, queues []stress.Queue, places []int, workload string) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&f.queues, "queue", []string{"all"}, "`names` from "+cli.Choices(queues, queueName))
	flags.StringSliceVar(&f.places, "places", words(places), "`numbers` of places, each a goroutine")
	flags.StringSliceVar(&f.ks, "k", []string{"512"}, "`values` of k")
	flags.StringSliceVar(&f.workloads, "workload", []string{workload}, wrap("`names` from "+cli.Choices(stress.Workloads(), workloadName), 55, ""))
	flags.Uint64Var(&f.seed, "seed", 0, "seed of the keys and the schedules (default random)")
	flags.BoolVar(&f.json, "json", false, "print one JSON object instead of the table")
	flags.StringVar(&f.failures, "failures", "stressrun-failures", "`folder` for the history of a violation")
}

func (f *commonFlags) chooseSeed(cmd *cobra.Command) {
	if !cmd.Flags().Changed("seed") {
		f.seed = uint64(rand.Uint32())
	}
}

// combinations is what the lists among the flags name.
type combinations struct {
	queues     []stress.Queue
	workloads  []stress.Workload
	places, ks []int
}

func (f *commonFlags) parse(queues []stress.Queue) (c combinations, _ error) {
	var errs [4]error
	c.queues, errs[0] = cli.Pick("queue", f.queues, queues, queueName)
	c.workloads, errs[1] = cli.Pick("workload", f.workloads, stress.Workloads(), workloadName)
	c.places, errs[2] = numbers("places", f.places)
	c.ks, errs[3] = numbers("k", f.ks)
	return c, cmp.Or(errs[:]...)
}

func queueName(q stress.Queue) string       { return q.Name }
func workloadName(w stress.Workload) string { return string(w) }

func words(numbers []int) (words []string) {
	for _, n := range numbers {
		words = append(words, strconv.Itoa(n))
	}
	return words
}

// numbers parses a flag's words, and keeps each value once, in their order.
func numbers(flag string, words []string) (values []int, _ error) {
	if len(words) == 0 {
		words = []string{""}
	}
	for _, word := range words {
		value, err := strconv.Atoi(strings.TrimSpace(word))
		if err != nil {
			return nil, fmt.Errorf("--%s takes whole numbers with commas between them, and cannot use %.40q", flag, word)
		}
		if !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values, nil
}

func settingFlags(places int, k *int) string {
	if k == nil {
		return fmt.Sprintf(" --places %d", places)
	}
	return fmt.Sprintf(" --places %d --k %d", places, *k)
}
