package coast

import (
	"swe-da/dg"
	"swe-da/internal/numeric/domain"
	"swe-da/mesh"
)

// CellsPerRank is the fewest with which a mesh is cut.
const CellsPerRank = 16

// spreads reports whether a case can be spread over so many ranks. The paper's scheme cannot.
func (co *Coast) spreads(size int) bool {
	c := co.Case
	paper := c.Solver.Scheme == "paper" || c.Truth != nil && c.Truth.Case.Solver.Scheme == "paper"
	return !paper && len(co.Mesh.Cells) >= CellsPerRank*size
}

// Spread returns the Config of one of the coast's Physics, as this rank's model needs it.
func (co *Coast) Spread(c dg.Config) dg.Config {
	if co.Part.Group != nil {
		c.Part = co.Part
	}
	return c
}

// partNodes lists the part's nodes, or is nil where it is the whole mesh.
func (co *Coast) partNodes() []int {
	if co.Part.Group == nil {
		return nil
	}
	return widen(co.Part.Nodes)
}

func widen(nodes []int32) []int {
	wide := make([]int, len(nodes))
	for i, node := range nodes {
		wide[i] = int(node)
	}
	return wide
}

// onPart returns the part's share of a field on the mesh, or nil, that has width values for each node.
func onPart[T float64 | mesh.Point](p *domain.Part, whole []T, width int) []T {
	if p.Group == nil || whole == nil {
		return whole
	}
	field := make([]T, 0, width*len(p.Nodes))
	for _, node := range p.Nodes {
		field = append(field, whole[width*int(node):][:width]...)
	}
	return field
}
