package driver

import "swe-da/mesh"

// atNodes converts a state of the coastal scheme from a restart of format 2, which has h, u and v at
// each corner of each cell. It takes the mean at each node, which is exact where the corners agree.
func atNodes(m *mesh.Mesh, corners []float64) []float64 {
	first, departures, count := make([]float64, 3*len(m.Nodes)), make([]float64, 3*len(m.Nodes)), make([]float64, len(m.Nodes))
	for i := range len(corners) / 3 {
		node := m.Cells[i/3][i%3]
		if count[node]++; count[node] == 1 {
			copy(first[3*node:][:3], corners[3*i:])
		}
		for k := range 3 {
			departures[3*node+k] += corners[3*i+k] - first[3*node+k]
		}
	}
	for i, sum := range departures {
		first[i] += sum / count[i/3]
	}
	return first
}
