//go:build kprio_explore

package logtrace

import (
	"reflect"
	"unsafe"

	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/verify/explore"
)

// Word is a word of shared memory, as spec/coq/LogReplay.v names it. Heads and segments
// are numbered one lower than in the Go, so that the first head and nil are both 0.
type Word struct {
	Name string // HeadWord, Link, CellOf, Spot, Shown, List or Passed
	At   []int  // the segment of a link, the head and offset of a spot, or the owner
	Item Item   // of a CellOf, whose content is 1 if it is gone
}

// Publication is what a successful Publish has added.
type Publication struct {
	Segments [][]Item // oldest first
	Own      int      // in centralk, how many of their items were in no window
	Width    int      // of the next window
}

// Ref is a reference in a view's sequential queue, and the cells that wait behind it.
type Ref struct {
	Cell Item
	Rest []Item
}

// View is the content of an itemlog.View.
type View struct {
	Refs []Ref
	Due  []Item
}

// memory reads a queue by reflection while the places stand still.
type memory struct {
	views []reflect.Value
	items map[int64]Item
	words map[unsafe.Pointer]Word
	taken map[unsafe.Pointer]Item // cells, whose value a take clears
}

func newMemory() memory {
	return memory{items: map[int64]Item{}, words: map[unsafe.Pointer]Word{}, taken: map[unsafe.Pointer]Item{}}
}

func address(v reflect.Value) unsafe.Pointer { return v.Addr().UnsafePointer() }

// deepDebt is more than the pops of any scenario earn.
const deepDebt = -8192

func (m *memory) addPlace(place reflect.Value, inDebt bool) {
	for field, name := range map[string]string{"shown": "Shown", "shownList": "List", "passed": "Passed"} {
		if word := place.FieldByName(field); word.IsValid() {
			m.words[address(word)] = Word{Name: name, At: []int{len(m.views)}}
		}
	}
	view := place.FieldByName("view")
	if m.views = append(m.views, view); inDebt {
		*(*int)(address(view.FieldByName("credit"))) = deepDebt
	}
}

func (m *memory) addWindow(head reflect.Value) (width int) {
	for _, block := range head.FieldByName("Window").Seq2() {
		for _, cell := range block.Seq2() {
			m.words[address(cell)] = Word{Name: "Spot", At: []int{int(head.FieldByName("Version").Uint()) - 1, width}}
			width++
		}
	}
	return width
}

func (m *memory) publish(head reflect.Value, segments uint64) Publication {
	p := Publication{Segments: make([][]Item, segments), Width: m.addWindow(head)}
	for s, i := head.FieldByName("newest").Elem(), len(p.Segments)-1; i >= 0; i-- {
		p.Segments[i] = m.picked(s.FieldByName("cells"), s.FieldByName("picked"))
		if s.FieldByName("origin").FieldByName("Source").Uint() == 0 {
			p.Own += len(p.Segments[i])
		}
		link := s.FieldByName("older")
		m.words[address(link)] = Word{Name: "Link", At: []int{int(s.FieldByName("number").Uint()) - 1}}
		s = reflect.NewAt(s.Type(), *(*unsafe.Pointer)(address(link))).Elem()
	}
	return p
}

func (m *memory) itemIn(cell reflect.Value) Item {
	if x, ok := m.taken[address(cell)]; ok {
		return x
	}
	return m.items[cell.FieldByName("value").Int()]
}

func (m *memory) picked(cells, mask reflect.Value) (items []Item) {
	for i := range cells.Len() {
		if mask.Uint()>>i&1 != 0 {
			items = append(items, m.itemIn(cells.Index(i)))
		}
	}
	return items
}

func (m *memory) wordOf(e explore.Event) Word {
	switch e.Stack[0] {
	case "itemlog.Log.Head", "itemlog.Log.Publish":
		return Word{Name: "HeadWord"}
	case "itemlog.Cell.gone", "itemlog.Cell.take": // the state is a cell's first field
		cells, _ := m.views[0].FieldByName("pins").FieldByName("all").Type().Elem().FieldByName("cells")
		x := m.itemIn(reflect.NewAt(cells.Type.Elem(), e.Access.Word).Elem())
		if e.Kind == explore.Swap {
			m.taken[e.Access.Word] = x
		}
		return Word{Name: "CellOf", Item: x}
	}
	return m.words[e.Access.Word]
}

func contentOf(word Word, v atomics.Value) []uint64 {
	const gone = 3
	switch word.Name {
	case "CellOf":
		return []uint64{v.Number / gone}
	case "HeadWord":
		return []uint64{v.Pointer.Elem().FieldByName("Version").Uint() - 1}
	case "Link":
		if v.Pointer.IsNil() {
			return []uint64{0}
		}
		return []uint64{v.Pointer.Elem().FieldByName("number").Uint() - 1}
	case "List": // the numbers of its first cell, and of the first beyond it
		var low, high uint64
		for block := v.Pointer; !block.IsNil(); block = block.Elem().FieldByName("older") {
			low = block.Elem().FieldByName("first").Uint()
			high = max(high, low+uint64(block.Elem().FieldByName("cells").Len()))
		}
		return []uint64{low, high}
	}
	return []uint64{v.Number}
}

func (m *memory) viewOf(place int) *View {
	var view View
	pins, queue := m.views[place].FieldByName("pins").FieldByName("all"), m.views[place].FieldByName("refs")
	rest := func(pin reflect.Value) []Item { return m.picked(pin.FieldByName("cells"), pin.FieldByName("rest")) }
	for _, item := range explore.ItemsOf(queue) {
		ref := item.FieldByName("Value")
		pin := pins.Index(int(ref.FieldByName("pin").Uint()))
		view.Refs = append(view.Refs, Ref{m.itemIn(pin.FieldByName("cells").Index(int(ref.FieldByName("cell").Uint()))), rest(pin)})
	}
	for _, pin := range pins.Seq2() {
		if pin.FieldByName("refs").Int() == 0 {
			view.Due = append(view.Due, rest(pin)...)
		}
	}
	return &view
}
