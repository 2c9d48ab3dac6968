package numeral

import (
	"math"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

var (
	leadingDigits = regexp.MustCompile(`^[0-9]*`)
	plainReal     = regexp.MustCompile(`^(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?$`)
)

// FuzzAgainstStrconv checks the shortcuts against the standard library, bit for bit.
func FuzzAgainstStrconv(f *testing.F) {
	for _, s := range []string{
		"", "0", "1234567 ", "12345678", "123456789x", "1234:678/", "12\xff\xff45678", "18446744073709551615",
		"18446744073709551616", "000000000000000000000001", "0.1", ".213473308767", "5.", "99999999.9999999",
		"9007199254740993.0", "0.30000000000000004", "1e22", "1.5E-7", "1e999", "e5", "1.00000000000000000000001",
		"99999999999999999999999.5",
	} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		digits := leadingDigits.FindString(s)
		whole, wholeErr := strconv.ParseUint(digits, 10, 64)
		if v, n := Digits([]byte(s)); wholeErr == nil {
			require.Equal(t, whole, v)
			require.Len(t, digits, n)
		} else {
			require.Zero(t, n)
		}

		p, err := NewParser(".")
		require.NoError(t, err)
		got, err := p.Parse([]byte(s), 1)
		want, realErr := strconv.ParseFloat(s, 64)
		switch {
		case !plainReal.MatchString(s):
		case s == digits && wholeErr == nil:
			require.Equal(t, Value{Bits: whole}, got)
		case s == digits || realErr != nil:
			require.Error(t, err)
		case got.IsReal:
			require.Equal(t, want, math.Float64frombits(got.Bits))
		default:
			require.NoError(t, err)
			require.Equal(t, want, float64(got.Bits))
		}
	})
}
