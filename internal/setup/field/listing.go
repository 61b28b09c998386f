package field

import (
	"slices"

	"swe-da/mesh"
)

// Listing is the nodes of one kind of a fort.14's boundaries, as that lists them.
// ADCIRC's values on boundaries, in fort.15, fort.19 and fort.20, follow its order.
type Listing []Listed

// Listed is a node of a named boundary. It is −1 if no element uses it.
type Listed struct {
	Boundary string
	Node     int
}

// IsOpen picks the open boundaries for List.
func IsOpen(s mesh.NodeString) bool { return s.Open }

// List returns the nodes of those boundaries that are of a kind.
func List(m *mesh.File, boundaries []mesh.NodeString, kind func(mesh.NodeString) bool) (all Listing) {
	for _, s := range boundaries {
		if !kind(s) {
			continue
		}
		for _, id := range s.IDs {
			n, used := m.Node(id)
			if !used {
				n = -1
			}
			all = append(all, Listed{s.Name, n})
		}
	}
	return all
}

// Places returns where each node of a boundary first stands in the listing, or nil if the boundary is not in it.
func (l Listing) Places(b *mesh.Boundary) (places []int) {
	place := map[int]int{}
	for i, at := range slices.Backward(l) {
		if at.Boundary == b.Name {
			place[at.Node] = i
		}
	}
	if len(place) == 0 {
		return nil
	}
	for _, n := range b.Nodes {
		places = append(places, place[n])
	}
	return places
}
