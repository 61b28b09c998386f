package control

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/dense"
	"swe-da/mesh"
)

// The fewest and the most cells of a lattice along the mesh's longer side.
const coarsestLattice, finestLattice = 24, 96

// lattice is a square grid over the mesh, for fields that take no notice of the shore.
type lattice struct {
	nx, ny  int     // points
	spacing float64 // on the ground, m
	places  []place // of each of the part's nodes
}

// place is where a node lies among a lattice's points.
type place struct {
	points  [4]int32
	weights [4]float64
}

func (p *place) read(field []float64) float64 {
	return p.weights[0]*field[p.points[0]] + p.weights[1]*field[p.points[1]] + p.weights[2]*field[p.points[2]] + p.weights[3]*field[p.points[3]]
}

func (p *place) add(field []float64, value float64) {
	for i, point := range p.points {
		field[point] += p.weights[i] * value
	}
}

// newLattice is fine enough for the lengths that the case itself gives, so the program's choices all share one.
func (s *site) newLattice() *lattice {
	cells := float64(coarsestLattice)
	if t := s.Case.Assimilation.Weather; t != nil {
		shortest := min(cmp.Or(t.Length, math.Inf(1)), cmp.Or(t.LengthStress, math.Inf(1)))
		cells = min(max(2*s.extent()/shortest, cells), finestLattice)
	}
	low, high := bounds(s.Mesh.Nodes)
	step := max(high.X-low.X, high.Y-low.Y) / cells
	l := &lattice{nx: int((high.X-low.X)/step) + 2, ny: int((high.Y-low.Y)/step) + 2, spacing: step * s.groundScale()}
	for _, node := range s.Part.Nodes {
		p := s.Mesh.Nodes[node]
		i, u := math.Modf((p.X - low.X) / step)
		j, v := math.Modf((p.Y - low.Y) / step)
		first, nx := int32(j)*int32(l.nx)+int32(i), int32(l.nx)
		l.places = append(l.places, place{
			[4]int32{first, first + 1, first + nx, first + nx + 1},
			[4]float64{(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v},
		})
	}
	return l
}

func (l *lattice) points() int { return l.nx * l.ny }

// smooth is a field of variance 1 on the lattice, whose correlation is that of bumps.
func (l *lattice) smooth(length float64) spread {
	line := func(n int) *mat.Dense {
		points := make([]mesh.Point, n)
		for i := range points {
			points[i].X = float64(i) * l.spacing
		}
		return bumps(points, length)
	}
	return newSeparable(line(l.nx), line(l.ny))
}

// bumps is a square root of nearly the correlation exp(−r²/2ℓ²) between the
// points: a Gaussian round each of some of them, scaled to a variance of 1.
func bumps(points []mesh.Point, length float64) *mat.Dense {
	apart := func(p, q mesh.Point) float64 { return math.Hypot(p.X-q.X, p.Y-q.Y) / length }
	var centres []mesh.Point
	for _, p := range points {
		if !slices.ContainsFunc(centres, func(c mesh.Point) bool { return apart(p, c) < 0.6 }) {
			centres = append(centres, p)
		}
	}
	root := mat.NewDense(len(points), len(centres), nil)
	for i, p := range points {
		row := root.RawRowView(i)
		for j, c := range centres {
			row[j] = math.Exp(-apart(p, c) * apart(p, c))
		}
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	return root
}

// separable is a field of variance 1 whose correlation is one along x times one along y.
type separable struct {
	x, y, xT dense.Matrix
}

func newSeparable(x, y *mat.Dense) separable {
	view := func(m *mat.Dense) dense.Matrix {
		return dense.Of(m.RawMatrix().Rows, m.RawMatrix().Cols, m.RawMatrix().Data)
	}
	return separable{view(x), view(y), view(mat.DenseCopyOf(x.T()))}
}

func (s separable) rows() int           { return s.x.Rows * s.y.Rows }
func (s separable) columns() int        { return s.x.Columns * s.y.Columns }
func (separable) deviation(int) float64 { return 1 }

func (s separable) apply(x, v []float64) {
	half := dense.Of(s.y.Columns, s.x.Rows, make([]float64, s.y.Columns*s.x.Rows))
	half.Add(dense.Of(s.y.Columns, s.x.Columns, v), s.xT)
	clear(x)
	dense.Of(s.y.Rows, s.x.Rows, x).Add(s.y, half)
}

func (s separable) transpose(v, x []float64) {
	half := dense.Of(s.y.Columns, s.x.Rows, make([]float64, s.y.Columns*s.x.Rows))
	half.AddTransposed(s.y, dense.Of(s.y.Rows, s.x.Rows, x))
	clear(v)
	dense.Of(s.y.Columns, s.x.Columns, v).Add(half, s.x)
}
