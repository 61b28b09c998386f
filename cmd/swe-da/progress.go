package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"swe-da/study"
)

// logEvery is the time between lines of progress in a log. Tests shorten it.
var logEvery = 10 * time.Second

// unchangedLines is how many lines in a row may be left out for saying nothing new.
const unchangedLines = 5

// progress shows on standard error how a computation is going: a bar on a
// terminal, and a line now and then anywhere else. It is safe for concurrent use.
type progress struct {
	mu       sync.Mutex
	w        io.Writer
	bar      *progressbar.ProgressBar // nil unless w is a terminal
	permille int
	latest   study.Iteration
	finished chan struct{}
}

func newProgress(w io.Writer, quiet bool) *progress {
	p := &progress{w: w, finished: make(chan struct{})}
	if quiet {
		return p
	}
	interval := logEvery
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		interval, p.bar = 100*time.Millisecond, progressbar.NewOptions(1000, progressbar.OptionSetWriter(w),
			progressbar.OptionSetWidth(20), progressbar.OptionSetPredictTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	go p.show(interval)
	return p
}

// show goes by the clock, so that a long iteration is not silent.
func (p *progress) show(interval time.Duration) {
	ticker, started := time.NewTicker(interval), time.Now()
	defer ticker.Stop()
	for last, skipped := "", 0; ; {
		select {
		case <-p.finished:
			return
		case <-ticker.C:
		}
		p.mu.Lock()
		percent, doing := p.permille/10, p.doing()
		switch state := fmt.Sprint(percent, doing); {
		case p.w == nil:
		case p.bar != nil:
			p.bar.Describe(strings.TrimPrefix(doing, "; "))
			_ = p.bar.Set(min(p.permille, 999)) // a bar that cannot be drawn is no reason to stop
		case state == last && skipped < unchangedLines:
			skipped++
		default:
			last, skipped = state, 0
			fmt.Fprintf(p.w, "%d%% done after %s%s\n", percent, time.Since(started).Round(time.Second), doing)
		}
		p.mu.Unlock()
	}
}

func (p *progress) doing() string {
	i := p.latest
	switch {
	case i.Run == "":
		return ""
	case i.Number == 0:
		return fmt.Sprintf("; %s, window %d of %d: setting up", i.Run, i.Window, i.Windows)
	}
	return fmt.Sprintf("; %s, window %d of %d: iteration %d, cost %.6g", i.Run, i.Window, i.Windows, i.Number, i.Cost)
}

// update notes that done of total units of work are done.
func (p *progress) update(done, total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.permille = max(p.permille, 1000*done/max(total, 1))
}

func (p *progress) iterate(i study.Iteration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.latest = i
}

// warn prints a warning, even when quiet.
func (p *progress) warn(message string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	fmt.Fprintln(p.w, "warning:", message)
}

// finish takes the bar off the screen. Nothing is shown after it, and it may be called again.
func (p *progress) finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.w != nil {
		p.erase()
		p.w = nil
		close(p.finished)
	}
}

func (p *progress) erase() {
	if p.bar != nil {
		_ = p.bar.Clear() // as in show
	}
}
