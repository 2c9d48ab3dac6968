package problems

import "math/rand/v2"

// A Board is a state of the fifteen puzzle. It is solved when tile i is on square i, the blank being tile 0.
type Board struct {
	tiles    uint64 // four bits for each square
	blank    uint8
	distance uint8 // the sum of the tiles' Manhattan distances from their own squares
}

// manhattan is the distance of each tile, but the blank, from each square. neighbours is the squares beside each.
var manhattan, neighbours = func() (manhattan [16][16]uint8, neighbours [16][]uint8) {
	for a := range 16 {
		for b := range 16 {
			d := max(a/4-b/4, b/4-a/4) + max(a%4-b%4, b%4-a%4)
			if a > 0 {
				manhattan[a][b] = uint8(d)
			}
			if d == 1 {
				neighbours[a] = append(neighbours[a], uint8(b))
			}
		}
	}
	return manhattan, neighbours
}()

// NewBoard returns the board with these tiles, row by row.
func NewBoard(tiles [16]uint8) (b Board) {
	for square, tile := range tiles {
		b.tiles |= uint64(tile) << (4 * square)
		b.distance += manhattan[tile][square]
		if tile == 0 {
			b.blank = uint8(square)
		}
	}
	return b
}

// Scramble returns the board that so many random moves make of the solved one.
func Scramble(moves int, seed uint64) Board {
	random, b := rand.New(rand.NewPCG(seed, 0)), Board{tiles: 0xfedcba9876543210}
	for range moves {
		beside := neighbours[b.blank]
		b = b.slide(beside[random.IntN(len(beside))])
	}
	return b
}

// Solved reports whether every tile is on its own square.
func (b Board) Solved() bool { return b.distance == 0 }

// Estimate is the Manhattan distance, which is never more than the moves needed.
func (b Board) Estimate() int { return int(b.distance) }

// Moves calls to for each board that one move leads to.
func (b Board) Moves(to func(next Board, cost int)) {
	for _, square := range neighbours[b.blank%16] {
		to(b.slide(square), 1)
	}
}

// slide moves the tile on a square to the blank.
func (b Board) slide(square uint8) Board {
	from, to := square%16, b.blank%16
	tile := b.tiles >> (4 * from) % 16
	return Board{b.tiles ^ tile<<(4*from) ^ tile<<(4*to), from, b.distance - manhattan[tile][from] + manhattan[tile][to]}
}
