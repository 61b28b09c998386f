package dg

import (
	"math"

	"swe-da/mesh"
)

func scaleAt(m *mesh.Mesh, node int) float64 {
	if m.Scale == nil {
		return 1
	}
	return m.Scale[node]
}

// cellShape is a triangle on the map.
type cellShape struct {
	area  float64
	grad  [3][2]float64 // ∇φ of each corner
	scale float64       // the map's, at the centre
	curve [2]float64    // ∇scale / scale², the bending of the map's axes
}

func measureCell(m *mesh.Mesh, cell int) cellShape {
	g, nodes := cellShape{area: m.Area(cell)}, m.Cells[cell]
	var scaleX, scaleY float64
	for k, node := range nodes {
		next, last := m.Nodes[nodes[(k+1)%3]], m.Nodes[nodes[(k+2)%3]]
		g.grad[k] = [2]float64{(next.Y - last.Y) / (2 * g.area), (last.X - next.X) / (2 * g.area)}
		rise := scaleAt(m, node) - scaleAt(m, nodes[0])
		g.scale, scaleX, scaleY = g.scale+scaleAt(m, node)/3, scaleX+rise*g.grad[k][0], scaleY+rise*g.grad[k][1]
	}
	g.curve = [2]float64{scaleX / (g.scale * g.scale), scaleY / (g.scale * g.scale)}
	return g
}

// halfLength is the share that node a has of the way to node b, on the ground.
func halfLength(m *mesh.Mesh, a, b int) float64 {
	return math.Hypot(m.Nodes[b].X-m.Nodes[a].X, m.Nodes[b].Y-m.Nodes[a].Y) / 6 * (2*scaleAt(m, a) + scaleAt(m, b))
}
