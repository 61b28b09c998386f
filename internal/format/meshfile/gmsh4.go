package meshfile

// The sections of Gmsh's format 4.1, which lists nodes and elements in blocks,
// one for each point, curve or surface.

// readPartitions reads the pieces into which partitioning has cut the entities.
func (g *gmsh) readPartitions() {
	g.record("the number of partitions")
	g.count("the number of partitions")
	g.record("the number of ghost entities")
	for n := g.count("the number of ghost entities"); n > 0 && g.OK(); n-- {
		g.record("a ghost entity")
		g.integer("the entity's tag")
		g.integer("the entity's partition")
	}
	g.readEntities(true)
}

func (g *gmsh) readEntities(pieces bool) {
	g.record("the numbers of entities")
	var counts [4]int
	for i := range counts {
		counts[i] = g.count("the number of entities")
	}
	for dimension, count := range counts {
		for ; count > 0 && g.OK(); count-- {
			g.readEntity(dimension, pieces)
		}
	}
}

func (g *gmsh) readEntity(dimension int, piece bool) {
	g.record("an entity")
	tag := g.integer("the entity's tag")
	if piece {
		parentDimension, parent := g.integer("the parent's dimension"), g.integer("the parent's tag")
		if g.readTags(); parentDimension != 1 {
			parent = 0
		}
		if dimension == 1 {
			g.parents[tag] = parent
		}
	}
	for range 3 * min(dimension+1, 2) { // a point or a box, which may be unset
		if g.order == nil {
			g.field++
		} else {
			g.bits(8, "the entity's box")
		}
	}
	physicals := g.readTags()
	if dimension == 1 {
		g.physicals[tag] = physicals
	}
	if dimension > 0 {
		g.readTags() // what bounds it
	}
}

func (g *gmsh) readTags() (tags []int) {
	for n := g.count("the entity's number of tags"); n > 0 && g.OK(); n-- {
		tags = append(tags, g.integer("a tag of the entity"))
	}
	return tags
}

// readBlocks reads the header of $Nodes or $Elements, calls reserve with the
// total, and then block with the four numbers at the head of each block.
func (g *gmsh) readBlocks(things string, reserve func(int), block func(dimension, entity, kind, count int)) {
	g.record("the number of " + things)
	header := g.line()
	blocks, total := g.count("the number of blocks"), g.count("the number of "+things)
	g.size("the lowest tag")
	g.size("the highest tag")
	reserve(room(g.Scanner, total))
	listed := 0
	for ; blocks > 0 && g.OK(); blocks-- {
		g.record("a block of " + things)
		dimension, entity, kind := g.integer("the block's dimension"), g.integer("the block's entity"), g.integer("the block's type")
		count := g.count("the block's number of " + things)
		listed = g.Limit(listed+count, "the number of "+things, Limit)
		block(dimension, entity, kind, count)
	}
	if listed != total {
		g.FailAt(header, "correct the counts, or export the mesh again", "the header counts %d %s, but its blocks hold %d", total, things, listed)
	}
}

func (g *gmsh) readNodes4() {
	g.readBlocks("nodes", func(n int) { g.Nodes = make([]Node, 0, n) }, func(dimension, _, parametric, count int) {
		first := len(g.Nodes)
		for ; count > 0 && g.OK(); count-- {
			g.record("a node's number")
			if g.order == nil && len(g.Fields) > 1 {
				g.Fail("correct the count, or restore the missing lines", "the block lists fewer nodes than it counts: a node's number should be here")
			}
			g.Nodes = append(g.Nodes, Node{ID: g.size("the node's number")})
		}
		for i := first; i < len(g.Nodes) && g.OK(); i++ {
			g.record("a node's position")
			g.Nodes[i] = g.readPosition(g.Nodes[i].ID)
			for j := 0; parametric != 0 && j < min(dimension, 3); j++ {
				g.float("the node's parameter")
			}
		}
	})
}

func (g *gmsh) readElements4() {
	g.readBlocks("elements", func(n int) { g.Elements = make([]Element, 0, n) }, func(dimension, entity, kind, count int) {
		physicals := g.physicals[entity]
		if len(physicals) == 0 {
			physicals = []int{0}
		}
		if parent, piece := g.parents[entity]; piece && dimension == 1 {
			if entity = parent; parent == 0 {
				physicals = nil
			}
		}
		for ; count > 0 && g.OK(); count-- {
			g.record("an element")
			g.readElement(g.size("the element's number"), kind, entity, physicals, g.size)
		}
	})
}
