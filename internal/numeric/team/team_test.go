package team

import (
	"sync/atomic"
	"testing"
	"time"
)

type tally struct {
	runs    []int
	busy    []atomic.Bool
	clashes atomic.Int64
}

func (t *tally) Do(i, worker int) {
	if t.busy[worker].Swap(true) {
		t.clashes.Add(1)
	}
	t.runs[i]++
	t.busy[worker].Store(false)
}

func TestTeamRunsEachTaskOnce(t *testing.T) {
	for _, size := range []int{0, 1, 2, 7} {
		team := New(size)
		for round := range 300 {
			job := &tally{runs: make([]int, round%40), busy: make([]atomic.Bool, team.Size())}
			team.Run(len(job.runs), job)
			for i, n := range job.runs {
				if n != 1 || job.clashes.Load() > 0 {
					t.Fatalf("size %d: task %d ran %d times, and %d shared a worker", size, i, n, job.clashes.Load())
				}
			}
			if round%100 == 0 {
				time.Sleep(2 * patience) // the helpers end, and must start again
			}
		}
	}
}
