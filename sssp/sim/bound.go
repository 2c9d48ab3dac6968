package sim

import "math"

// Bound evaluates the paper's useless-work theorem for random graphs of Nodes
// nodes, in which each edge exists with probability P and weighs a uniform
// number in (0, 1].
//
// Each method bounds from above the expected number of nodes that one phase
// relaxes before they are settled. Its argument active holds the tentative
// distances of the active nodes in ascending order, from the smallest up to at
// least the last one that the phase relaxes.
type Bound struct {
	Nodes int
	P     float64
}

// Full is the theorem itself, for a phase that relaxes all of active.
func (b Bound) Full(active []float64) float64 {
	return b.Relaxed(active, firstRanks(len(active)))
}

// Simplified is the weaker form of [Bound.Full] that takes h*, the widest gap
// between two relaxed nodes, for every gap.
func (b Bound) Simplified(active []float64) float64 {
	return b.RelaxedSimplified(active, firstRanks(len(active)))
}

// Relaxed is the rho-relaxed form, for a phase that relaxes active[j] for each
// j in ranks. A node that the phase passed over can still shorten the others.
func (b Bound) Relaxed(active []float64, ranks []int) float64 {
	useless := 0.0
	for _, j := range ranks {
		logSettled := 0.0
		for i := 0; i < j && logSettled > logNever; i++ {
			logSettled += b.logNoPath(active[j] - active[i])
		}
		useless -= math.Expm1(logSettled)
	}
	return useless
}

// RelaxedSimplified is the weaker form of [Bound.Relaxed] that takes h* for
// every gap. It measures h* from active[0], which a phase always relaxes.
func (b Bound) RelaxedSimplified(active []float64, ranks []int) float64 {
	widest := 0.0
	for _, j := range ranks {
		widest = max(widest, active[j]-active[0])
	}
	logNoPath := b.logNoPath(widest)
	useless := 0.0
	for _, j := range ranks {
		useless -= math.Expm1(float64(j) * logNoPath)
	}
	return useless
}

// logNever is the logarithm of a probability so small that one minus it rounds to one.
const logNever = -40

// logNoPath bounds from below the logarithm of the probability that no path
// lighter than h joins two given nodes. It is the sum, over path lengths L, of
//
//	(n-2)!/(n-1-L)! * log(1 - (p h)^L / L!)
//
// or logNever if that is larger. The number of paths overflows and the chance
// of each underflows, so the loop carries their product, which stays moderate.
func (b Bound) logNoPath(h float64) float64 {
	ph := b.P * h
	chance, expected := ph, ph // of one path of this length, and of all of them
	sum := 0.0
	for length := 1; length < b.Nodes; length++ {
		if chance >= 1 {
			return logNever
		}
		if chance > 1e-8 {
			sum += expected * math.Log1p(-chance) / chance
		} else {
			sum -= expected * (1 + chance/2)
		}
		if sum <= logNever {
			return logNever
		}
		step := ph / float64(length+1)
		chance *= step
		expected *= step * float64(b.Nodes-1-length)
		// The terms rise, then fall ever faster: after a negligible one, all are.
		if expected <= -sum*0x1p-60 {
			break
		}
	}
	return sum
}

func firstRanks(n int) []int {
	ranks := make([]int, n)
	for i := range ranks {
		ranks[i] = i
	}
	return ranks
}
