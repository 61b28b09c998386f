package meshfile

// The sections of Gmsh's format 2.2.

func (g *gmsh) readNodes2(parametric bool) {
	count := g.textCount("the number of nodes")
	g.Nodes = make([]Node, 0, room(g.Scanner, count))
	for ; count > 0 && g.OK(); count-- {
		g.record("a node")
		g.Nodes = append(g.Nodes, g.readPosition(g.integer("the node's number")))
		if parametric && g.order != nil { // in text the rest of the line is passed over
			dimension := g.integer("the node's dimension")
			g.integer("the node's entity")
			for range dimension % 3 {
				g.float("the node's parameter")
			}
		}
	}
}

func (g *gmsh) readElements2() {
	count := g.textCount("the number of elements")
	g.Elements = make([]Element, 0, room(g.Scanner, count))
	var kind, run, tags int // a binary file gives the type once for a run of elements
	for ; count > 0 && g.OK(); count-- {
		g.record("an element")
		if g.order != nil && run <= 0 {
			kind, run, tags = g.integer("the elements' type"), g.integer("the number of elements"), g.integer("the number of tags")
		}
		run--
		id := g.integer("the element's number")
		if g.order == nil {
			kind, tags = g.integer("the element's type"), g.integer("the number of tags")
		}
		var groups [2]int // physical, then elementary
		for i := 0; i < tags && g.OK(); i++ {
			if tag := g.integer("a tag of the element"); i < len(groups) {
				groups[i] = tag
			}
		}
		g.readElement(id, kind, groups[1], groups[:1], g.integer)
	}
}
