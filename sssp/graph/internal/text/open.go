// Package text turns a stream, compressed or not and in any encoding, into numbered lines.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Encoding returns the character set of that name, or nil for the empty name.
func Encoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	enc, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("--encoding %q is unknown; use a name such as utf-8, utf-16le, windows-1252 or shift_jis", name)
	}
	return enc, nil
}

// Open undoes gzip and decodes to UTF-8. A byte-order mark wins over enc. With neither, bytes pass
// unchanged, unless they are plainly UTF-16: see [Lines.Decode].
// guard, if not nil, is told the size of each read beforehand. Its error ends the stream.
func Open(r io.Reader, enc encoding.Encoding, guard func(bytes int) error) (*Lines, error) {
	in, head, err := peek(r)
	if err == nil && bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		in, head, err = peek(&members{in: in})
	}
	if err != nil {
		return nil, Errorf(1, "%w", explain(err))
	}
	if kind := container(head); kind != "" {
		return nil, Errorf(1, "this is %s; unpack it, or export it as text", kind)
	}
	if marked, size := byteOrderMark(head); marked != nil {
		enc = marked
		_, _ = in.Discard(size) // peek has seen these bytes
	} else if enc == nil {
		enc = unmarkedUTF16(head)
	}
	if enc == nil {
		return &Lines{r: in, guard: guard}, nil
	}
	return &Lines{r: enc.NewDecoder().Reader(in), guard: guard, decoded: true}, nil
}

// EachLine opens a file as [Open] does, and visits its lines until the first error.
func EachLine(path string, enc encoding.Encoding, guard func(bytes int) error, visit func(line []byte, in *Lines) error) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // only read
	lines, err := Open(f, enc, guard)
	if err != nil {
		return err
	}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if err := visit(line, lines); err != nil {
			return &Error{lines.Number, err}
		}
	}
	return lines.Err()
}

// members reads the members of a gzip file in turn, and passes over the zeros that pad a tape block.
type members struct {
	in     *bufio.Reader
	member gzip.Reader
	inside bool
}

func (m *members) Read(p []byte) (n int, err error) {
	var next []byte
	for n == 0 && err == nil && len(p) > 0 {
		if m.inside {
			if n, err = m.member.Read(p); errors.Is(err, io.EOF) {
				m.inside, err = false, nil
			}
		} else if next, err = m.in.Peek(1); err == nil && next[0] == 0 {
			_, err = m.in.Discard(1)
		} else if err == nil {
			m.inside, err = true, m.member.Reset(m.in)
			m.member.Multistream(false)
		}
	}
	return n, err
}

func peek(r io.Reader) (*bufio.Reader, []byte, error) {
	in := bufio.NewReader(r)
	head, err := in.Peek(512)
	if errors.Is(err, io.EOF) {
		// Do not read past the end again: a terminal would wait for more.
		in, err = bufio.NewReader(bytes.NewReader(head)), nil
	}
	return in, head, err
}

func explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the file is truncated: %w", err)
	}
	return fmt.Errorf("cannot read on: %w", err)
}

func container(head []byte) string {
	for _, c := range []struct {
		at          int
		magic, kind string
	}{
		{0, "PK\x03\x04", "a zip archive or a spreadsheet"},
		{0, "\xd0\xcf\x11\xe0", "a spreadsheet"},
		{0, "\x1f\x8b", "compressed with gzip twice"},
		{0, "\xfd7zXZ", "compressed with xz"},
		{0, "\x28\xb5\x2f\xfd", "compressed with zstd"},
		{4, "1AY&SY", "compressed with bzip2"},
		{257, "ustar\x00", "a tar archive"},
		{257, "ustar  \x00", "a tar archive"},
	} {
		if len(head) > c.at && bytes.HasPrefix(head[c.at:], []byte(c.magic)) {
			return c.kind
		}
	}
	return ""
}

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

func byteOrderMark(head []byte) (enc encoding.Encoding, size int) {
	for _, m := range []struct {
		mark string
		enc  encoding.Encoding
	}{
		{"\xef\xbb\xbf", encoding.Nop},
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
	} {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			return m.enc, len(m.mark)
		}
	}
	return nil, 0
}

// unmarkedUTF16 knows UTF-16 by the zero bytes of its digits and delimiters, which all fall on one side.
func unmarkedUTF16(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch enough := max(len(head)/8, 2); {
	case zeros[1] > enough && zeros[1] > 8*zeros[0]:
		return utf16LE
	case zeros[0] > enough && zeros[0] > 8*zeros[1]:
		return utf16BE
	}
	return nil
}
