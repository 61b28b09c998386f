// Package boxtree finds the things in a plane that lie near a place.
package boxtree

import (
	"math"
	"slices"
)

// Point is a position in the plane.
type Point struct{ X, Y float64 }

// Box is a rectangle along the axes.
type Box struct{ Low, High Point }

// Around returns the smallest box that holds the points, of which there must be one or more.
func Around[P ~struct{ X, Y float64 }](points ...P) Box {
	b := Box{Point(points[0]), Point(points[0])}
	for _, p := range points[1:] {
		b = b.join(Box{Point(p), Point(p)})
	}
	return b
}

func (b Box) join(c Box) Box {
	return Box{
		Point{min(b.Low.X, c.Low.X), min(b.Low.Y, c.Low.Y)},
		Point{max(b.High.X, c.High.X), max(b.High.Y, c.High.Y)},
	}
}

// Gap2 is the squared distance between two boxes, 0 if they meet.
func (b Box) Gap2(c Box) float64 {
	dx := max(b.Low.X-c.High.X, c.Low.X-b.High.X, 0)
	dy := max(b.Low.Y-c.High.Y, c.Low.Y-b.High.Y, 0)
	return dx*dx + dy*dy
}

// Tree is a binary tree of bounding boxes over items that are sorted along
// a Z-order curve. Unlike a grid of bins it suits strongly graded meshes.
type Tree struct {
	items []int32
	boxes []Box // as a heap: the root is 1, and the second half are the leaves
}

const leafItems = 8

// New indexes n items, from 1 to 2²⁸ of them, by their boxes.
func New(n int, boxOfItem func(int) Box) *Tree {
	all := boxOfItem(0)
	for i := range n {
		all = all.join(boxOfItem(i))
	}
	const cellsAcross = 1<<18 - 1 // leaves 28 bits of a key for the item
	scale := cellsAcross / max(all.High.X-all.Low.X, all.High.Y-all.Low.Y, 1e-100)
	keys := make([]uint64, n)
	for i := range keys {
		p := boxOfItem(i).Low
		keys[i] = (spread((p.X-all.Low.X)*scale)<<1|spread((p.Y-all.Low.Y)*scale))<<28 | uint64(i)
	}
	slices.Sort(keys)

	leaves := 1
	for leaves*leafItems < n {
		leaves *= 2
	}
	inf := math.Inf(1)
	t := &Tree{make([]int32, n), slices.Repeat([]Box{{Point{inf, inf}, Point{-inf, -inf}}}, 2*leaves)}
	for i, key := range keys {
		t.items[i] = int32(key & (1<<28 - 1))
		leaf := &t.boxes[leaves+i/leafItems]
		*leaf = leaf.join(boxOfItem(int(t.items[i])))
	}
	for i := leaves - 1; i > 0; i-- {
		t.boxes[i] = t.boxes[2*i].join(t.boxes[2*i+1])
	}
	return t
}

// spread puts a zero bit between each two bits of x's whole part.
func spread(x float64) uint64 {
	v := uint64(x)
	v = (v | v<<16) & 0x0000ffff0000ffff
	v = (v | v<<8) & 0x00ff00ff00ff00ff
	v = (v | v<<4) & 0x0f0f0f0f0f0f0f0f
	v = (v | v<<2) & 0x3333333333333333
	return (v | v<<1) & 0x5555555555555555
}

// Search visits, nearer boxes first, every item that may lie within √*reach2
// of target. The visitor may lower *reach2.
func (t *Tree) Search(target Box, reach2 *float64, visit func(item int)) {
	t.descend(1, target, reach2, visit)
}

func (t *Tree) descend(at int, target Box, reach2 *float64, visit func(int)) {
	if leaf := at - len(t.boxes)/2; leaf >= 0 {
		for i := leaf * leafItems; i < min((leaf+1)*leafItems, len(t.items)); i++ {
			visit(int(t.items[i]))
		}
		return
	}
	near, far := 2*at, 2*at+1
	nearGap, farGap := t.boxes[near].Gap2(target), t.boxes[far].Gap2(target)
	if farGap < nearGap {
		near, far, nearGap, farGap = far, near, farGap, nearGap
	}
	if nearGap <= *reach2 {
		t.descend(near, target, reach2, visit)
	}
	if farGap <= *reach2 {
		t.descend(far, target, reach2, visit)
	}
}
