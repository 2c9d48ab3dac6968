// Package numeral reads node ids and weights, and works out a file's decimal mark.
package numeral

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// A Value is a weight: an exact integer, or the bits of a float64.
type Value struct {
	Bits   uint64
	IsReal bool
}

// Real returns the Value of x, which is finite and not negative.
func Real(x float64) Value { return Value{math.Float64bits(math.Abs(x)), true} }

// narrowest makes an integer of 12.0, so that spelling does not change how a graph is stored.
func narrowest(x float64) Value {
	if x < 1<<53 && float64(int64(x)) == x {
		return Value{Bits: uint64(int64(x))}
	}
	return Real(x)
}

// Digits reads the digits that b starts with. n is 0 if there are none, or if they do not fit 64 bits.
func Digits(b []byte) (v uint64, n int) {
	if len(b) >= 8 {
		// Eight bytes at once, since a loop's branch would miss on every change of length.
		const each = 0x0101010101010101
		x := binary.LittleEndian.Uint64(b) ^ '0'*each
		n = bits.TrailingZeros64((x+0x76*each|x)&(0x80*each)) / 8
		x <<= 64 - 8*uint(n)
		x = x * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
		x = x * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
		v = x * (10000<<32 + 1) >> 32
		if n < 8 {
			return v, n
		}
	}
	for ; n < len(b) && b[n]-'0' <= 9; n++ {
		d := uint64(b[n] - '0')
		if n >= 19 && v > (math.MaxUint64-d)/10 {
			return 0, 0
		}
		v = v*10 + d
	}
	return v, n
}

// Whole reads b if it is all digits and fits 64 bits.
func Whole(b []byte) (v uint64, ok bool) {
	v, n := Digits(b)
	return v, n > 0 && n == len(b)
}

var powersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Scan reads the weight that b starts with, if that is plain and tells nothing new about the decimal
// mark. Otherwise n is 0, and Parse must read it. The caller checks that the field ends after n bytes.
func (p *Parser) Scan(b []byte) (w Value, n int) {
	whole, at := Digits(b)
	if at == len(b) || b[at] != '.' && b[at]|0x20 != 'e' && (b[at] != ',' || !p.Semicolons) {
		return Value{Bits: whole}, at
	}
	n = at
	var fraction uint64
	var places int
	if b[at]|0x20 != 'e' {
		fraction, places = Digits(b[at+1:])
		n += 1 + places
		m := p.mark(b[at])
		if places == 0 || m.role != decimal && (m.role == grouping || m.doubtLine == 0 || !doubtful(b[:n], at)) {
			return Value{}, 0
		}
	}
	if n < len(b) && b[n]|0x20 == 'e' {
		for n++; n < len(b) && (b[n]-'0' <= 9 || b[n] == '-' || b[n] == '+'); {
			n++
		}
	} else if at+places < len(powersOfTen) {
		// Both operands are exact, so the quotient is correctly rounded.
		scale := powersOfTen[places]
		return narrowest(float64(int64(whole*scale+fraction)) / float64(int64(scale))), n
	}
	x, err := strconv.ParseFloat(string(b[:n]), 64)
	if err != nil {
		return Value{}, 0
	}
	return narrowest(x), n
}
