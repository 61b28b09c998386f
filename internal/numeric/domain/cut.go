package domain

import (
	"math"
	"slices"
)

const (
	directions = 8    // straight cuts tried
	maxBuckets = 4096 // places tried for each
	fewCells   = 200  // below which a hasty cutter tries every other direction
)

// Cutter halves sets of cells along few edges. It takes the best straight cut,
// and then moves single cells across it.
type Cutter struct {
	// Hasty takes less care over small sets, where a better cut saves less than it costs.
	Hasty bool

	across  [][3]Across
	centres [][2]float64
	label   []int32 // which set each cell is in
	labels  int32
	share   float64 // of the cells that the left set must have, or 0 for about half

	locked []bool

	// Of the set that is being cut, by each cell's place in it.
	place, bucket []int32 // the former by cell
	points        [][2]float64
	distances     []float64
	edges         [][2]int32
	counts        [maxBuckets]struct{ cells, edges int }
}

// NewCutter takes what Neighbours gives.
func NewCutter(across [][3]Across, centres [][2]float64) *Cutter {
	n := len(across)
	return &Cutter{across: across, centres: centres, label: make([]int32, n), place: make([]int32, n), locked: make([]bool, n)}
}

// badness ranks a cut through edges that leaves left of n cells on one side.
func (c *Cutter) badness(edges, left, n int) float64 {
	if c.share > 0 { // all ranks wait for the one with most, so a hundredth too many is worth a tenth of the cut
		off := (float64(left)/float64(n) - c.share) / 0.016
		return (float64(edges)+0.5)*(1+off*off) + off*off
	}
	balance := 4 * float64(left) * float64(n-left) / (float64(n) * float64(n))
	return (float64(edges) + 0.5) / (balance * balance)
}

// Cut reorders cells, which are all or one side of an earlier cut, into two sets of about one size.
func (c *Cutter) Cut(cells []int32) (left, right []int32) { return c.Share(cells, 0) }

// Together reports whether two cells lie on the same side of every cut so far.
func (c *Cutter) Together(a, b int32) bool { return c.label[a] == c.label[b] }

// Fork returns a cutter for the right side of the last cut, which may work while c goes on with the left.
// It takes the sides that they share out of what NewCutter was given.
func (c *Cutter) Fork(left []int32) *Cutter {
	for _, cell := range left {
		for side, a := range c.across[cell] {
			if a.Cell >= 0 && !c.Together(cell, a.Cell) {
				c.across[cell][side].Cell, c.across[a.Cell][a.Side].Cell = -1, -1
			}
		}
	}
	return &Cutter{Hasty: c.Hasty, across: c.across, centres: c.centres, label: c.label, labels: c.labels, locked: c.locked, place: c.place}
}

// Share is like Cut, but gives the left set very nearly a share of the cells.
func (c *Cutter) Share(cells []int32, share float64) (left, right []int32) {
	c.share = share
	c.take(cells)
	best, bestAngle, bestBucket := math.Inf(1), 0.0, int32(0)
	for i := range directions {
		if c.Hasty && len(cells) < fewCells && i%2 == 1 {
			continue
		}
		angle := math.Pi * float64(i) / directions
		if score, bucket := c.scan(angle); score < best {
			best, bestAngle, bestBucket = score, angle, bucket
		}
	}
	c.sortInto(bestAngle)
	c.labels += 2
	for i, cell := range cells {
		c.label[cell] = c.labels
		if c.bucket[i] > bestBucket || math.IsInf(best, 1) && 2*i >= len(cells) { // the latter if all centres coincide
			c.label[cell]++
		}
	}
	for pass := 0; pass < 4 && c.refine(cells); pass++ {
	}
	n := 0
	for i, cell := range cells {
		if c.label[cell] == c.labels {
			cells[n], cells[i] = cell, cells[n]
			n++
		}
	}
	return cells[:n], cells[n:]
}

