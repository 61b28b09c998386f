package block

import "swe-da/internal/numeric/kernel"

// These move a batch of cells between the kernels' lanes and a vector with three
// values for each node. The assembly trusts the vector to hold the nodes.

// Corners lists the nodes of a batch of cells.
type Corners = [3][kernel.Width]int32

// GatherNodes fills a batch from x, and returns the least of the nodes' first values.
func GatherNodes(dst *kernel.State, x []float64, nodes *Corners) float64 {
	return gatherNodes(dst, x, nodes)
}

// AddToNodes adds a batch to x.
func AddToNodes(x []float64, nodes *Corners, src *[3][3]kernel.Lanes) { addToNodes(x, nodes, src) }

// AddPairsToNodes adds a batch to each node's first two values.
func AddPairsToNodes(x []float64, nodes *Corners, src *[3][2]kernel.Lanes) {
	addPairsToNodes(x, nodes, src)
}

func gatherNodesGo(dst *kernel.State, x []float64, nodes *Corners) float64 {
	least := x[3*nodes[0][0]]
	for i := range nodes {
		z := &dst.Z[i]
		for lane, node := range &nodes[i] {
			v := (*[3]float64)(x[3*node:])
			z[0][lane], z[1][lane], z[2][lane] = v[0], v[1], v[2]
			if v[0] < least {
				least = v[0]
			}
		}
	}
	return least
}

func addToNodesGo(x []float64, nodes *Corners, src *[3][3]kernel.Lanes) {
	for i := range nodes {
		for lane, node := range &nodes[i] {
			v, z := (*[3]float64)(x[3*node:]), &src[i]
			v[0], v[1], v[2] = v[0]+z[0][lane], v[1]+z[1][lane], v[2]+z[2][lane]
		}
	}
}

func addPairsToNodesGo(x []float64, nodes *Corners, src *[3][2]kernel.Lanes) {
	for i := range nodes {
		for lane, node := range &nodes[i] {
			v := (*[2]float64)(x[3*node:])
			v[0], v[1] = v[0]+src[i][0][lane], v[1]+src[i][1][lane]
		}
	}
}
