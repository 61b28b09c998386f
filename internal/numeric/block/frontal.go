package block

import (
	"math/bits"
	"unsafe"

	"swe-da/internal/numeric/simd"
	"swe-da/internal/numeric/team"
)

// Frontal computes and applies Factors. It holds the dense workspace for that.
//
// The subtrees below a certain depth are one task each, and each front above
// it is a task of its own. The arithmetic is the same whatever the team's size.
type Frontal struct {
	pattern *Pattern
	team    *team.Team
	levels  [][]int32     // the tasks, by depth
	upper   map[int32]int // the slot of each task's front
	slots   []slot        // the tasks' fronts, then for each worker a stack by depth and a scratch slot
	stack   int           // slots for each worker

	widest   int          // the most right-hand sides that there is room for
	pivots   [][9]float32 // by worker
	unpacked [][]float32  // by worker: a strip of a panel
	joints   jointWork

	// The pass under way.
	visit      func(w *Frontal, top int32, worker int)
	level      []int32
	matrix     *Matrix
	factors    *Factors
	dst, src   [][]float64
	wide       *Wide // in place of both
	transposed bool
	width      int       // how many right-hand sides lie interleaved
	halfway    []float32 // the solution between the way up the tree and the way down
}

// slot is room for one front at a time.
type slot struct {
	area, height int // the most that it must hold
	matrix       []float32
	vectors      [2][]float32
}

func (s *slot) cover(area, height int) { s.area, s.height = max(s.area, area), max(s.height, height) }

// NewFrontal returns a Frontal for the pattern and the team of s. Factorising
// overwrites the history of any iteration on s, whose vectors share its memory.
func NewFrontal(s *Space) *Frontal {
	p, workers := s.pattern, s.team.Size()
	shared := bits.Len(uint(workers - 1))
	if workers > 1 && p.Len() < Size*Sparing {
		shared++ // twice as many subtrees as workers, to even out their sizes
	}
	w := &Frontal{pattern: p, team: s.team, levels: make([][]int32, shared+1), upper: map[int32]int{}, pivots: make([][9]float32, workers)}
	var stack []slot
	var scratch slot
	for i, f := range p.fronts {
		scratch.cover(panelWidth*f.height, f.height)
		if f.depth <= shared {
			w.levels[f.depth] = append(w.levels[f.depth], int32(i))
			w.upper[int32(i)] = len(w.slots)
			w.slots = append(w.slots, slot{area: f.height * f.size, height: f.height})
			continue
		}
		for len(stack) < f.depth-shared {
			stack = append(stack, slot{})
		}
		stack[f.depth-shared-1].cover(f.height*f.size, f.height)
	}
	for _, j := range p.joints {
		scratch.cover(panelWidth*j.height, j.height)
		w.top().cover(j.height*j.allColumns, 0)
		w.joints.owner, w.joints.pivots = w, make([]float32, max(len(w.joints.pivots), withSlack(3*stripNodes*j.height)))
	}
	w.stack = len(stack) + 1
	for range workers {
		w.slots = append(append(w.slots, stack...), scratch)
		w.unpacked = append(w.unpacked, make([]float32, stripColumns*scratch.height))
	}
	w.allocate(s)
	return w
}

// withSlack rounds a slot's size up to whole cache lines, with room for the kernels to run over.
func withSlack(n int) int { return (n + 2*lanes + 15) &^ 15 }

// allocate makes the slots' matrices, and lends their memory to s.
func (w *Frontal) allocate(s *Space) {
	top, total := w.top(), 0
	for _, slot := range w.slots {
		total += withSlack(slot.area)
	}
	total = max(total, withSlack(top.area)+w.pattern.mailLen())
	memory := large[float64](total / 2)
	s.borrow(memory)
	rest := unsafe.Slice((*float32)(unsafe.Pointer(&memory[0])), total)
	top.matrix, rest = rest[:withSlack(top.area)], rest[withSlack(top.area):]
	w.joints.mail = rest
	for i := range w.slots {
		if slot, n := &w.slots[i], withSlack(w.slots[i].area); slot != top {
			slot.matrix, rest = rest[:n], rest[n:]
		}
	}
}

// top is the slot of the last front.
func (w *Frontal) top() *slot { return &w.slots[len(w.upper)-1] }

// reserve makes room for w.width right-hand sides.
func (w *Frontal) reserve() {
	if w.width > w.widest {
		w.widest, w.halfway = w.width, make([]float32, w.width*w.pattern.Len())
		for i := range w.slots {
			n := withSlack(w.width * w.slots[i].height)
			w.slots[i].vectors = [2][]float32{make([]float32, n), make([]float32, n)}
		}
		w.joints.vectors = nil
		for _, j := range w.pattern.joints {
			w.joints.vectors = append(w.joints.vectors, make([]float32, withSlack(w.width*j.height)))
			w.joints.dealt = make([]float32, max(len(w.joints.dealt), withSlack(w.width*j.allColumns)))
		}
	}
}

// slot is the workspace of front i.
func (w *Frontal) slot(i int32, worker int) *slot {
	below := w.pattern.fronts[i].depth - len(w.levels)
	if below < 0 {
		return &w.slots[w.upper[i]]
	}
	return &w.slots[len(w.slots)-(worker+1)*w.stack+below]
}

func (w *Frontal) scratch(worker int) *slot { return &w.slots[len(w.slots)-worker*w.stack-1] }

// inTask says whether the children of f belong to the same task as f.
func (w *Frontal) inTask(f *front) bool { return f.depth+1 >= len(w.levels) }

// firstInTask is the first of the fronts that belong to the task of front top, which is the last.
func (w *Frontal) firstInTask(top int32) int32 {
	for f := &w.pattern.fronts[top]; len(f.children) > 0 && w.inTask(f); f = &w.pattern.fronts[top] {
		top = f.children[0]
	}
	return top
}

// pass runs visit on every task, from the leaves up or from the root down.
func (w *Frontal) pass(up bool, visit func(w *Frontal, top int32, worker int)) {
	w.visit = visit
	for depth := range w.levels {
		if up {
			depth = len(w.levels) - 1 - depth
		}
		w.level = w.levels[depth]
		w.team.Run(len(w.level), w)
	}
}

// Do implements team.Job. Far from the diagonal the factors fall off
// exponentially, right through the denormal numbers.
func (w *Frontal) Do(task, worker int) {
	defer simd.FlushDenormals().Restore()
	w.visit(w, w.level[task], worker)
}
