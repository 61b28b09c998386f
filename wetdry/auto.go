package wetdry

import (
	"slices"

	"swe-da/mesh"
)

// Auto chooses α at each node as cell size × bed slope: the mean, over the cells
// round the node, of the range of their depths.
//
// A large α adds α²/4h to deep water too, so α is at most 1 m at the shore and
// less further down: 0.5 m in 2 m of water and 0.17 m in 10 m. A flat bed still
// needs some, so α is at least 0.1 m, or a hundredth of the greatest depth in a
// tank shallower than 10 m.
func Auto(m *mesh.Mesh, depth []float64) []float64 {
	alpha, cells := make([]float64, len(m.Nodes)), make([]float64, len(m.Nodes))
	deepest := 0.0
	for _, corners := range m.Cells {
		a, b, c := depth[corners[0]], depth[corners[1]], depth[corners[2]]
		deepest = max(deepest, a, b, c)
		for _, node := range corners {
			alpha[node] += max(a, b, c) - min(a, b, c)
			cells[node]++
		}
	}
	least := 0.1
	if deepest > 0 {
		least = min(least, deepest/100)
	}
	for i := range alpha {
		most := 1 / (1 + max(depth[i], 0)/2)
		alpha[i] = max(least, min(alpha[i]/max(cells[i], 1), most))
	}
	return alpha
}

// Sharp chooses α for a scheme whose dry land carries no water, where α only
// rounds the shore off: 0.05 m, or a hundredth of the greatest depth if that is less.
func Sharp(depth []float64) []float64 {
	alpha := 0.05
	if deepest := slices.Max(depth); deepest > 0 {
		alpha = min(alpha, deepest/100)
	}
	return slices.Repeat([]float64{alpha}, len(depth))
}
