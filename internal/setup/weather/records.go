package weather

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/mesh"
)

// reading is the wind and the pressure's departure from its usual value. NaN marks a missing one.
type reading [3]float32

// A layer gives the weather of one time at those nodes that it covers.
type layer interface {
	at(node int) (reading, bool)
	size() int
	// only returns a layer for some of its nodes, which lie at those places.
	only(nodes []int, places []mesh.Point) layer
}

// nodal is a layer with a reading for each node.
type nodal []reading

func (l nodal) at(node int) (reading, bool) { return l[node], !l[node].missing() }
func (l nodal) size() int                   { return len(l) }

func (l nodal) only(nodes []int, _ []mesh.Point) layer {
	if nodes == nil {
		return l
	}
	return nodal(input.Pick(l, nodes))
}

func (s reading) missing() bool { return math.IsNaN(float64(s[0] + s[1] + s[2])) }

// lattice is an evenly spaced grid, whose rows start from the corner (x, y). A negative dy runs south.
type lattice struct {
	x, y, dx, dy  float64
	columns, rows int
	degrees       bool
}

// patch is a layer that is bilinear on a lattice.
type patch struct {
	lattice
	readings []reading
	nodes    []mesh.Point
}

func (p *patch) size() int { return min(len(p.readings), len(p.nodes)) }

func (p *patch) at(node int) (sum reading, covered bool) {
	const slack = 1e-6 // of a cell
	east, last := p.nodes[node].X-p.x, p.columns-1
	if p.degrees {
		if east -= 360 * math.Floor((east+slack*p.dx)/360); float64(p.columns)*p.dx > 360-p.dx/2 {
			last++ // the grid closes round the globe
		}
	}
	u, v := east/p.dx, (p.nodes[node].Y-p.y)/p.dy
	if !(u >= -slack && v >= -slack && u <= float64(last)+slack && v <= float64(p.rows-1)+slack) {
		return sum, false
	}
	i, j := min(int(u), last-1), min(int(v), p.rows-2)
	across, up := float32(u-float64(i)), float32(v-float64(j))
	for corner, weight := range [4]float32{(1 - across) * (1 - up), across * (1 - up), (1 - across) * up, across * up} {
		s := &p.readings[(j+corner/2)*p.columns+(i+corner%2)%p.columns]
		sum = reading{sum[0] + weight*s[0], sum[1] + weight*s[1], sum[2] + weight*s[2]}
	}
	return sum, !sum.missing()
}

// only keeps the patch, or its values at the nodes if those are fewer.
func (p *patch) only(_ []int, places []mesh.Point) layer {
	p = &patch{p.lattice, p.readings, places}
	if len(p.readings) < len(p.nodes) {
		return p
	}
	values := make(nodal, len(p.nodes))
	for n := range values {
		var covered bool
		if values[n], covered = p.at(n); !covered {
			values[n][0] = float32(math.NaN())
		}
	}
	return values
}

// record is the weather at one time. Each node takes it from the last layer that covers it, and is calm if none does.
type record struct {
	layers []layer
	eye    *eye // nil where no storm is known
}

func (r *record) at(node int) (air dg.Air, covered bool) {
	for i := len(r.layers) - 1; i >= 0; i-- {
		if s, ok := r.layers[i].at(node); ok {
			return dg.Air{WindX: float64(s[0]), WindY: float64(s[1]), Pressure: ambient + float64(s[2])}, true
		}
	}
	return dg.Air{Pressure: ambient}, false
}

// records is weather that is linear in time between its records.
type records struct {
	times []float64
	all   []record
}

func (r *records) Fill(dst []dg.Air, first int, t float64) {
	i, j, w := bracket(r.times, t)
	for n := range dst {
		before, _ := r.all[i].at(first + n)
		after, _ := r.all[j].at(first + n)
		dst[n] = blend(before, after, w)
	}
}

func (r *records) eyeAt(t float64) *eye {
	_, j, _ := bracket(r.times, t)
	return r.all[j].eye
}

// maxReadings bounds what one process would keep of a file, at 12 bytes each.
const maxReadings = 400_000_000

// recorder gathers those of a file's records that the run needs.
type recorder struct {
	records
	Options
	path, format string
	lines        []int
	first, gap   float64 // the time of the file's first record, and that between the last two
	count, kept  int     // of records seen, and of readings that the whole mesh needs

	nodes, places []mesh.Point // all the mesh's, and those that are to have weather
	hole          *input.Error // the first record that leaves nodes without any
	covering      lattice      // one on which every node is known to lie
}

