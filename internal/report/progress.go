package report

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Progress is a progress bar. It is safe for concurrent use. Drawing is best
// effort: its errors are dropped.
type Progress struct {
	mu   sync.Mutex               // the bar has a lock of its own, but its Clear does not take it
	bar  *progressbar.ProgressBar // nil off a terminal
	room int                      // for the description: a line that wraps cannot be erased
}

// UnknownTotal is the total of work whose length nobody knows. Its bar is a spinner with a count.
const UnknownTotal = -1

// NewProgress returns a bar of total steps, which is silent unless w is a terminal.
func NewProgress(w io.Writer, total int) *Progress {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return &Progress{}
	}
	columns, _, _ := term.GetSize(int(file.Fd()))
	return newBar(w, total, cmp.Or(max(columns, 0), 80))
}

// barColumns is enough for the bar, its counts and its times.
const barColumns = 48

func newBar(w io.Writer, total, columns int) *Progress {
	return &Progress{room: max(0, columns-barColumns), bar: progressbar.NewOptions(cmp.Or(total, 1),
		progressbar.OptionSetSpinnerChangeInterval(0), // or a goroutine would draw it, even after Clear
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetWidth(10),
		progressbar.OptionShowCount(),
		progressbar.OptionShowDescriptionAtLineEnd(),
		progressbar.OptionClearOnFinish(),
		progressbar.OptionSetRenderBlankState(true),
	)}
}

// Visible reports whether the bar is drawn at all.
func (p *Progress) Visible() bool { return p.bar != nil }

// Describe says what is being done now.
func (p *Progress) Describe(what string) {
	if p.bar != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.bar.Describe(fmt.Sprintf("%.*s", p.room, Printable(what)))
	}
}

// Add counts n steps as done.
func (p *Progress) Add(n int) {
	if p.bar != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		_ = p.bar.Add(n)
	}
}

// Clear erases the bar until the next Add or Describe. Call it before printing
// to the same terminal, and at the end.
func (p *Progress) Clear() {
	if p.bar != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		_ = p.bar.Clear()
	}
}
