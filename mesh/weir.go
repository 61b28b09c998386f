package mesh

import (
	"swe-da/internal/format/input"
	"swe-da/internal/format/meshfile"
)

// Weir is a barrier that water may flow over. Its sides are walls of the mesh,
// and together make the Boundary of the same name.
type Weir struct {
	Name string
	// Internal says that the weir has the mesh on both sides. Water that tops an external one leaves the mesh.
	Internal bool
	Nodes    []WeirNode // in order along the weir
}

// WeirNode is a node on one side of a weir. Heights are in metres above the datum.
type WeirNode struct {
	Node  int
	Pair  int // the node across an internal weir, which may lie at the same place; −1 on an external one
	Crest float64
	// The coefficients of submerged and of free overflow. An external weir has only the second.
	Subcritical, Supercritical float64
	// A culvert joins the pair where its diameter is above 0. Its height is that of its centre,
	// and its coefficient is its friction factor times its length over its diameter.
	CulvertHeight, CulvertCoefficient, CulvertDiameter float64
}

// listWeirs fills Weirs and acrossWeir.
func (a *assembler) listWeirs() *input.Error {
	for _, s := range a.lists.Strings {
		if s.Kind != meshfile.Weir {
			continue
		}
		weir := Weir{Name: s.Name, Internal: meshfile.Paired(s.Code)}
		for i, w := range s.Weir {
			ids, nodes := []int{s.Nodes[i]}, [2]int{-1, -1}
			if weir.Internal {
				ids = append(ids, w.Pair)
			}
			for side, id := range ids {
				var used bool
				if nodes[side], used = a.Node(id); !used {
					return a.errorAt(s.Lines[i], "correct the number, and check the boundary's count", "boundary %q has node %d, which no element uses", s.Name, id)
				}
			}
			weir.Nodes = append(weir.Nodes, WeirNode{
				nodes[0], nodes[1], w.Crest, w.Subcritical, w.Supercritical, w.CulvertHeight, w.CulvertCoefficient, w.CulvertDiameter,
			})
		}
		a.Weirs = append(a.Weirs, weir)
	}
	a.acrossWeir = map[[2]int]bool{}
	for _, pair := range a.weirPairs() {
		a.acrossWeir[ordered(pair[0], pair[1])] = true
	}
	return nil
}

// weirPairs returns the pairs of nodes across the internal weirs.
func (f *File) weirPairs() (pairs [][2]int) {
	for _, w := range f.Weirs {
		for _, n := range w.Nodes {
			if w.Internal {
				pairs = append(pairs, [2]int{n.Node, n.Pair})
			}
		}
	}
	return pairs
}

// farSide returns the string of the nodes that an internal weir pairs with its own.
func farSide(s meshfile.String) meshfile.String {
	s.Nodes = make([]int, len(s.Weir))
	for i, w := range s.Weir {
		s.Nodes[i] = w.Pair
	}
	return s
}
