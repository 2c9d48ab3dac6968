package graph

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"math"
	"math/bits"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// A ref stands for a node of an edge list until all nodes are known, and so can be numbered.
// An id below smallIDs is its own ref. Other refs are an index plus one of the other two constants.
const (
	smallIDs = 1 << 28
	largeRef = 1 << 30
	textRef  = 1 << 31
)

// A nodeSet gathers the nodes of an edge list.
type nodeSet struct {
	ids      string // Options.IDs
	listedIn string // the file that lists all nodes, once it is read
	count    int

	small     []uint64 // a bit for each id
	large     []uint64
	texts     []string
	textLines []int64 // where each text first stands

	byLarge, bySpelling refTable
	spellings           []string // those too long to be their own key in bySpelling
	seed                maphash.Seed
}

func newNodeSet(ids string) *nodeSet {
	return &nodeSet{ids: ids, byLarge: newRefTable(), bySpelling: newRefTable(), seed: maphash.MakeSeed()}
}

func (s *nodeSet) len() int { return s.count }

func (s *nodeSet) hasSmall(id uint64) bool {
	return id/64 < uint64(len(s.small)) && s.small[id/64]&(1<<(id%64)) != 0
}

// byID adds the node if it is new. It fails only where refusal has a reason.
func (s *nodeSet) byID(id uint64) (ref uint32, ok bool) {
	if s.hasSmall(id) {
		return uint32(id), true
	}
	return s.byOtherID(id)
}

func (s *nodeSet) byOtherID(id uint64) (ref uint32, ok bool) {
	if id >= smallIDs {
		if slot := s.byLarge.find(id); slot.key != 0 {
			return slot.ref, true
		}
	}
	if s.closed() {
		return 0, false
	}
	s.count++
	if id >= smallIDs {
		ref = largeRef + uint32(len(s.large))
		s.large = append(s.large, id)
		s.byLarge.insert(refSlot{key: id, ref: ref})
		return ref, true
	}
	if words := int(id/64) + 1; words > len(s.small) {
		s.small = append(s.small, make([]uint64, words-len(s.small))...)
	}
	s.small[id/64] |= 1 << (id % 64)
	return uint32(id), true
}

func (s *nodeSet) closed() bool { return s.listedIn != "" || s.count == MaxNodes }

func (s *nodeSet) refusal(name []byte) error {
	if s.listedIn != "" {
		return fmt.Errorf("the node %.40q is not in %s, which must list them all", name, s.listedIn)
	}
	return fmt.Errorf("more nodes than the limit of %d", MaxNodes)
}

// byName adds the node if it is new. Each spelling is cleaned once, and then remembered.
func (s *nodeSet) byName(spelling []byte, lines *text.Lines) (ref uint32, err error) {
	if len(spelling) > 0 && spelling[0] <= '9' {
		if id, ok := numeral.ID(spelling); ok {
			if ref, ok = s.byID(id); !ok {
				err = s.refusal(spelling)
			}
			return ref, err
		}
	}
	key, slot := s.findSpelling(spelling)
	if slot.key != 0 {
		return slot.ref, nil
	}
	name, err := s.clean(spelling, lines)
	switch {
	case err != nil:
		return 0, err
	case name != string(spelling):
		if ref, err = s.byName([]byte(name), lines); err != nil {
			return 0, err
		}
		name = string(spelling)
		key, _ = s.findSpelling(spelling)
	case s.closed():
		return 0, s.refusal(spelling)
	default:
		ref = textRef + uint32(len(s.texts))
		s.texts, s.textLines = append(s.texts, name), append(s.textLines, lines.Number)
		s.count++
	}
	s.bySpelling.insert(refSlot{key, ref, uint32(len(s.spellings))})
	if len(name) >= 8 {
		s.spellings = append(s.spellings, name)
	}
	return ref, nil
}

// findSpelling returns the key of a spelling, and its slot, which is empty if the spelling is new.
// Up to 7 bytes are their own key. Longer spellings take the first key from their hash on that is free or theirs.
func (s *nodeSet) findSpelling(b []byte) (key uint64, slot *refSlot) {
	if len(b) < 8 {
		key = 1
		for _, c := range b {
			key = key<<8 | uint64(c)
		}
		return key, s.bySpelling.find(key)
	}
	for key = maphash.Bytes(s.seed, b)>>2 | 1<<63; ; key++ {
		if slot = s.bySpelling.find(key); slot.key == 0 || s.spellings[slot.spelling] == string(b) {
			return key, slot
		}
	}
}

