package weather

import (
	"fmt"
	"math"
	"strings"
	"time"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/mesh"
)

// Fort22 describes one of ADCIRC's plain wind files. By NWS, a record holds:
//
//	2  at each node, its number, the stress over the water's density, and the pressure in metres of water
//	3  a date, then the wind's speed on a grid, then the direction that it blows from
//	4  at some nodes, the number, the wind in knots and the pressure in hPa; a line with # ends the record
//	5  as 2, with the wind in m/s
//	6  at each point of a grid, the wind in m/s and the pressure in Pa
//	7  as 6, with the stress
//
// A grid is in the mesh's coordinates, and its rows run from the north.
type Fort22 struct {
	NWS           int
	Rows, Columns int
	North, West   float64
	DX, DY        float64
}

// metreOfWater is ADCIRC's, in Pa.
const metreOfWater = 9810

type fort22Reader struct {
	*scan.Scanner
	recorder
	layout Fort22
	mesh   *mesh.File
}

// ReadFort22 reads one of ADCIRC's plain wind files for the mesh m.
func ReadFort22(path string, layout Fort22, m *mesh.File, o Options) (Source, []*input.Error, error) {
	r, err := openFort22(path, layout, m, o)
	if err != nil {
		return nil, nil, err
	}
	for first := 0.0; !r.done() && r.Next(); {
		line, dated := r.Line, 0.0
		if layout.NWS == 3 {
			dated = r.readDate()
		}
		next := r.readRecord()
		if !r.OK() {
			return nil, nil, r.Err()
		}
		if r.count == 0 {
			first = dated
		}
		if err := r.add(r.timeOf(dated, first), line, record{layers: []layer{next}}); err != nil {
			return nil, nil, err
		}
	}
	w, warnings, err := r.finish()
	if err != nil {
		return nil, nil, err
	}
	if layout.NWS == 2 || layout.NWS == 7 {
		return stresses{w, o.MaxDrag}, warnings, nil
	}
	return w, warnings, nil
}

func openFort22(path string, layout Fort22, m *mesh.File, o Options) (*fort22Reader, error) {
	s, err := scan.Open(path, input.MaxData)
	return &fort22Reader{s, newRecorder(o, path, fmt.Sprint("NWS = ", layout.NWS), m.Coordinates), layout, m}, err
}

// Fort22Span returns the seconds from the first record to the last, in a file with no dates.
func Fort22Span(path string, layout Fort22, m *mesh.File, interval float64) (float64, error) {
	r, err := openFort22(path, layout, m, Options{})
	if err != nil {
		return 0, err
	}
	span := -interval
	for ; r.Next(); span += interval {
		r.readRecord()
	}
	return span, r.Err()
}

// readDate returns the seconds from the start to a date written YYMMDDHH, or with all of its year.
func (r *fort22Reader) readDate() float64 {
	n := r.Int(0, "the record's date")
	year := n / 1_000_000
	if near := r.Start.Year(); year < 100 && r.Start.IsZero() {
		year += 2000
	} else if year < 100 {
		year += 100 * int(math.Round(float64(near-year)/100))
	}
	date, err := time.Parse("2006010215", fmt.Sprintf("%04d%06d", year, n%1_000_000))
	if err != nil || r.Numbers() > 1 {
		r.Fail("start each record with YYMMDDHH, and check the grid's rows and columns", "the line %s is no date", r.Quoted())
	} else if r.Start.IsZero() && r.First == nil {
		r.Fail("set time.start, for example to the file's "+date.Format(time.RFC3339), "the file has dates, but the case has no start")
	}
	r.Need("the record's values")
	return r.Since(date)
}

// readRecord starts on a record's first line of values, and stops on its last.
func (r *fort22Reader) readRecord() layer {
	l := r.layout
	switch l.NWS {
	case 2, 5:
		return r.readEveryNode()
	case 4:
		return r.readSomeNodes()
	}
	p := &patch{lattice: lattice{l.West, l.North, l.DX, -l.DY, l.Columns, l.Rows, r.mesh.LonLat}, nodes: r.mesh.Coordinates}
	points := l.Rows * l.Columns
	if l.NWS == 3 {
		speeds := r.readRows("a wind speed", 0, fastestWind)
		r.Need("the wind's directions")
		for i, from := range r.readRows("a wind direction", -360, 360) {
			sin, cos := math.Sincos(from * degree)
			p.readings = append(p.readings, reading{float32(-speeds[i] * sin), float32(-speeds[i] * cos)})
		}
	}
	for i := 0; l.NWS != 3 && i < points && (i == 0 || r.Need(fmt.Sprintf("the last of a record's %d points", points))); i++ {
		p.readings = append(p.readings, r.readAir(0, 1, 1))
	}
	if !r.OK() {
		return nil
	}
	return p
}

