package block

import "slices"

// plan is the symbolic part of a multifrontal factorisation (Duff and Reid, 1983).
type plan struct {
	fronts   []front // children before parents
	joints   []joint // on several ranks: those that follow the last front, up to the root
	corners  []int32 // in the order of elimination; each is 3·cell + corner
	stored   int     // values in the factors
	work     float64 // multiplications to compute them
	perValue float64 // work over stored, for all ranks together
}

// front is the dense matrix in which one piece of the dissection is
// eliminated. Its own unknowns come first, then its border: the later unknowns
// that they are coupled to.
type front struct {
	first             int // the unknowns eliminated before it
	own, size         int
	height            int // size, padded to whole vectors
	depth             int
	parent, side      int32 // and which of its children this is
	columnsAt, rowsAt int   // where its two panels are stored
	children          []int32
	runs              []run    // where its border lies in its parent
	places            []uint16 // the same, corner by corner
	entries           []entry  // the parts of the matrix that first appear in it
}

// run maps n consecutive unknowns of a front to its parent.
type run struct {
	from, to, n int32
}

// entry is the 3×3 block of a matrix that couples two corners.
type entry struct {
	at       int32  // where it begins in the matrix
	row, col uint16 // corners of the front
}

// lanes is the number of float32 values to which the kernels' columns are padded.
const lanes = 8

