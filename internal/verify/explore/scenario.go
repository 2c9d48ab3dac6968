//go:build kprio_explore

package explore

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/spec"
)

// OpKind is what an entry of a script does.
type OpKind int

// The entries of a script.
const (
	Push  OpKind = iota // with the queue's k
	PushK               // with its own
	Pop
	Drain // pop until a pop returns nothing
	Batch // PushBatch or PopBatch
)

// Op is an entry of a script.
type Op struct {
	Kind OpKind
	Key  int64
	K    int  // for PushK
	Dead bool // the queue is to drop the item, through DropDead
	Ops  []Op // for Batch: all Push, or all Pop
}

// Solo is an operation that a place makes while no other runs.
type Solo struct {
	Place int
	Op
}

// Queue is a queue under test. A value is the item's ID.
type Queue = queues.Queue[int64, int64]

// Scenario is a queue and what its places do. Items are numbered from 1 in the
// order in which they are pushed.
type Scenario struct {
	Queue string // a name that package queues knows
	K     int
	// Setup runs first. Then the Scripts, one for each place, run together. Then
	// every place drains the queue alone, starting with Drainer.
	Setup   []Solo
	Scripts [][]Op
	Drainer int
	// NoDrain leaves out the drain, and so the check that nothing is lost.
	NoDrain bool
	// Tuned and Late are those of [Machine].
	Tuned, Late bool
	// Compared orders the keys through NewFunc, with a comparison that never returns -1 or 1.
	Compared bool
	// New, unless nil, makes the queue, such as one with keys of another type inside.
	New func(name string, places, k int) (*Queue, error)
	// Build, unless nil, makes a queue and its guarantee instead of Queue and K.
	Build func(places int) (*Queue, spec.Model)
}

// String returns the text that [Parse] reads.
func (s Scenario) String() string {
	words := []string{s.Queue, fmt.Sprint("k=", s.K)}
	if s.Drainer != 0 {
		words = append(words, fmt.Sprint("drainer=", s.Drainer))
	}
	for _, flag := range s.flags() {
		if *flag.set {
			words = append(words, flag.word)
		}
	}
	for _, solo := range s.Setup {
		words = append(words, fmt.Sprintf("%d:%v", solo.Place, solo.Op))
	}
	for _, script := range s.Scripts {
		words = append(words, "|")
		for _, op := range script {
			words = append(words, op.String())
		}
	}
	return strings.Join(words, " ")
}

type scenarioFlag struct {
	word string
	set  *bool
}

func (s *Scenario) flags() []scenarioFlag {
	return []scenarioFlag{{"nodrain", &s.NoDrain}, {"tuned", &s.Tuned}, {"late", &s.Late}, {"compared", &s.Compared}}
}

func (op Op) String() string {
	switch op.Kind {
	case Pop:
		return "-"
	case Drain:
		return "*"
	case Batch:
		var words []string
		for _, member := range op.Ops {
			words = append(words, member.String())
		}
		return "[" + strings.Join(words, ",") + "]"
	}
	text := fmt.Sprint("+", op.Key)
	if op.Kind == PushK {
		text += fmt.Sprint("/", op.K)
	}
	if op.Dead {
		text += "!"
	}
	return text
}

// Parse reads a scenario: the queue, its options and the setup, and then each
// place's script after a bar.
//
//	centralk k=2 drainer=1 late 0:+7 1:- | +5 +3/0 - | +4! *
//
// +5 pushes key 5, +3/0 pushes key 3 with k = 0, and +4! pushes a dead item.
// - pops and * drains. 0:+7 is a push by place 0 during the setup. [+1,+2!]
// is a PushBatch, and [-,-,-] a PopBatch with room for three.
func Parse(text string) (Scenario, error) {
	var s Scenario
	for i, word := range strings.Fields(text) {
		var err error
		switch last := len(s.Scripts) - 1; {
		case i == 0:
			s.Queue = word
		case word == "|":
			s.Scripts = append(s.Scripts, nil)
		case last < 0:
			err = s.parseOption(word)
		default:
			var op Op
			op, err = parseOp(word)
			s.Scripts[last] = append(s.Scripts[last], op)
		}
		if err != nil {
			return s, fmt.Errorf("word %d of the scenario, %q: %w", i+1, word, err)
		}
	}
	return s, s.validate()
}

