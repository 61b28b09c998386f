package restart

import (
	"sync"
	"time"
)

// A Journal keeps the state of a computation that several goroutines advance.
type Journal[T any] struct {
	Dir string // where the restart goes; empty for none

	mu    sync.Mutex
	state T
}

// With lets use read or change the state, with no other doing so.
func (j *Journal[T]) With(use func(state *T)) {
	j.mu.Lock()
	defer j.mu.Unlock()
	use(&j.state)
}

// Flush writes the restart file.
func (j *Journal[T]) Flush() (err error) {
	if j.Dir != "" {
		j.With(func(state *T) { err = Write(j.Dir, state, nil) })
	}
	return err
}

// Pause spaces out restarts, so that they take a fortieth of the time at most. Tests shorten it.
var Pause = func(cost time.Duration) time.Duration { return max(200*time.Millisecond, 40*cost) }

// Pace says when the next restart is due.
type Pace struct{ next time.Time }

// Due reports whether it is.
func (p *Pace) Due() bool { return !time.Now().Before(p.next) }

// Spent notes that a restart has just been written, and what that took.
func (p *Pace) Spent(cost time.Duration) { p.next = time.Now().Add(Pause(cost)) }
