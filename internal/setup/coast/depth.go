package coast

import (
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/input"
)

func (b builder) readDepth() (err error) {
	m := b.c.Mesh
	depth := b.Mesh.Depth
	switch {
	case m.Depth != nil:
		if depth, err = b.field(b.c, "mesh.depth", m.Depth); err != nil {
			return err
		}
	case depth == nil:
		return b.c.Errorf("mesh.file", "set mesh.depth to a number, or to a grid or scattered soundings", "the mesh %s has no depths: it gives none, or only zeros", b.Mesh.Path)
	case m.Positive != b.Case.Mesh.Positive:
		return b.c.Errorf("mesh.positive", "set it in [mesh]", "the truth must read the mesh file as the model does")
	case m.MinDepth != nil:
		depth = slices.Clone(depth)
	}
	if i := slices.IndexFunc(depth, impossible); i >= 0 {
		return b.depthFault(i, "give depths in metres, and fill in those that are marked as missing", fmt.Sprintf("the depth at %s is %g m", b.node(i), depth[i]))
	}
	b.Config.Depth = depth
	if err := b.checkWater(); err != nil {
		return err
	}
	if m.MinDepth != nil {
		for i := range depth {
			depth[i] = max(depth[i], *m.MinDepth)
		}
	}
	return b.checkShallow()
}

// depthFault describes a fault in the depths, at whatever gave that of a node.
func (b builder) depthFault(node int, fix, problem string) *input.Error {
	if b.c.Mesh.Depth != nil {
		return b.c.Errorf("mesh.depth", fix, "%s", problem)
	}
	return b.nodeFault(node, fix, problem)
}

// signFix is the remedy for elevations that were taken for depths, or the reverse.
func (b builder) signFix() string {
	m := b.c.Mesh
	switch {
	case m.Depth != nil && m.Depth.Positive == "up":
		return `if the values are depths, remove positive = "up"`
	case m.Depth != nil && m.Depth.File != "":
		return `if the file holds elevations, write depth = { file = "…", positive = "up" }`
	case m.Depth != nil:
		return "depths are positive below the datum"
	}
	return `the sign may be wrong: set mesh.positive = "up" if the file holds elevations, or "down" if it holds depths`
}

// checkWater refuses a mesh with no water, and warns of one with little.
func (b builder) checkWater() error {
	h := b.water()
	highest, deepest := extremes(h)
	fix := b.signFix() + "; if the water stands above the datum, set initial.level"
	if h[deepest] <= 0 && !b.floods() {
		return b.depthFault(deepest, fix, fmt.Sprintf("the mesh has no water: its lowest point, %s, is %.4g m above the initial level", b.node(deepest), math.Abs(h[deepest])))
	}
	dry := count(h, func(v float64) bool { return v <= 0 })
	if 10*dry > 9*len(h) || 3*dry > 2*len(h) && -h[highest] > h[deepest] {
		b.warn(b.depthFault(highest, fix, fmt.Sprintf("%d%% of the nodes start dry, with land up to %.4g m high and water at most %.4g m deep", 100*dry/len(h), -h[highest], max(0, h[deepest]))))
	}
	return nil
}

// floods reports whether a river may bring water to a mesh that starts with none.
func (b builder) floods() bool {
	for _, boundary := range b.c.Boundaries {
		if boundary.Type == "discharge" && b.c.Given("initial.level") {
			return true
		}
	}
	return false
}

// checkShallow refuses degrees that were taken for metres, which show as water
// far deeper than the mesh is wide.
func (b builder) checkShallow() error {
	low, high := b.Mesh.Bounds()
	across, deepest := math.Hypot(high.X-low.X, high.Y-low.Y), b.deepest()
	switch {
	case deepest < 2*across:
	case b.Mesh.Path != "" && !b.Mesh.LonLat && b.inDegrees():
		return b.c.Errorf("mesh.file", `set mesh.coordinates = "lonlat"`,
			"the mesh %s would be %.3g m across and %.4g m deep, so its coordinates must be longitude and latitude in degrees", b.Mesh.Path, across, deepest)
	default:
		b.warn(b.c.Errorf("mesh", "give positions and depths in metres", "the mesh is %.3g m across and %.4g m deep, which is not shallow water", across, deepest))
	}
	return nil
}

func count[T any](items []T, match func(T) bool) int {
	n := 0
	for _, item := range items {
		if match(item) {
			n++
		}
	}
	return n
}
