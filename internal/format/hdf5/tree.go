package hdf5

import "swe-da/internal/format/binfile"

// oldTree visits the leaves of a B-tree of version 1. The root's level is not known, and is given as -1.
func (f *File) oldTree(address uint64, keySize, level int, visit func(key *cursor, child uint64)) {
	headSize := 8 + 2*f.addressSize
	head := f.signed(address, headSize, "TREE")
	_, stated, entries := head.Int(1), head.Int(1), head.Int(2)
	if level >= 0 && stated != level || stated > maxDepth {
		damaged("the B-tree at byte %d is at the wrong level", f.position(address))
	}
	for c := f.read(address+uint64(headSize), entries*(keySize+f.addressSize)); c.Left() > 0; {
		if key, child := f.over(c.Bytes(keySize)), c.address(); stated == 0 {
			visit(key, child)
		} else {
			f.oldTree(child, keySize, stated-1, visit)
		}
	}
}

// newTree visits the records of a B-tree of version 2.
func (f *File) newTree(address uint64, visit func(record *cursor)) {
	c := f.checked(address, 18+f.addressSize+f.countSize, "BTHD")
	c.Bytes(2)
	nodeSize, recordSize, depth := c.Int(4), c.Int(2), c.Int(2)
	c.Bytes(2)
	root, records := c.address(), c.Int(2)
	const overhead = 10 // a node's signature, version, type and checksum
	if recordSize == 0 || nodeSize < overhead+recordSize || depth > maxDepth {
		damaged("the B-tree at byte %d has no room for its records", f.position(address))
	}

	// A pointer to a child counts the child's records and, above the lowest
	// level, all below it. Each count is as wide as its greatest value needs.
	most := (nodeSize - overhead) / recordSize
	countSize := bytesFor(most)
	totalSize := make([]int, depth+1) // in pointers to a node at that depth
	for d := 1; d <= depth; d++ {
		pointer := f.addressSize + countSize + totalSize[d-1]
		own := max(nodeSize-overhead-pointer, 0) / (recordSize + pointer)
		most = binfile.Product(own+1, most) + own
		totalSize[d] = bytesFor(most)
	}

	var node func(address uint64, records, depth int)
	node = func(address uint64, records, depth int) {
		kind, pointers := "BTLF", 0
		if depth > 0 {
			kind, pointers = "BTIN", binfile.Product(records+1, f.addressSize+countSize+totalSize[depth-1])
		}
		c := f.checked(address, 6+binfile.Product(records, recordSize)+pointers, kind)
		c.Bytes(2)
		for range records {
			f.spend(0)
			visit(f.over(c.Bytes(recordSize)))
		}
		for c.Left() > 0 {
			node(c.address(), c.Int(countSize), depth-1)
			c.Bytes(totalSize[depth-1])
		}
	}
	if root != undefined {
		node(root, records, depth)
	}
}
