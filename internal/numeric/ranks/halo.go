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
	if h.Group != nil {
		Fill(h, width, slices.Clone(vectors)...) // so that one process allocates nothing
	}
}

// Fill is Halo.Fill in either precision.
func Fill[T Real](h Halo, width int, vectors ...[]T) {
	if h.Group == nil {
		return
	}
	shared, copies := haloRoom[T](h, width*len(vectors))
	eachShared(h, width, vectors, shared, func(node, slot []T) { copy(slot, node) })
	exchangeHalo(h, width*len(vectors), shared, copies, Send, Receive)
	eachCopy(h, width, vectors, copies, func(nodes, slot []T) { copy(nodes, slot) })
}

// Fold is the transpose of Fill: it adds the copies to their owners' values, and clears them.
func (h Halo) Fold(width int, vectors ...[]float64) {
	if h.Group != nil {
		Fold(h, width, slices.Clone(vectors)...)
	}
}

// Fold is Halo.Fold in either precision.
func Fold[T Real](h Halo, width int, vectors ...[]T) {
	if h.Group == nil {
		return
	}
	shared, copies := haloRoom[T](h, width*len(vectors))
	eachCopy(h, width, vectors, copies, func(nodes, slot []T) { clear(nodes[:copy(slot, nodes)]) })
	exchangeHalo(h, width*len(vectors), shared, copies, Receive, Send)
	eachShared(h, width, vectors, shared, func(node, slot []T) {
		for i, value := range slot {
			node[i] += value
		}
	})
}

func haloRoom[T Real](h Halo, values int) (shared, copies []T) {
	var sharedNodes, copiedNodes int
	for _, n := range h.Neighbours {
		sharedNodes, copiedNodes = sharedNodes+len(n.Shared), copiedNodes+n.Hi-n.Lo
	}
	return scratch[T](h.Group, 0, values*sharedNodes), scratch[T](h.Group, 1, values*copiedNodes)
}

func exchangeHalo[T Real](h Halo, values int, shared, copies []T, listShared, listCopies func(*Group, int, []T)) {
	for _, n := range h.Neighbours {
		a, b := values*len(n.Shared), values*(n.Hi-n.Lo)
		listShared(h.Group, n.Rank, shared[:a])
		listCopies(h.Group, n.Rank, copies[:b])
		shared, copies = shared[a:], copies[b:]
	}
	h.Group.Exchange()
}

func eachShared[T Real](h Halo, width int, vectors [][]T, buffer []T, visit func(node, slot []T)) {
	for _, n := range h.Neighbours {
		for _, x := range vectors {
			for _, node := range n.Shared {
				visit(x[width*int(node):][:width], buffer[:width])
				buffer = buffer[width:]
			}
		}
	}
}

func eachCopy[T Real](h Halo, width int, vectors [][]T, buffer []T, visit func(nodes, slot []T)) {
	for _, n := range h.Neighbours {
		for _, x := range vectors {
			nodes := x[width*n.Lo : width*n.Hi]
			visit(nodes, buffer[:len(nodes)])
			buffer = buffer[len(nodes):]
		}
	}
}