func padded(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

// cornersOf lists the front's own corners.
func (p *plan) cornersOf(f *front) []int32 { return p.corners[f.first/3 : (f.first+f.own)/3] }

// couplings visits each block in the row of a corner: the column's corner,
// where the block begins, and where its mirror image across the diagonal does.
func (p *Pattern) couplings(corner int32, visit func(other, at, mirror int32)) {
	if g := p.graph; g != nil {
		for k := g.start[corner]; k < g.start[corner+1]; k++ {
			visit(g.column[k], 9*k, 9*g.mirror[k])
		}
		return
	}
	cell, i := corner/3, corner%3
	row := rowLen * cell
	for j := range int32(3) {
		visit(3*cell+j, row+27*j+3*i, row+27*i+3*j)
	}
	for end, side := range [2]int32{i, (i + 2) % 3} {
		l, own, end := p.links[3*cell+side], row+int32(SideAt(int(side))), int32(end)
		if l.twin == own {
			continue
		}
		for j := range int32(2) {
			visit(l.unknowns[j]/3, own+18*j+3*end, l.twin+18*(1-end)+3*(1-j))
		}
	}
}

func (p *plan) last() *front { return &p.fronts[len(p.fronts)-1] }

// makePlan leaves the nodes of the rim, which lie between ranks, as the border of the last front.
func (p *Pattern) makePlan(tree []piece, rim []int32) {
	p.corners = make([]int32, 0, p.Len()/3)
	turn := slices.Repeat([]int32{-1}, p.Len()/3) // when each corner is eliminated; −1 for on another rank
	for _, node := range tree {
		for _, corner := range node.corners {
			turn[corner] = int32(len(p.corners))
			p.corners = append(p.corners, corner)
		}
	}
	for i, node := range rim {
		turn[node] = int32(len(p.corners) + i)
	}
	p.fronts = make([]front, len(tree))
	borders := make([][]int32, len(tree)) // as turns, ascending
	local := make([]int32, len(turn))     // by turn: the place in the present front
	var entries []entry
	first := int32(0)
	for i, node := range tree {
		end := first + int32(len(node.corners))
		var border, outer []int32
		if i == len(tree)-1 {
			outer = rim
		}
		for _, node := range outer {
			border = append(border, turn[node])
		}
		for _, child := range node.children {
			border = append(border, borders[child]...)
		}
		for _, corner := range node.corners {
			p.couplings(corner, func(other, _, _ int32) { border = append(border, turn[other]) })
		}
		border = slices.DeleteFunc(border, func(t int32) bool { return t < end })
		slices.Sort(border)
		borders[i] = slices.Compact(border)

		for t := first; t < end; t++ {
			local[t] = t - first
		}
		for j, t := range borders[i] {
			local[t] = end - first + int32(j)
		}
		for _, child := range node.children {
			for j, t := range borders[child] {
				borders[child][j] = local[t]
			}
			p.fronts[child].runs, borders[child] = runsOf(p.fronts[child].own, borders[child]), nil
		}
		entries = entries[:0]
		for row, corner := range node.corners {
			p.couplings(corner, func(other, at, mirror int32) {
				t := turn[other]
				if t >= first {
					entries = append(entries, entry{at, uint16(row), uint16(local[t])})
				}
				if t >= end {
					entries = append(entries, entry{mirror, uint16(local[t]), uint16(row)})
				}
			})
		}
		entries = p.rimEntries(entries, outer, turn, local)
		own := 3 * len(node.corners)
		p.fronts[i] = front{first: 3 * int(first), own: own, size: own + 3*len(borders[i]), children: node.children, entries: slices.Clone(entries)}
		p.place(&p.fronts[i])
		first = end
	}
	p.placeRows(int32(len(tree)-1), 0)
	p.compact()
	p.perValue = p.work / float64(p.stored)
}

// rimEntries adds the blocks between two nodes of the rim. Each is given by the rank that owns the earlier node.
func (p *Pattern) rimEntries(entries []entry, rim, turn, local []int32) []entry {
	for _, node := range rim {
		p.couplings(node, func(other, at, mirror int32) {
			if int(node) >= p.Owned || turn[other] < turn[node] {
				return
			}
			row, column := uint16(local[turn[node]]), uint16(local[turn[other]])
			if entries = append(entries, entry{at, row, column}); other != node {
				entries = append(entries, entry{mirror, column, row})
			}
		})
	}
	return entries
}

// compact lays the fronts' small lists end to end. A solve reads them all, and
// scattered about the heap each would cost it a miss of the cache.
func (p *plan) compact() {
	count := 0
	for _, f := range p.fronts {
		count += (f.size - f.own) / 3
	}
	places, children := make([]uint16, 0, count), make([]int32, 0, len(p.fronts))
	for i := range p.fronts {
		f, first := &p.fronts[i], len(places)
		for _, r := range f.runs {
			for at := r.to; at < r.to+r.n; at += 3 {
				places = append(places, uint16(at/3))
			}
		}
		children = append(children, f.children...)
		f.places, f.children = places[first:], children[len(children)-len(f.children):]
	}
}

// placeRows stores the row panels in the reverse order of the fronts. A solve then
// reads straight through the columns on its way up, and the rows on its way down.
func (p *plan) placeRows(i int32, depth int) {
	f := &p.fronts[i]
	f.depth, f.rowsAt = depth, p.stored
	p.stored += padded(f.own) * (f.size - f.own)
	for side, child := range slices.Backward(f.children) {
		p.fronts[child].parent, p.fronts[child].side = i, int32(side)
		p.placeRows(child, depth+1)
	}
}

// runsOf finds the runs that take a border, which follows so many unknowns, to its nodes' places in a parent.
func runsOf(own int, places []int32) (runs []run) {
	for j, at := range places {
		if n := len(runs); n > 0 && runs[n-1].to+runs[n-1].n == 3*at {
			runs[n-1].n += 3
		} else {
			runs = append(runs, run{int32(own + 3*j), 3 * at, 3})
		}
	}
	return runs
}

func (f *front) pad() {
	f.height = padded(f.size)
	if f.height > 128 {
		f.height += f.height % (2 * lanes) // whole cache lines
		if f.height%256 == 0 {
			f.height += 2 * lanes // or the columns would all fall in the same few cache sets
		}
	}
}

// place pads the front, and stores its columns after those of the last.
func (p *plan) place(f *front) {
	f.pad()
	f.columnsAt = p.stored
	p.stored += f.height * f.own
	p.work += float64(f.height) * float64(f.size) * float64(f.own)
}
