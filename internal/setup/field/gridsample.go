package field

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"swe-da/internal/format/raster"
	"swe-da/mesh"
)

const (
	// fineGrid is the mean number of a grid's values in a node's triangles from
	// which they are averaged: that of triangles with sides of four spacings.
	fineGrid = 8
	// bandValues is about the most values that are in memory at once.
	bandValues = 1 << 20
)

// gridSampler lays a grid on a mesh's nodes. It works in the grid's columns and
// rows, and reads each block of the grid that the mesh needs once.
type gridSampler struct {
	*raster.Grid
	cells   [][3]int
	nearest bool
	// places holds the nodes on the grid: once, or for longitudes also a turn to the east and to the west.
	places [][]mesh.Point

	fine                    []bool // which nodes are averaged; nil if none may be
	blockColumns, blockRows int
	blocks                  map[[2]int]*block
	points                  []pointSum
	planes                  []planeFit
	markers                 markers
}

// block lists the nodes and cells that need a part of the grid, and the extent that holds what they need.
type block struct {
	extent
	nodes, cells []placed
}

type placed struct{ index, turn int32 }

// extent runs from its first column and row to its last.
type extent struct{ left, top, right, bottom int }

func (e extent) meet(o extent) extent {
	return extent{max(e.left, o.left), max(e.top, o.top), min(e.right, o.right), min(e.bottom, o.bottom)}
}

func (e extent) join(o extent) extent {
	return extent{min(e.left, o.left), min(e.top, o.top), max(e.right, o.right), max(e.bottom, o.bottom)}
}

func (e extent) size() float64 {
	return float64(max(e.right-e.left+1, 0)) * float64(max(e.bottom-e.top+1, 0))
}

type pointSum struct {
	sum, weight float64
	inside      bool
}

func newGridSampler(g *raster.Grid, points []mesh.Point, lonLat bool) *gridSampler {
	s := &gridSampler{Grid: g, blocks: map[[2]int]*block{}}
	for _, turn := range turns(lonLat) {
		places := make([]mesh.Point, len(points))
		for n, p := range points {
			places[n].X, places[n].Y = g.Index(p.X+turn, p.Y)
		}
		s.places = append(s.places, places)
	}
	// A block is a whole number of the file's tiles.
	width, height := min(max(g.TileColumns, 1), g.Columns), min(max(g.TileRows, 1), g.Rows)
	s.blockColumns = width * max(min(1024/width, bandValues/width/height), 1)
	s.blockRows = height * max(bandValues/s.blockColumns/height, 1)
	return s
}

// average has the nodes among large triangles take the mean of the values round
// them. It returns about how many values that needs.
func (s *gridSampler) average(cells [][3]int) (values float64) {
	places := s.places[0]
	spare := make([]float64, len(places)) // of values, over the node's triangles
	for c, cell := range cells {
		p, q, r := places[cell[0]], places[cell[1]], places[cell[2]]
		for _, n := range cell {
			spare[n] += math.Abs((q.X-p.X)*(r.Y-p.Y)-(q.Y-p.Y)*(r.X-p.X))/2 - fineGrid
		}
		for turn := range s.places {
			values += s.cellExtent(cells[c], turn).size() / 2
		}
	}
	s.cells, s.fine = cells, make([]bool, len(places))
	for n, x := range spare {
		s.fine[n] = x >= 0
	}
	return values
}

func (s *gridSampler) cellExtent(cell [3]int, turn int) extent {
	p, q, r := s.places[turn][cell[0]], s.places[turn][cell[1]], s.places[turn][cell[2]]
	left, right := max(math.Ceil(min(p.X, q.X, r.X)), 0), min(math.Floor(max(p.X, q.X, r.X)), float64(s.Columns-1))
	top, bottom := max(math.Ceil(min(p.Y, q.Y, r.Y)), 0), min(math.Floor(max(p.Y, q.Y, r.Y)), float64(s.Rows-1))
	if !(left <= right && top <= bottom) {
		return extent{right: -1}
	}
	return extent{int(left), int(top), int(right), int(bottom)}
}

// stencil returns a node's place, brought onto the grid, and the values round
// it. The grid reaches half a cell past its outer values.
func (s *gridSampler) stencil(node, turn int) (p mesh.Point, round extent, inside bool) {
	const rim = 0.5 + 1e-6
	p = s.places[turn][node]
	lastX, lastY := float64(s.Columns-1), float64(s.Rows-1)
	if !(p.X >= -rim && p.X <= lastX+rim && p.Y >= -rim && p.Y <= lastY+rim) {
		return p, round, false
	}
	if p.X, p.Y = min(max(p.X, 0), lastX), min(max(p.Y, 0), lastY); s.nearest {
		p.X, p.Y = math.Round(p.X), math.Round(p.Y)
	}
	return p, extent{int(p.X), int(p.Y), min(int(p.X)+1, s.Columns-1), min(int(p.Y)+1, s.Rows-1)}, true
}

// claim visits each block that holds a part of e, having widened it to that part.
func (s *gridSampler) claim(e extent, visit func(*block)) {
	for row := e.top / s.blockRows; row*s.blockRows <= e.bottom; row++ {
		for column := e.left / s.blockColumns; column*s.blockColumns <= e.right; column++ {
			part := e.meet(extent{column * s.blockColumns, row * s.blockRows, (column+1)*s.blockColumns - 1, (row+1)*s.blockRows - 1})
			b := s.blocks[[2]int{row, column}]
			if b == nil {
				b = &block{extent: part}
				s.blocks[[2]int{row, column}] = b
			}
			b.extent = b.join(part)
			visit(b)
		}
	}
}