// readRows reads a value for each point of the grid. A row may take several lines.
func (r *fort22Reader) readRows(what string, low, high float64) (values []float64) {
	for r.OK() {
		if left := r.layout.Columns - len(values)%r.layout.Columns; r.Numbers() > left {
			r.Fail("start each row on a new line, and check the number of columns", "the line has %d values, where a row of %d has room for %d", r.Numbers(), r.layout.Columns, left)
		}
		for i := range max(r.Numbers(), 1) {
			v := r.Float(i, what)
			if v < low || v > high {
				r.Fail("check the grid's rows and columns", "%s is %g", what, v)
			}
			values = append(values, v)
		}
		if len(values) == r.layout.Rows*r.layout.Columns && r.OK() {
			return values
		}
		r.Need("the end of the record")
	}
	return nil
}

// readAir reads two components and a pressure from field i on, in units of those sizes.
func (r *fort22Reader) readAir(i int, windUnit, pressureUnit float64) reading {
	x, y := windUnit*r.Float(i, "the wind's x"), windUnit*r.Float(i+1, "the wind's y")
	pressure, most := pressureUnit*r.Float(i+2, "the pressure"), fastestWind
	if r.layout.NWS == 2 || r.layout.NWS == 7 {
		most = 0.1 // m²/s²
	}
	if r.layout.NWS == 4 && pressure == 0 {
		pressure = ambient
	}
	// A pressure may be a departure from the mean.
	if math.Hypot(x, y) > most || pressure < -20000 || pressure > 120000 {
		r.Fail(fmt.Sprintf("check that the file is one for NWS = %d, and its units", r.layout.NWS), "the line %s gives a wind or a pressure that cannot be", r.Quoted())
	}
	return reading{float32(x), float32(y), float32(pressure - ambient)}
}

// readNode reads a line that starts with a node's number.
func (r *fort22Reader) readNode(values nodal, windUnit, pressureUnit float64) {
	id := r.Int(0, "the node's number")
	s := r.readAir(1, windUnit, pressureUnit)
	if n, used := r.mesh.Node(id); used {
		values[n] = s
		return
	}
	for _, unused := range r.mesh.Unused {
		if unused.ID == id {
			return
		}
	}
	r.Fail("use the file that was made for this mesh", "the mesh has no node %d", id)
}

func (r *fort22Reader) readEveryNode() layer {
	values, count := make(nodal, len(r.mesh.IDs)), len(r.mesh.IDs)+len(r.mesh.Unused)
	for n := range values {
		values[n][0] = float32(math.NaN())
	}
	for i := 0; i < count && (i == 0 || r.Need("the last node of a record")); i++ {
		r.readNode(values, 1, metreOfWater)
	}
	return values
}

func (r *fort22Reader) readSomeNodes() layer {
	values := make(nodal, len(r.mesh.IDs))
	for more := true; more && !strings.HasPrefix(strings.TrimSpace(r.Text), "#"); more = r.NextLine() {
		if len(r.Fields) > 0 {
			r.readNode(values, knot, 100)
		}
	}
	return values
}

// stresses is weather whose file gives the stress. It yields the wind that Garratt's law turns into that stress.
type stresses struct {
	*records
	maxDrag float64
}

func (s stresses) Fill(dst []dg.Air, first int, t float64) {
	s.records.Fill(dst, first, t)
	for i, a := range dst {
		stress := math.Hypot(a.WindX, a.WindY)
		if stress == 0 {
			continue
		}
		want := stress * waterDensity / airDensity // the drag coefficient times the speed squared
		speed := math.Sqrt(want / garratt(0))
		for range 8 { // Newton's method, from above, on a convex cubic
			speed -= (garratt(speed)*speed*speed - want) / (speed * (3*garratt(speed) - garratt(0)))
		}
		if s.maxDrag > 0 {
			speed = max(speed, math.Sqrt(want/s.maxDrag))
		}
		dst[i].WindX, dst[i].WindY = a.WindX*speed/stress, a.WindY*speed/stress
	}
}
