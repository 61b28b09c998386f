package coast

import (
	"slices"

	"swe-da/mesh"
)

const (
	// verticalWall is the type of weir whose two sides ADCIRC joins once it is submerged.
	verticalWall = 64
	// joined is a coefficient of submerged overflow at which hardly any head is lost.
	joined = 5
)

// modelWeirs returns a mesh's weirs as the model takes them. The mesh keeps its file's coefficients, to be written back.
func modelWeirs(m *mesh.File) []mesh.Weir {
	weirs := slices.Clone(m.Weirs)
	for i, w := range weirs {
		if !slices.ContainsFunc(m.Strings, func(s mesh.NodeString) bool { return s.Name == w.Name && s.Code == verticalWall }) {
			continue
		}
		weirs[i].Nodes = slices.Clone(w.Nodes)
		for k, n := range w.Nodes {
			weirs[i].Nodes[k].Subcritical = max(n.Subcritical, joined)
		}
	}
	return weirs
}
