package problems

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// A Salesman has the distances between up to 32 cities.
type Salesman struct {
	cities   int
	distance [32][32]float64
}

// A Trip has begun at city 0.
type Trip struct {
	length float64
	left   uint32 // a bit for each city to come
	at     uint8
	Mark   uint16 // for the caller; children inherit it
}

// NewSalesman places cities at random in a square.
func NewSalesman(cities int, seed uint64) *Salesman {
	s, random := &Salesman{cities: cities}, rand.New(rand.NewPCG(seed, 0))
	var x, y [32]float64
	for i := range cities {
		x[i], y[i] = 1000*random.Float64(), 1000*random.Float64()
		for j := range i {
			s.distance[i][j] = math.Hypot(x[i]-x[j], y[i]-y[j])
			s.distance[j][i] = s.distance[i][j]
		}
	}
	return s
}

// Root returns the trip that has yet to leave city 0.
func (s *Salesman) Root() Trip { return Trip{left: 1<<s.cities - 2} }

// spanningTree returns the length of a least tree over some cities and city 0, by Prim's algorithm.
func (s *Salesman) spanningTree(cities uint32) (length float64) {
	reach := s.distance[0]
	for last := 0; cities != 0; cities &^= 1 << last {
		from, nearest := &s.distance[last], math.Inf(1)
		for rest := cities; rest != 0; rest &= rest - 1 {
			c := bits.TrailingZeros32(rest) % 32
			if reach[c] = min(reach[c], from[c]); reach[c] < nearest {
				last, nearest = c, reach[c]
			}
		}
		length += nearest
	}
	return length
}

// Expand has a child for each city that can come next. What is left of a tour from there is a spanning tree.
func (s *Salesman) Expand(t Trip, branch, solution func(float64, Trip)) {
	if t.left == 0 {
		solution(t.length+s.distance[t.at][0], t)
		return
	}
	rest := s.spanningTree(t.left)
	for left := t.left; left != 0; left &= left - 1 {
		c := bits.TrailingZeros32(left)
		next := Trip{t.length + s.distance[t.at][c], t.left &^ (1 << c), uint8(c), t.Mark}
		branch(next.length+rest, next)
	}
}
