package matern

import (
	"slices"

	"swe-da/internal/numeric/domain"
	"swe-da/mesh"
)

// leafCells is the size at which a piece of the mesh is no longer cut. Larger leaves take more memory, and smaller ones more time.
const leafCells = 64

// Marks in place of a row.
const (
	elsewhere = -1
	waiting   = -2 // interior to the part, and in no front yet
)

// dissection orders nodes by nested dissection, which keeps the factor sparse.
// Its last front is the parent of all, and of their borders it knows only those that ranks share.
type dissection struct {
	fronts []front
	rowOf  []int32 // by node of the mesh
	rows   int

	cutter  *domain.Cutter
	corners [][3]int32 // of the part's cells
	touched []int32    // by node of the mesh: the last cut that had it on its left
	cuts    int32
}

func dissect(m *mesh.Mesh, part *domain.Part) *dissection {
	d := &dissection{
		rowOf: slices.Repeat([]int32{elsewhere}, len(m.Nodes)), touched: make([]int32, len(m.Nodes)),
		cutter: domain.NewCutter(domain.Neighbours(m, part.Cells)), corners: make([][3]int32, len(part.Cells)),
	}
	for _, node := range part.Nodes[:part.Owned] {
		d.rowOf[node] = waiting
	}
	for _, node := range part.Rim {
		d.rowOf[node] = elsewhere
	}
	cells := make([]int32, len(part.Cells))
	for i, cell := range part.Cells {
		nodes := &m.Cells[cell]
		cells[i], d.corners[i] = int32(i), [3]int32{int32(nodes[0]), int32(nodes[1]), int32(nodes[2])}
	}
	pieces := []int32{d.split(cells)}
	for _, node := range part.Nodes[:part.Owned] {
		if d.rowOf[node] == waiting { // no cell has it
			pieces = append(pieces, d.add([]int32{node}))
		}
	}
	interior := d.add(nil, pieces...)
	for i, s := range part.Separators {
		d.add(s.Nodes, interior+int32(i))
	}
	d.fronts[interior].border = pick(d.rowOf, part.Rim)
	for i, s := range part.Separators {
		fr := &d.fronts[int(interior)+1+i]
		fr.border, fr.joint = pick(d.rowOf, s.Border), newJoint(s, d.rowOf)
	}
	return d
}

// add gives some nodes the next rows and a front, which it returns.
func (d *dissection) add(nodes []int32, children ...int32) int32 {
	d.fronts = append(d.fronts, front{first: d.rows, own: len(nodes), children: children})
	for _, node := range nodes {
		d.rowOf[node] = int32(d.rows)
		d.rows++
	}
	return int32(len(d.fronts) - 1)
}

// split adds the fronts of some cells, which it reorders, and returns the last.
func (d *dissection) split(cells []int32) int32 {
	if len(cells) <= leafCells {
		return d.add(d.claim(cells, func(int32) bool { return true }))
	}
	left, right := d.cutter.Cut(cells)
	d.cuts++
	for _, cell := range left {
		for _, node := range d.corners[cell] {
			d.touched[node] = d.cuts
		}
	}
	separator := d.claim(right, func(node int32) bool { return d.touched[node] == d.cuts })
	return d.add(separator, d.split(left), d.split(right))
}

// claim returns those waiting nodes of some cells that are wanted, and ends their wait.
func (d *dissection) claim(cells []int32, wanted func(node int32) bool) (nodes []int32) {
	for _, cell := range cells {
		for _, node := range d.corners[cell] {
			if wanted(node) && d.rowOf[node] == waiting {
				d.rowOf[node], nodes = elsewhere, append(nodes, node)
			}
		}
	}
	return nodes
}