func newRecorder(o Options, path, format string, nodes []mesh.Point) recorder {
	return recorder{Options: o, path: path, format: format, nodes: nodes, places: atNodes(o, nodes)}
}

// timeOf returns the time of the next record, whose own date is so many seconds after the start.
func (r *recorder) timeOf(dated, firstDated float64) float64 {
	first := firstDated
	if r.First != nil {
		first = *r.First
	}
	if r.Interval > 0 {
		return first + float64(r.count)*r.Interval
	}
	return first + dated - firstDated
}

// done reports whether the records reach the end of the run.
func (r *recorder) done() bool { return r.count > 1 && r.times[len(r.times)-1] >= r.Duration }

// add takes a record on the whole mesh.
func (r *recorder) add(t float64, line int, next record) error {
	if r.count++; r.count == 1 {
		r.first = t
	} else if r.gap = t - r.times[len(r.times)-1]; !(r.gap > 0) {
		return &input.Error{File: r.path, Line: line, Fix: "put the records in order, each once, or set " + r.Key("interval"),
			Problem: fmt.Sprintf("the time %s does not follow that of the record before", r.Format(t))}
	}
	if t <= 0 {
		r.times, r.all, r.lines, r.kept, r.hole = nil, nil, nil, 0, nil
	}
	if r.hole == nil {
		r.hole = r.findHole(t, line, next)
	}
	for i, l := range next.layers {
		r.kept += l.size()
		next.layers[i] = l.only(r.Nodes, r.places)
	}
	if r.kept > maxReadings {
		return &input.Error{File: r.path, Line: line, Problem: fmt.Sprintf("the run needs more than %d values of the weather", maxReadings), Fix: "use a coarser grid or a shorter run"}
	}
	r.times, r.all, r.lines = append(r.times, t), append(r.all, next), append(r.lines, line)
	return nil
}

// finish sets the records against the run and the mesh.
func (r *recorder) finish() (*records, []*input.Error, error) {
	if r.count == 0 {
		return nil, nil, &input.Error{File: r.path, Problem: "the " + r.format + " file has no records", Fix: "copy it again"}
	}
	last := r.times[len(r.times)-1]
	warnings, err := r.cover(r.path, r.format, r.first, last)
	if err != nil {
		return nil, nil, err
	}
	warnings = append(warnings, r.Gaps(r.path, r.times, r.lines, r.Duration)...)
	if r.hole != nil && !r.Calm {
		return nil, nil, r.hole
	} else if r.hole != nil {
		r.hole.Fix = "the air is calm there"
		warnings = append(warnings, r.hole)
	}
	// The weather comes from calm, and returns to it, within one interval.
	gap := cmp.Or(r.gap, r.Interval, 3600)
	if r.Calm && r.times[0] > 0 {
		r.times, r.all = append([]float64{r.times[0] - gap}, r.times...), append([]record{{}}, r.all...)
	}
	if r.Calm && last < r.Duration {
		r.times, r.all = append(r.times, last+gap), append(r.all, record{})
	}
	return &records{r.times, r.all}, warnings, nil
}

// findHole describes a record that leaves nodes without weather.
func (r *recorder) findHole(t float64, line int, next record) *input.Error {
	outer, gridded := next.layers[0].(*patch)
	if gridded && outer.lattice == r.covering && !slices.ContainsFunc(outer.readings, reading.missing) {
		return nil
	}
	bare, first, nested := 0, mesh.Point{}, false
	for n, p := range slices.Backward(r.nodes) {
		if _, covered := next.layers[0].at(n); covered {
			continue
		}
		nested = true
		if _, covered := next.at(n); !covered {
			bare, first = bare+1, p
		}
	}
	if gridded && !nested {
		r.covering = outer.lattice
	}
	if bare == 0 {
		return nil
	}
	return &input.Error{File: r.path, Line: line, Fix: fmt.Sprintf(`use a larger grid, or set %s = "calm"`, r.Key("outside")),
		Problem: fmt.Sprintf("at %s the %s file has no weather for %d of the mesh's %d nodes, such as that at (%.7g, %.7g)",
			r.Format(t), r.format, bare, len(r.nodes), first.X, first.Y)}
}
