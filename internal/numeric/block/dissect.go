package block

import (
	"cmp"
	"slices"

	"swe-da/internal/numeric/domain"
)

// Sparing is the number of cells from which memory matters more than a little speed.
const Sparing = 300_000

// leafCells is the size at which a piece of a mesh of n cells is no longer cut.
// Larger leaves are quicker, and smaller ones take less memory.
func leafCells(n int) int {
	if n >= Sparing {
		return 3
	}
	return 6
}

// piece is a node of the dissection tree: the corners that separate its two
// children, or all that are left in a leaf.
type piece struct {
	corners  []int32 // each is 3·cell + corner
	children []int32
}

// dissect orders the unknowns by nested dissection (George, 1973). Only two
// corners of a cell touch a cut, so separators are made of corners, and are a
// third thinner than separators of whole cells. The tree lists children before
// their parents.
func dissect(across [][3]Across, centres [][2]float64) (order []int32, tree []piece) {
	d := dissector{
		Cutter:  domain.NewCutter(across, centres),
		across:  across,
		centres: centres,
		taken:   make([]bool, 3*len(across)),
	}
	order = make([]int32, len(across))
	for c := range order {
		order[c] = int32(c)
	}
	d.split(order)
	return order, d.tree
}

type dissector struct {
	*domain.Cutter
	across  [][3]Across
	centres [][2]float64
	taken   []bool // corners that are in a piece already
	tree    []piece
}

// split adds the subtree of cells, which it reorders, and returns its root.
func (d *dissector) split(cells []int32) int32 {
	var node piece
	if len(cells) <= leafCells(len(d.across)) {
		for _, c := range cells {
			node.corners = d.take(node.corners, 3*c, 3*c+1, 3*c+2)
		}
	} else {
		left, right := d.Cut(cells)
		node.corners = d.separate(left, right)
		node.children = []int32{d.split(left), d.split(right)}
	}
	d.tree = append(d.tree, node)
	return int32(len(d.tree) - 1)
}

// take appends those corners that no piece has yet.
func (d *dissector) take(dst []int32, corners ...int32) []int32 {
	for _, k := range corners {
		if !d.taken[k] {
			d.taken[k] = true
			dst = append(dst, k)
		}
	}
	return dst
}

// separate takes, for each edge between the halves, the free corners on the
// side that has fewer. They come in their order along the cut, which keeps the
// border of any later piece in a few unbroken runs.
func (d *dissector) separate(left, right []int32) (corners []int32) {
	free := func(cell, side int32) (n int) {
		for _, k := range []int32{3*cell + side, 3*cell + (side+1)%3} {
			if !d.taken[k] {
				n++
			}
		}
		return n
	}
	for _, c := range left {
		for s, a := range d.across[c] {
			if a.Cell < 0 || !d.Together(a.Cell, right[0]) {
				continue
			}
			if free(c, int32(s)) <= free(a.Cell, a.Side) {
				a = Across{Cell: c, Side: int32(s)}
			}
			corners = d.take(corners, 3*a.Cell+a.Side, 3*a.Cell+(a.Side+1)%3)
		}
	}
	sortAlongCut(corners, func(corner int32) [2]float64 { return d.centres[corner/3] })
	return corners
}

// sortAlongCut orders a separator by the axis along which it is longer.
func sortAlongCut(corners []int32, place func(corner int32) [2]float64) {
	if len(corners) == 0 {
		return
	}
	along := func(axis int) func(a, b int32) int {
		return func(a, b int32) int { return cmp.Compare(place(a)[axis], place(b)[axis]) }
	}
	extent := func(axis int) float64 {
		return place(slices.MaxFunc(corners, along(axis)))[axis] - place(slices.MinFunc(corners, along(axis)))[axis]
	}
	longer := 0
	if extent(1) > extent(0) {
		longer = 1
	}
	slices.SortStableFunc(corners, along(longer))
}
