package block

import (
	"sync"

	"swe-da/internal/numeric/domain"
	"swe-da/mesh"
)

// nodalLeafCells is the size at which a piece of a mesh with unknowns at its nodes is no longer cut.
const nodalLeafCells = 24

// nodalDissector orders nodes by nested dissection. It halves the cells, and the
// nodes that both halves touch separate them. A cell touches the partners of its nodes too.
type nodalDissector struct {
	*domain.Cutter
	centres  [][2]float64
	cuts     int32
	cells    [][3]int32
	pairs    [][2]int32
	partners map[int32][]int32
	taken    []bool
	seen     []int32      // by node: the last cut whose left half touched it
	place    [][2]float64 // by node of a separator: where it lies
	tree     []piece
}

// newNodalDissector numbers nodes and cells as the part does, and leaves it only the interior to order.
func newNodalDissector(m *mesh.Mesh, part *domain.Part, pairs [][2]int32) *nodalDissector {
	across, centres := domain.Neighbours(m, part.Cells)
	d := &nodalDissector{
		Cutter: domain.NewCutter(across, centres), centres: centres, cells: make([][3]int32, len(part.Cells)),
		partners: map[int32][]int32{}, taken: make([]bool, len(part.Nodes)), seen: make([]int32, len(part.Nodes)), place: make([][2]float64, len(part.Nodes)),
	}
	d.Hasty = true
	for i, cell := range part.Cells {
		for k, node := range m.Cells[cell] {
			d.cells[i][k] = int32(part.Local(node))
		}
	}
	for _, pair := range pairs {
		if part.Owns(int(pair[0])) || part.Owns(int(pair[1])) {
			a, b := int32(part.Local(int(pair[0]))), int32(part.Local(int(pair[1])))
			d.pairs, d.partners[a] = append(d.pairs, [2]int32{a, b}), append(d.partners[a], b)
		}
	}
	for node := part.Owned; node < len(part.Nodes); node++ {
		d.taken[node] = true
	}
	for _, node := range part.Rim {
		d.taken[part.Local(int(node))] = true
	}
	return d
}

func (d *nodalDissector) eachFreeNode(cells []int32, visit func(node int32)) {
	for _, c := range cells {
		for _, node := range d.cells[c] {
			if !d.taken[node] {
				visit(node)
			}
			if len(d.pairs) == 0 {
				continue
			}
			for _, partner := range d.partners[node] {
				if !d.taken[partner] {
					visit(partner)
				}
			}
		}
	}
}

// split adds the subtree of cells, which it reorders, and returns its root.
func (d *nodalDissector) split(cells []int32, threads int) int32 {
	var p piece
	take := func(node int32) { d.taken[node], p.corners = true, append(p.corners, node) }
	if len(cells) <= nodalLeafCells {
		d.eachFreeNode(cells, take)
	} else {
		left, right := d.Cut(cells)
		d.cuts++
		d.eachFreeNode(left, func(node int32) { d.seen[node] = d.cuts })
		for i, c := range right {
			d.eachFreeNode(right[i:i+1], func(node int32) {
				if d.seen[node] == d.cuts {
					take(node)
					d.place[node] = d.centres[c]
				}
			})
		}
		sortAlongCut(p.corners, func(node int32) [2]float64 { return d.place[node] })
		p.children = d.splitBoth(left, right, threads)
	}
	d.tree = append(d.tree, p)
	return int32(len(d.tree) - 1)
}

// splitBoth adds the subtrees of two halves, side by side if there are threads.
func (d *nodalDissector) splitBoth(left, right []int32, threads int) []int32 {
	if threads < 2 {
		return []int32{d.split(left, 1), d.split(right, 1)}
	}
	other := *d
	other.Cutter, other.tree = d.Fork(left), nil
	var done sync.WaitGroup
	done.Go(func() { other.split(right, threads/2) })
	first := d.split(left, threads-threads/2)
	done.Wait()
	for _, p := range other.tree {
		for i := range p.children {
			p.children[i] += first + 1
		}
		d.tree = append(d.tree, p)
	}
	return []int32{first, int32(len(d.tree) - 1)}
}
