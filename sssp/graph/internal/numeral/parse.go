package numeral

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// These are in the errors for a weight below zero and for an infinite one.
var (
	ErrNegative = errors.New("negative")
	ErrInfinite = errors.New("infinite")
)

type role uint8

const (
	unknown role = iota
	decimal
	grouping
)

// A mark is what a file has shown of the point or the comma.
type mark struct {
	role      role
	doubt     string // the first weight such as 1,234 that came while the role was unknown; it was read as a fraction
	doubtLine int64
}

// A Parser reads the weights of one file. What 1,234 means follows from the others: 2,5 shows that
// the comma is the decimal mark, and 1,234.5 that it groups thousands.
type Parser struct {
	Semicolons bool // the file has them between fields, so 1.234 is in doubt too

	point, comma mark
}

// NewParser takes the decimal mark, or "" to work it out.
func NewParser(decimalMark string) (*Parser, error) {
	switch decimalMark {
	case "":
		return &Parser{}, nil
	case ".", "point":
		return &Parser{point: mark{role: decimal}, comma: mark{role: grouping}}, nil
	case ",", "comma":
		return &Parser{point: mark{role: grouping}, comma: mark{role: decimal}}, nil
	}
	return nil, fmt.Errorf(`--decimal is %q, but must be "." or ","`, decimalMark)
}

func (p *Parser) mark(c byte) *mark {
	if c == ',' {
		return &p.comma
	}
	return &p.point
}

// doubtful reports whether the only mark of s, at that index, could as well group thousands.
func doubtful[S string | []byte](s S, at int) bool {
	return at >= 1 && at <= 3 && len(s) == at+4 && s[0] != '0'
}

var (
	shape   = regexp.MustCompile(`^([-+−]?)([0-9.,' ’\x{a0}\x{2009}\x{202f}]*[0-9][.,]?)(?:[eEdD]([-+]?[0-9]+))?$`)
	grouped = regexp.MustCompile(`^[1-9][0-9]{0,2}(?:[^0-9][0-9]{3})+$`)
	special = regexp.MustCompile(`^(?i)[-+]?(?:nan|inf|infinity)$`)
)

// Resembles reports whether s is written like a number, though it may be no valid weight.
func Resembles(s string) bool {
	_, whole := Whole([]byte(s))
	return whole || shape.MatchString(s) || special.MatchString(s)
}

// Parse reads a weight that stands on the given line.
func (p *Parser) Parse(b []byte, line int64) (Value, error) {
	if w, n := p.Scan(b); n > 0 && n == len(b) {
		return w, nil
	}
	parts := shape.FindStringSubmatch(strings.TrimSpace(string(b)))
	if parts == nil {
		return Value{}, notANumber(b)
	}
	sign, exponent := parts[1], parts[3]
	digits, ok := p.plain(parts[2], exponent != "", line)
	if !ok {
		return Value{}, fmt.Errorf("the weight %.40q is not a number, or its marks differ from those of the others or of --decimal", b)
	}
	if sign != "" && sign != "+" && strings.Trim(digits, "0.") != "" {
		return Value{}, fmt.Errorf("the weight %.40s is %w; shortest paths need weights of 0 or more", b, ErrNegative)
	}
	if exponent != "" {
		digits += "e" + exponent
	} else if !strings.Contains(digits, ".") {
		v, ok := Whole([]byte(digits))
		if !ok {
			return Value{}, fmt.Errorf("the weight %.40s does not fit 64 bits", b)
		}
		return Value{Bits: v}, nil
	}
	x, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return Value{}, fmt.Errorf("the weight %.40s does not fit a float64", b)
	}
	return narrowest(x), nil
}

func notANumber(b []byte) error {
	switch {
	case len(b) == 0:
		return errors.New("the weight is missing")
	case special.Match(b) && b[len(b)-1]|0x20 != 'n':
		return fmt.Errorf("the weight %s is %w, but must be a finite number", b, ErrInfinite)
	case special.Match(b):
		return fmt.Errorf("the weight is %s, but must be a finite number", b)
	}
	return fmt.Errorf("the weight %.40q is not a number", b)
}

// plain rewrites s with a point as its decimal mark and no grouping.
func (p *Parser) plain(s string, hasExponent bool, line int64) (digits string, ok bool) {
	whole, fraction := s, ""
	if at := strings.LastIndexAny(s, ".,"); at >= 0 && strings.IndexByte(s, s[at]) == at {
		m := p.mark(s[at])
		switch {
		case !hasExponent && doubtful(s, at) && allDigits(s[:at]):
			if m.role == unknown && m.doubtLine == 0 {
				m.doubt, m.doubtLine = s, line
			}
		case m.role == unknown:
			m.role = decimal
		}
		if m.role != grouping {
			whole, fraction = s[:at], "."+s[at+1:]
		}
	}
	if !allDigits(strings.TrimPrefix(fraction, ".")) {
		return "", false
	}
	if allDigits(whole) {
		return whole + fraction, true
	}
	if !grouped.MatchString(whole) {
		return "", false
	}
	separator := string([]rune(strings.TrimLeft(whole, "0123456789"))[0])
	if separator == "." || separator == "," {
		m := p.mark(separator[0])
		if m.role == decimal {
			return "", false
		}
		m.role = grouping
	}
	whole = strings.ReplaceAll(whole, separator, "")
	return whole + fraction, allDigits(whole)
}

func allDigits(s string) bool { return strings.Trim(s, "0123456789") == "" }

// DoubtedPoint returns a weight such as 1.234, if no other has shown what the point means.
func (p *Parser) DoubtedPoint() (weight string, ok bool) {
	return p.point.doubt, p.point.doubtLine > 0 && p.point.role == unknown
}

// Settle reports, once all weights are read, whether one was left in doubt.
func (p *Parser) Settle() error {
	pointIsUsual := !p.Semicolons && p.point.role == unknown && p.comma.role != decimal
	for _, m := range []*mark{&p.comma, &p.point} {
		if m.doubtLine > 0 && m.role != decimal && (m == &p.comma || !pointIsUsual) {
			return text.Errorf(m.doubtLine, `the weight %s may have a decimal mark or grouped thousands; name the decimal mark with --decimal . or --decimal ,`, m.doubt)
		}
	}
	return nil
}
