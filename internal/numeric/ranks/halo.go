package ranks

import "slices"

// Halo ties a rank's copies of other ranks' nodes to their owners. A vector has
// some values for each of the rank's own nodes, and then for each copy. The zero Halo has no copies.
type Halo struct {
	Group      *Group
	Neighbours []Neighbour
}

// Neighbour is another rank that has copies of some of the caller's nodes.
type Neighbour struct {
	Rank   int
	Shared []int32 // those nodes, in the order of its copies
	Lo, Hi int     // the caller's copies of its nodes
}

// Renumbered is the halo for vectors that have each owned node at a new place, and the copies where they were.
func (h Halo) Renumbered(place []int32) Halo {
	h.Neighbours = slices.Clone(h.Neighbours)
	for i, n := range h.Neighbours {
		h.Neighbours[i].Shared = make([]int32, len(n.Shared))
		for j, node := range n.Shared {
			h.Neighbours[i].Shared[j] = place[node]
		}
	}
	return h
}

// Fill sets the copies to their owners' values, in vectors with width values for each node.
func (h Halo) Fill(width int, vectors ...[]float64) {
	if h.Group == nil {
		return
	}
	shared, copies := h.room(width * len(vectors))
	h.eachShared(width, vectors, shared, func(node, slot []float64) { copy(slot, node) })
	h.exchange(width*len(vectors), shared, copies, Send, Receive)
	h.eachCopy(width, vectors, copies, func(nodes, slot []float64) { copy(nodes, slot) })
}

// Fold is the transpose of Fill: it adds the copies to their owners' values, and clears them.
func (h Halo) Fold(width int, vectors ...[]float64) {
	if h.Group == nil {
		return
	}
	shared, copies := h.room(width * len(vectors))
	h.eachCopy(width, vectors, copies, func(nodes, slot []float64) { clear(nodes[:copy(slot, nodes)]) })
	h.exchange(width*len(vectors), shared, copies, Receive, Send)
	h.eachShared(width, vectors, shared, func(node, slot []float64) {
		for i, value := range slot {
			node[i] += value
		}
	})
}

func (h Halo) room(values int) (shared, copies []float64) {
	var sharedNodes, copiedNodes int
	for _, n := range h.Neighbours {
		sharedNodes, copiedNodes = sharedNodes+len(n.Shared), copiedNodes+n.Hi-n.Lo
	}
	return scratch[float64](h.Group, 0, values*sharedNodes), scratch[float64](h.Group, 1, values*copiedNodes)
}

func (h Halo) exchange(values int, shared, copies []float64, listShared, listCopies func(*Group, int, []float64)) {
	for _, n := range h.Neighbours {
		a, b := values*len(n.Shared), values*(n.Hi-n.Lo)
		listShared(h.Group, n.Rank, shared[:a])
		listCopies(h.Group, n.Rank, copies[:b])
		shared, copies = shared[a:], copies[b:]
	}
	h.Group.Exchange()
}

func (h Halo) eachShared(width int, vectors [][]float64, buffer []float64, visit func(node, slot []float64)) {
	for _, n := range h.Neighbours {
		for _, x := range vectors {
			for _, node := range n.Shared {
				visit(x[width*int(node):][:width], buffer[:width])
				buffer = buffer[width:]
			}
		}
	}
}

func (h Halo) eachCopy(width int, vectors [][]float64, buffer []float64, visit func(nodes, slot []float64)) {
	for _, n := range h.Neighbours {
		for _, x := range vectors {
			nodes := x[width*n.Lo : width*n.Hi]
			visit(nodes, buffer[:len(nodes)])
			buffer = buffer[len(nodes):]
		}
	}
}