func (s *Scenario) parseOption(word string) (err error) {
	for _, flag := range s.flags() {
		if word == flag.word {
			*flag.set = true
			return nil
		}
	}
	if k, ok := strings.CutPrefix(word, "k="); ok {
		s.K, err = strconv.Atoi(k)
		return err
	}
	if drainer, ok := strings.CutPrefix(word, "drainer="); ok {
		s.Drainer, err = strconv.Atoi(drainer)
		return err
	}
	var solo Solo
	place, op, _ := strings.Cut(word, ":")
	if solo.Place, err = strconv.Atoi(place); err != nil {
		return fmt.Errorf("want an option or PLACE:OPERATION")
	}
	solo.Op, err = parseOp(op)
	s.Setup = append(s.Setup, solo)
	return err
}

var pushPattern = regexp.MustCompile(`^\+(-?\d+)(?:/(\d+))?(!?)$`)

func parseOp(word string) (op Op, err error) {
	switch word {
	case "-":
		return Op{Kind: Pop}, nil
	case "*":
		return Op{Kind: Drain}, nil
	}
	if strings.HasPrefix(word, "[") && strings.HasSuffix(word, "]") {
		return parseBatch(word[1 : len(word)-1])
	}
	parts := pushPattern.FindStringSubmatch(word)
	if parts == nil {
		return op, fmt.Errorf("want -, *, +KEY[/K][!], or a batch in brackets")
	}
	op.Dead = parts[3] != ""
	if op.Key, err = strconv.ParseInt(parts[1], 10, 64); err == nil && parts[2] != "" {
		op.Kind = PushK
		op.K, err = strconv.Atoi(parts[2])
	}
	return op, err
}

func (s *Scenario) validate() error {
	outside := func(place int) bool { return place < 0 || place >= len(s.Scripts) }
	if outside(s.Drainer) || slices.ContainsFunc(s.Setup, func(solo Solo) bool { return outside(solo.Place) }) {
		return fmt.Errorf("the drainer or the setup needs a place beyond the %d that have a script", len(s.Scripts))
	}
	return nil
}

func (s *Scenario) hasDead() bool {
	return slices.ContainsFunc(s.Setup, func(solo Solo) bool { return solo.hasDead() }) ||
		slices.ContainsFunc(s.Scripts, func(script []Op) bool { return slices.ContainsFunc(script, Op.hasDead) })
}

func (op Op) hasDead() bool { return op.Dead || slices.ContainsFunc(op.Ops, Op.hasDead) }

// NewQueue returns the queue that the scenario names, whatever its Build.
func (s *Scenario) NewQueue() (*Queue, error) {
	switch places := len(s.Scripts); {
	case s.New != nil:
		return s.New(s.Queue, places, s.K)
	case s.Compared:
		return queues.NewFunc[int64, int64](s.Queue, places, s.K, func(a, b int64) int { return 2 * int(a-b) })
	default:
		return queues.New[int64, int64](s.Queue, places, s.K)
	}
}

// build returns the scenario's queue and the guarantee that it is held to.
func (s *Scenario) build() (*Queue, spec.Model, error) {
	places := len(s.Scripts)
	if s.Build != nil {
		q, model := s.Build(places)
		return q, model, nil
	}
	q, err := s.NewQueue()
	switch {
	case err != nil:
		return nil, spec.Model{}, err
	case places == 1:
		return q, spec.Model{Guarantee: spec.Structural}, nil // strict
	case s.Queue == queues.CentralK:
		return q, spec.Model{Guarantee: spec.Central}, nil
	case s.Queue == queues.HybridK:
		return q, spec.Model{Guarantee: spec.Hybrid}, nil
	case q.Rho < 0:
		return q, spec.Model{Guarantee: spec.Bag}, nil
	}
	return q, spec.Model{Guarantee: spec.Structural, Rho: q.Rho}, nil
}
