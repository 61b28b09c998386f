package meshfile

import (
	"cmp"
	"math"
	"slices"
)

// maxCorners is the most that a cell may have. D-Flow FM's have up to six.
const maxCorners = 16

// addCell adds a cell whose corners are places in Nodes. One of more than four is cut into the
// triangles whose worst is the best. It reports false if there are none that lie inside it.
func (l *Lists) addCell(id int, corners []int) bool {
	add := func(corners ...int) {
		e := Element{ID: id, Corners: len(corners)}
		for i, n := range corners {
			e.Nodes[i] = l.Nodes[n].ID
		}
		l.Elements = append(l.Elements, e)
	}
	n := len(corners)
	if n <= 4 {
		add(corners...)
		return true
	}
	sign := math.Copysign(1, l.area(corners))
	// worst[i][j] is the worst shape in the best cut of corners i to j, whose triangle on that side has the corner apex[i][j].
	var worst [maxCorners][maxCorners]float64
	var apex [maxCorners][maxCorners]int
	for i := n - 2; i >= 0; i-- {
		worst[i][i+1] = math.Inf(1)
		for j := i + 2; j < n; j++ {
			for k := i + 1; k < j; k++ {
				p, q, r := l.Nodes[corners[i]], l.Nodes[corners[k]], l.Nodes[corners[j]]
				longest := max(math.Hypot(p.X-q.X, p.Y-q.Y), math.Hypot(q.X-r.X, q.Y-r.Y), math.Hypot(r.X-p.X, r.Y-p.Y))
				shape := sign * l.area([]int{corners[i], corners[k], corners[j]}) / (longest * longest)
				if shape = min(shape, worst[i][k], worst[k][j]); shape > worst[i][j] {
					worst[i][j], apex[i][j] = shape, k
				}
			}
		}
	}
	if worst[0][n-1] == 0 {
		return false
	}
	for sides := [][2]int{{0, n - 1}}; len(sides) > 0; sides = sides[1:] {
		if i, j := sides[0][0], sides[0][1]; j > i+1 {
			add(corners[i], corners[apex[i][j]], corners[j])
			sides = append(sides, [2]int{i, apex[i][j]}, [2]int{apex[i][j], j})
		}
	}
	return true
}

// area is negative if the corners run clockwise.
func (l *Lists) area(corners []int) (sum float64) {
	o := l.Nodes[corners[0]]
	for i := 2; i < len(corners); i++ {
		p, q := l.Nodes[corners[i-1]], l.Nodes[corners[i]]
		sum += (p.X-o.X)*(q.Y-o.Y) - (p.Y-o.Y)*(q.X-o.X)
	}
	return sum / 2
}

// cellsOfLinks finds the cells of a network that lists only its links. As in
// D-Flow FM they are the loops of three to six links; a longer one is an island.
func (l *Lists) cellsOfLinks(links [][]int) (cells [][]int) {
	round := make([][]int, len(l.Nodes)) // each node's neighbours, anticlockwise
	for _, link := range links {
		if len(link) == 2 && link[0] != link[1] {
			round[link[0]], round[link[1]] = append(round[link[0]], link[1]), append(round[link[1]], link[0])
		}
	}
	next := map[[2]int]int{} // the corner after a side, in the loop on its left
	for n, p := range l.Nodes {
		bearing := func(m int) float64 { return math.Atan2(l.Nodes[m].Y-p.Y, l.Nodes[m].X-p.X) }
		slices.SortFunc(round[n], func(a, b int) int { return cmp.Or(cmp.Compare(bearing(a), bearing(b)), a-b) })
		round[n] = slices.Compact(round[n])
		for i, m := range round[n] {
			next[[2]int{round[n][(i+1)%len(round[n])], n}] = m
		}
	}
	for first := range round {
		for _, second := range round[first] {
			// A loop is taken from its lowest node.
			loop, to := []int{first}, second
			for to > first && len(loop) <= 6 && !slices.Contains(loop, to) {
				loop, to = append(loop, to), next[[2]int{loop[len(loop)-1], to}]
			}
			if to == first && len(loop) >= 3 && len(loop) <= 6 && l.area(loop) > 0 {
				cells = append(cells, loop)
			}
		}
	}
	return cells
}
