package coast

import (
	"testing"

	"swe-da/mesh"
)

func TestASubmergedVerticalWallLosesNoHead(t *testing.T) {
	nodes := []mesh.WeirNode{{Subcritical: 1, Supercritical: 0.8}}
	m := &mesh.File{
		Strings: []mesh.NodeString{{Name: "weir1", Code: 24}, {Name: "weir2", Code: 64}},
		Weirs:   []mesh.Weir{{Name: "weir1", Nodes: nodes}, {Name: "weir2", Nodes: nodes}},
	}
	got := modelWeirs(m)
	if got[0].Nodes[0].Subcritical != 1 || got[1].Nodes[0] != (mesh.WeirNode{Subcritical: joined, Supercritical: 0.8}) || nodes[0].Subcritical != 1 {
		t.Errorf("got %+v from %+v", got, nodes)
	}
}