// take lists the centres of a set's cells, and the edges between them.
func (c *Cutter) take(cells []int32) {
	n := len(cells)
	if len(c.bucket) < n {
		c.bucket, c.distances, c.points, c.edges = make([]int32, n), make([]float64, n), make([][2]float64, n), make([][2]int32, 0, 3*n/2)
	}
	c.points, c.edges = c.points[:n], c.edges[:0]
	for i, cell := range cells {
		c.place[cell], c.points[i] = int32(i), c.centres[cell]
	}
	for i, cell := range cells {
		for _, a := range c.across[cell] {
			if a.Cell > cell && c.Together(cell, a.Cell) {
				c.edges = append(c.edges, [2]int32{int32(i), c.place[a.Cell]})
			}
		}
	}
}

// sortInto puts each cell in a bucket by its distance along angle, and returns the number of buckets.
func (c *Cutter) sortInto(angle float64) int {
	sin, cos := math.Sincos(angle)
	distances, low, high := c.distances[:len(c.points)], math.Inf(1), math.Inf(-1)
	for i, p := range c.points {
		d := cos*p[0] + sin*p[1]
		if distances[i] = d; d < low {
			low = d
		}
		if d > high {
			high = d
		}
	}
	buckets := min(2*len(distances), maxBuckets)
	perMetre := 0.0
	if high > low {
		perMetre = (float64(buckets) - 0.5) / (high - low)
	}
	for i, d := range distances {
		c.bucket[i] = int32((d - low) * perMetre)
	}
	return buckets
}

// scan finds the best cut across angle, and the last bucket before it.
func (c *Cutter) scan(angle float64) (best float64, at int32) {
	buckets := c.counts[:c.sortInto(angle)]
	clear(buckets)
	for _, here := range c.bucket[:len(c.points)] {
		buckets[here].cells++
	}
	for _, e := range c.edges {
		a, b := c.bucket[e[0]], c.bucket[e[1]]
		buckets[min(a, b)].edges++
		buckets[max(a, b)].edges--
	}
	best = math.Inf(1)
	left, edges := 0, 0
	for i, b := range buckets {
		if b.cells == 0 {
			continue
		}
		left, edges = left+b.cells, edges+b.edges
		if score := c.badness(edges, left, len(c.points)); score < best {
			best, at = score, int32(i)
		}
	}
	return best, at
}

// sides counts a cell's neighbours in its own half and in the other.
func (c *Cutter) sides(cell int32) (same, other int) {
	for _, a := range c.across[cell] {
		switch {
		case a.Cell < 0:
		case c.label[a.Cell] == c.label[cell]:
			same++
		case c.label[a.Cell] == c.label[cell]^1:
			other++
		}
	}
	return same, other
}

// refine is one pass of Fiduccia and Mattheyses (1982): it keeps moving the
// cell that saves most edges, even at a loss, and goes back to the best cut seen.
// It reports whether that is a better one.
func (c *Cutter) refine(cells []int32) bool {
	var byGain [7][]int32 // stacks, which may hold stale entries
	offer := func(cell int32) (other int) {
		same, other := c.sides(cell)
		if other > 0 {
			byGain[3+other-same] = append(byGain[3+other-same], cell)
		}
		return other
	}
	edges, left := 0, 0
	for _, cell := range cells {
		if other := offer(cell); c.label[cell] == c.labels {
			edges, left = edges+other, left+1
		}
	}
	var moved []int32
	best, kept, patience := c.badness(edges, left, len(cells)), 0, min(4*edges, 200)
	for rank := 6; rank >= 0 && len(moved)-kept < patience; {
		stack := byGain[rank]
		if len(stack) == 0 {
			rank--
			continue
		}
		cell := stack[len(stack)-1]
		byGain[rank] = stack[:len(stack)-1]
		same, other := c.sides(cell)
		if c.locked[cell] || 3+other-same != rank {
			continue
		}
		c.label[cell] ^= 1
		c.locked[cell], moved = true, append(moved, cell)
		edges, left = edges+same-other, left+1-2*int(c.label[cell]&1)
		if score := c.badness(edges, left, len(cells)); score < best {
			best, kept = score, len(moved)
		}
		for _, a := range c.across[cell] {
			if a.Cell >= 0 && c.label[a.Cell]|1 == c.labels|1 {
				offer(a.Cell)
			}
		}
		rank = 6
	}
	for i, cell := range slices.Backward(moved) {
		c.locked[cell] = false
		if i >= kept {
			c.label[cell] ^= 1
		}
	}
	return kept > 0
}