func (s *gridSampler) plan() {
	for turn := range s.places {
		for c, cell := range s.cells {
			if e := s.cellExtent(cell, turn); e.size() > 0 && (s.fine[cell[0]] || s.fine[cell[1]] || s.fine[cell[2]]) {
				s.claim(e, func(b *block) { b.cells = append(b.cells, placed{int32(c), int32(turn)}) })
			}
		}
	}
	for n := range s.places[0] {
		for turn := range s.places {
			if _, e, inside := s.stencil(n, turn); inside {
				s.claim(e, func(b *block) { b.nodes = append(b.nodes, placed{int32(n), int32(turn)}) })
				break
			}
		}
	}
}

// sample returns the stored value at each node, or NaN.
func (s *gridSampler) sample() ([]float64, error) {
	s.plan()
	for again := true; again; again = s.markers.settle() {
		if err := s.pass(); err != nil {
			return nil, err
		}
	}
	values := make([]float64, len(s.points))
	for n, p := range s.points {
		if values[n] = p.sum / p.weight; p.weight < 1e-6 {
			values[n] = math.NaN()
		}
		if p.inside && s.fine != nil && s.fine[n] {
			values[n] = s.planes[n].at(values[n])
		}
	}
	return values, nil
}

// band is some rows of a block.
type band struct {
	extent
	values []float64
}

func (b band) row(row int) []float64 {
	width := b.right - b.left + 1
	return b.values[(row-b.top)*width:][:width]
}

func (s *gridSampler) pass() error {
	s.points, s.planes = make([]pointSum, len(s.places[0])), make([]planeFit, len(s.fine))
	var part band
	for _, key := range slices.SortedFunc(maps.Keys(s.blocks), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }) {
		b := s.blocks[key]
		width := min(b.right-b.left+1, bandValues)
		for top, rows := b.top, bandValues/width; top <= b.bottom; top += rows {
			for left := b.left; left <= b.right; left += width {
				part.extent = b.meet(extent{left, top, left + width - 1, top + rows - 1})
				w := raster.Window{Column: left, Row: top, Columns: part.right - left + 1, Rows: part.bottom - top + 1}
				part.values = slices.Grow(part.values[:0], w.Columns*w.Rows)[:w.Columns*w.Rows]
				if err := s.Read(part.values, w); err != nil {
					return err
				}
				if !s.nearest {
					s.markers.screen(part.values, w.Columns)
				}
				for _, node := range b.nodes {
					s.addPoint(node, part)
				}
				for _, cell := range b.cells {
					s.addCell(cell, part)
				}
			}
		}
	}
	return nil
}

// addPoint interpolates bilinearly among the four values round a node, less any that are missing.
func (s *gridSampler) addPoint(node placed, b band) {
	p, e, _ := s.stencil(int(node.index), int(node.turn))
	sum := &s.points[node.index]
	sum.inside, e = true, e.meet(b.extent)
	for row := e.top; row <= e.bottom; row++ {
		for column := e.left; column <= e.right; column++ {
			if v := b.row(row)[column-b.left]; !math.IsNaN(v) {
				w := (1 - math.Abs(p.X-float64(column))) * (1 - math.Abs(p.Y-float64(row)))
				sum.sum, sum.weight = sum.sum+w*v, sum.weight+w
			}
		}
	}
}

// addCell gives each value inside a triangle to the corner that has the most weight there.
func (s *gridSampler) addCell(cell placed, b band) {
	nodes, places := s.cells[cell.index], s.places[cell.turn]
	e := s.cellExtent(nodes, int(cell.turn)).meet(b.extent)
	corners := [3]mesh.Point{places[nodes[0]], places[nodes[1]], places[nodes[2]]}
	var gradient [3]mesh.Point // of each corner's weight
	for i, p := range corners {
		q, r := corners[(i+1)%3], corners[(i+2)%3]
		twiceArea := (q.X-p.X)*(r.Y-p.Y) - (q.Y-p.Y)*(r.X-p.X)
		gradient[i] = mesh.Point{X: (q.Y - r.Y) / twiceArea, Y: (r.X - q.X) / twiceArea}
	}
	for row := e.top; row <= e.bottom; row++ {
		values := b.row(row)
		var onRow [3]float64
		for i, p := range corners {
			onRow[i] = 1 + gradient[i].Y*(float64(row)-p.Y)
		}
		for column := e.left; column <= e.right; column++ {
			x := float64(column)
			w0, w1, w2 := onRow[0]+gradient[0].X*(x-corners[0].X), onRow[1]+gradient[1].X*(x-corners[1].X), onRow[2]+gradient[2].X*(x-corners[2].X)
			if !(w0 >= 0 && w1 >= 0 && w2 >= 0) {
				continue
			}
			i := 2
			if w0 >= w1 && w0 >= w2 {
				i = 0
			} else if w1 >= w2 {
				i = 1
			}
			s.planes[nodes[i]].add(x-corners[i].X, float64(row)-corners[i].Y, values[column-b.left])
		}
	}
}
