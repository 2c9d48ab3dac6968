package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	bufferSize = 64 << 10
	maxLine    = 128 << 20 // a METIS line lists all the neighbours of a node
)

// Lines reads lines that end in LF, CRLF or CR. It never gives out a line that an error cut short.
type Lines struct {
	Number       int64 // of the last line read, counted from 1
	Unterminated bool  // the stream has ended, and without a line end
	Guessed      bool  // Decode has fallen back on Windows-1252

	r        io.Reader
	guard    func(bytes int) error
	buf      []byte
	pos, end int // buf[pos:end] holds whole unread lines, and buf[end:] the start of the next
	done     bool
	err      error
	decoded  bool // the encoding is known, and r gives UTF-8
}

// Next returns the next line without its end. It is valid until the next call.
func (l *Lines) Next() (line []byte, ok bool) {
	if l.pos == l.end && !l.More() {
		return nil, false
	}
	line = l.Buffered()
	n := bytes.IndexByte(line, '\n')
	l.Skip(n + 1)
	if n > 0 && line[n-1] == '\r' {
		n--
	}
	return line[:n], true
}

// Buffered returns the whole lines that are at hand, each ending in LF or CRLF.
func (l *Lines) Buffered() []byte { return l.buf[l.pos:l.end] }

// Skip passes over the first buffered line, which is n bytes long with its end.
func (l *Lines) Skip(n int) {
	l.pos += n
	l.Number++
}

// SkipTo reads up to the line of that number, and reports whether there is one.
func (l *Lines) SkipTo(number int64) (ok bool) {
	for ok = true; ok && l.Number < number; {
		_, ok = l.Next()
	}
	return ok
}

// Ended reports whether nothing follows the buffered lines.
func (l *Lines) Ended() bool { return l.done }

// Err returns the error that ended the stream, if any.
func (l *Lines) Err() error { return l.err }

// Sample returns a reader of the buffered lines that leaves l where it is. It is valid until l reads on.
func (l *Lines) Sample() *Lines {
	sample := *l
	sample.done = true
	return &sample
}

// More buffers at least one more line, if there is one.
func (l *Lines) More() bool {
	if l.done {
		return false
	}
	l.buf = l.buf[:copy(l.buf, l.buf[l.pos:])]
	l.pos, l.end = 0, l.end-l.pos
	for whole := l.end; !l.done; {
		err := l.fill()
		splitAtLoneCR(l.buf[l.end:])
		l.end += bytes.LastIndexByte(l.buf[l.end:], '\n') + 1
		if err == nil && len(l.buf)-l.end >= maxLine {
			err = fmt.Errorf("a line is longer than the limit of %d MiB", maxLine>>20)
		}
		if err != nil {
			l.done = true
			l.err = Errorf(l.Number+1+int64(bytes.Count(l.Buffered(), []byte("\n"))), "%w", explain(err))
		}
		if l.end > whole {
			return true
		}
	}
	return false
}

// fill at least doubles what the buffer holds, so that a long line takes linear time.
func (l *Lines) fill() error {
	more := max(len(l.buf), bufferSize-len(l.buf))
	if l.guard != nil {
		if err := l.guard(max(more, cap(l.buf)-len(l.buf))); err != nil {
			return err
		}
	}
	l.buf = slices.Grow(l.buf, more)
	for len(l.buf) < cap(l.buf) {
		n, err := l.r.Read(l.buf[len(l.buf):cap(l.buf)])
		l.buf = l.buf[:len(l.buf)+n]
		if errors.Is(err, io.EOF) {
			l.done = true
			if n := len(l.buf); n > 0 && l.buf[n-1] != '\n' {
				l.Unterminated = l.buf[n-1] != '\r'
				l.buf = append(l.buf, '\n')
			}
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

// splitAtLoneCR leaves a CR at the very end alone, since an LF may yet follow.
func splitAtLoneCR(b []byte) {
	for {
		i := bytes.IndexByte(b, '\r')
		if i < 0 || i+1 == len(b) {
			return
		}
		if b[i+1] != '\n' {
			b[i] = '\n'
		}
		b = b[i+1:]
	}
}

// Decode returns a piece of a line as UTF-8. Where the encoding is not known, bytes that are not
// UTF-8 are read as Windows-1252, if that gives something like a Western word.
func (l *Lines) Decode(b []byte) (string, error) {
	switch valid := utf8.Valid(b); {
	case l.decoded && (!valid || bytes.ContainsRune(b, utf8.RuneError)):
		return "", fmt.Errorf("%.40q is not valid in the file's encoding; the file is damaged, or needs another --encoding", b)
	case valid:
		return string(b), nil
	}
	var out strings.Builder
	for i, run := 0, 0; i < len(b); {
		r, size := utf8.DecodeRune(b[i:])
		if run++; r < utf8.RuneSelf {
			run = 0
		} else if size == 1 {
			r = charmap.Windows1252.DecodeByte(b[i])
		}
		// Cyrillic, Greek and Chinese give long runs of high bytes, and Japanese kana start with 0x82 or 0x83.
		if run > 3 || r == utf8.RuneError || b[i] == 0x82 || b[i] == 0x83 {
			return "", fmt.Errorf("%.40q is neither UTF-8 nor likely Windows-1252; name the character set with --encoding", b)
		}
		out.WriteRune(r)
		i += size
	}
	l.Guessed = true
	return out.String(), nil
}

// TrimBlanks drops the spaces and tabs that b starts with.
func TrimBlanks(b []byte) []byte {
	for len(b) > 0 && (b[0] == ' ' || b[0] == '\t') {
		b = b[1:]
	}
	return b
}