// clean removes the differences that no reader of a name can see.
func (s *nodeSet) clean(spelling []byte, lines *text.Lines) (string, error) {
	name, err := lines.Decode(spelling)
	if err != nil {
		return "", err
	}
	name = strings.TrimFunc(name, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\u200b' })
	switch {
	case name == "":
		return "", errors.New("the name of a node is missing")
	case strings.ContainsRune(name, 0):
		return "", fmt.Errorf("the name %.40q holds a zero byte; the file is damaged, or needs an --encoding", name)
	case s.ids == "number":
		id, ok := spelledID(name)
		if !ok {
			return "", fmt.Errorf("the node %.40q is not a whole number of 64 bits, as --ids number asks", name)
		}
		return strconv.FormatUint(id, 10), nil
	}
	return norm.NFC.String(name), nil
}

// spelledID reads an id in another spelling, such as 007, 7.0 or 7e0.
func spelledID(name string) (id uint64, ok bool) {
	if name[0] > '9' {
		return 0, false
	}
	whole, zeros, _ := strings.Cut(strings.TrimPrefix(name, "+"), ".")
	if id, ok = numeral.Whole([]byte(whole)); ok && strings.Trim(zeros, "0") == "" {
		return id, true
	}
	x, err := strconv.ParseFloat(name, 64)
	return uint64(x), err == nil && x >= 0 && x < 1<<53 && x == math.Trunc(x) && numeral.Resembles(name)
}

func (s *nodeSet) name(ref uint32) string {
	switch {
	case ref >= textRef:
		return s.texts[ref-textRef]
	case ref >= largeRef:
		return strconv.FormatUint(s.large[ref-largeRef], 10)
	}
	return strconv.FormatUint(uint64(ref), 10)
}

// checkSpelling looks for two names that may mean one node, and for a stray word among numbers.
func (s *nodeSet) checkSpelling() (note string, err error) {
	if s.ids != "" {
		return "", nil
	}
	for i, name := range s.texts {
		id, ok := spelledID(name)
		if ok && (s.hasSmall(id) || id >= smallIDs && s.byLarge.find(id).key != 0) {
			if strings.ContainsAny(name, ".+") {
				return "", text.Errorf(s.textLines[i], "%.40s and %d may be one node or two; say which with --ids number or --ids text", name, id)
			}
			note = cmp.Or(note, fmt.Sprintf("took %.40s on line %d and %d for two nodes; --ids number makes them one", name, s.textLines[i], id))
		}
	}
	if words := len(s.texts); note == "" && words > 0 && words < s.count-words {
		note = fmt.Sprintf("took %.40q on line %d for the name of a node, though most nodes are numbers", s.texts[0], s.textLines[0])
	}
	return cmp.Or(note, s.nearTwins()), nil
}

// nearTwins finds a likely typing error. It leaves large sets alone, which programs write.
func (s *nodeSet) nearTwins() string {
	if len(s.texts) > 10_000 {
		return ""
	}
	seen := make(map[string]string, len(s.texts))
	for i, name := range s.texts {
		folded := strings.TrimRight(strings.ToLower(norm.NFKC.String(name)), ".")
		if twin, ok := seen[folded]; ok {
			return fmt.Sprintf("took %.40q on line %d and %.40q for two nodes, though they differ only in case, width or a last period", name, s.textLines[i], twin)
		}
		seen[folded] = name
	}
	return ""
}

// finish numbers the nodes: ids in ascending order, then other names as they first came.
func (s *nodeSet) finish() (n names, number func(ref uint32) uint32) {
	ids := make([]uint64, 0, s.count-len(s.texts))
	before := make([]uint32, len(s.small))
	for i, word := range s.small {
		before[i] = uint32(len(ids))
		for ; word != 0; word &= word - 1 {
			ids = append(ids, uint64(64*i+bits.TrailingZeros64(word)))
		}
	}
	ids = append(ids, s.large...)
	largeNumber := make([]uint32, len(s.large))
	firstLarge := len(ids) - len(s.large)
	slices.Sort(ids[firstLarge:])
	for i := firstLarge; i < len(ids); i++ {
		largeNumber[s.byLarge.find(ids[i]).ref-largeRef] = uint32(i)
	}

	switch {
	case len(s.texts) > 0:
		n.text = make([]string, 0, s.count)
		for _, id := range ids {
			n.text = append(n.text, strconv.FormatUint(id, 10))
		}
		n.text = append(n.text, s.texts...)
	case ids[len(ids)-1]-ids[0] == uint64(len(ids)-1):
		n.base = ids[0]
	default:
		n.ids = ids
	}
	return n, func(ref uint32) uint32 {
		switch {
		case ref < smallIDs:
			return before[ref/64] + uint32(bits.OnesCount64(s.small[ref/64]&(1<<(ref%64)-1)))
		case ref < textRef:
			return largeNumber[ref-largeRef]
		}
		return uint32(len(ids)) + ref - textRef
	}
}

// readFile adds the nodes that a file lists, and closes the set.
func (s *nodeSet) readFile(path string, r *reader) error {
	f, err := os.Open(path)
	if err != nil {
		return locate(path, 0, err)
	}
	defer f.Close() //nolint:errcheck // only read
	lines, err := text.Open(f, r.encoding)
	if err != nil {
		return locate(path, 0, err)
	}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if line = bytes.TrimSpace(line); len(line) == 0 || (line[0] == '#' || line[0] == '%') && r.opts.Comments != "none" {
			continue
		}
		if _, n := numeral.Digits(line); n > 0 && endsWord(line, n) && r.ext == ".e" {
			line = line[:n] // LDBC puts a node's properties after its id
		}
		if _, err := s.byName(line, lines); err != nil {
			return locate(path, lines.Number, err)
		}
	}
	if err := lines.Err(); err != nil {
		return locate(path, 0, err)
	}
	s.listedIn = path
	return nil
}
