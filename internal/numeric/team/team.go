// Package team shares loops of a fraction of a millisecond among goroutines,
// without allocating. Waking a sleeping thread takes about as long as such a
// loop, so a helper looks out for more work for a moment before it ends.
package team

import (
	"runtime"
	"sync/atomic"
	"time"
)

// patience is how long an idle helper waits for the next loop.
const patience = time.Millisecond

// Job is the body of a loop.
type Job interface {
	// Do runs task i. No two tasks run at once with the same worker, which is below Size.
	Do(i, worker int)
}

// Func makes a Job of a function, for loops that may allocate.
type Func func(i, worker int)

// Do implements Job.
func (f Func) Do(i, worker int) { f(i, worker) }

// Team runs one loop at a time.
type Team struct {
	helpers []helper
	job     Job
	queue   atomic.Uint64 // the number of tasks in the high half, and the next one in the low
	pending atomic.Int64
}

type helper struct {
	awake atomic.Bool
	run   func()
}

// New returns a team of size goroutines, counting the caller's.
func New(size int) *Team {
	t := &Team{helpers: make([]helper, max(size, 1)-1)}
	for i := range t.helpers {
		t.helpers[i].run = func() {
			for idle := time.Now(); time.Since(idle) < patience; runtime.Gosched() {
				if t.work(i + 1) {
					idle = time.Now()
				}
			}
			t.helpers[i].awake.Store(false)
		}
	}
	return t
}

// Size is the number of workers.
func (t *Team) Size() int { return len(t.helpers) + 1 }

// Run does tasks 0 to n−1 of job, and returns when all are done.
func (t *Team) Run(n int, job Job) {
	if n == 1 || len(t.helpers) == 0 {
		for i := range n {
			job.Do(i, 0)
		}
		return
	}
	t.job = job
	t.pending.Store(int64(n))
	t.queue.Store(uint64(n) << 32)
	for i := range t.helpers {
		if h := &t.helpers[i]; h.awake.CompareAndSwap(false, true) {
			go h.run()
		}
	}
	t.work(0)
	for t.pending.Load() > 0 {
		runtime.Gosched()
	}
}

// work takes tasks until none is left, and reports whether it got any.
func (t *Team) work(worker int) (worked bool) {
	for {
		q := t.queue.Load()
		next := uint32(q)
		if next == uint32(q>>32) {
			return worked
		}
		if t.queue.CompareAndSwap(q, q+1) {
			t.job.Do(int(next), worker)
			t.pending.Add(-1)
			worked = true
		}
	}
}
