package coast

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/gaugefile"
	"swe-da/internal/format/input"
	"swe-da/mesh"
	"swe-da/stations"
)

// span is the range that a signal may cover.
type span struct{ low, high float64 }

var kinds = map[string]dg.BoundaryKind{"level": dg.Level, "discharge": dg.Discharge, "flather": dg.Flather}

func (b builder) readBoundaries() error {
	var listed []string
	owners := map[int]string{} // of each open edge
	for i, given := range b.c.Boundaries {
		key := fmt.Sprintf("boundary.%d", i)
		part := b.Mesh.Boundary(given.Name)
		if part == nil {
			return b.unknownBoundary(key, given)
		}
		if slices.Contains(listed, part.Name) {
			return b.c.Errorf(key+".name", "put all its forcing in one [[boundary]]", "the boundary %q is listed twice", part.Name)
		}
		if listed = append(listed, part.Name); given.Type == "wall" {
			continue
		}
		for _, e := range part.Edges {
			if other, taken := owners[e]; taken {
				return b.c.Errorf(key+".name", "open only one of them", "the boundaries %q and %q share the edge at %s", other, part.Name, b.node(b.Mesh.Edges[e].Nodes[0]))
			}
			owners[e] = part.Name
		}
		if err := b.open(key, given, part); err != nil {
			return err
		}
	}
	for _, name := range slices.Concat(b.Mesh.Open, b.Mesh.Rivers, b.Mesh.Radiating) {
		if !slices.Contains(listed, name) {
			b.warn(b.c.Errorf("mesh.file", fmt.Sprintf(`add a [[boundary]] with name = %q, and with type = "wall" if that is meant`, name),
				"the mesh lets water through its boundary %q, but the case does not list it, so it is a wall", name))
		}
	}
	return nil
}

func (b builder) unknownBoundary(key string, given casefile.Boundary) error {
	var names []string
	for _, part := range b.Mesh.Boundaries {
		names = append(names, part.Name)
	}
	problem := fmt.Sprintf("the mesh has no boundary %s", input.Quote(given.Name))
	const mark = "check that the file is not cut short, or mark one: an open boundary in a fort.14, a Physical Curve in Gmsh, a node string in SMS, " +
		"or for any mesh a .pli, GeoJSON or .cli file in mesh.boundaries"
	switch {
	case len(names) == 0:
		return b.c.Errorf(key+".name", mark, "%s: %s has no open boundary, nor any other, for the forcing to act on", problem, b.Mesh.Path)
	case len(b.Mesh.Strings) > 0 && len(b.Mesh.Open) == 0 && given.Type == "level":
		return b.c.Errorf(key+".name", mark, "%s: %s has no open boundary for a tide or a level to act on, only %s", problem, b.Mesh.Path, input.List(names))
	}
	return b.c.Errorf(key+".name", input.Suggest(given.Name, names), "%s", problem)
}

// open adds one open boundary to the model.
func (b builder) open(key string, given casefile.Boundary, part *mesh.Boundary) error {
	boundary := dg.Boundary{Name: part.Name, Kind: kinds[given.Type], Mean: given.Mean, Ramp: given.Ramp.Seconds(), RampStart: given.RampStart.Seconds()}
	var varying span
	var err error
	if given.Series != nil {
		if boundary.Series, varying, err = b.series(key+".series", given); err != nil {
			return err
		}
	}
	if given.Fort19 != "" {
		levels, err := b.addFort19(key+".fort19", string(given.Fort19), &boundary, part)
		if err != nil {
			return err
		}
		varying = span{varying.low + levels.low, varying.high + levels.high}
	}
	if given.Discharge != nil { // a steady flow is ramped like any other
		steady, series := *given.Discharge, boundary.Series
		boundary.Series = func(t float64) float64 {
			if series == nil {
				return steady
			}
			return steady + series(t)
		}
		varying = span{varying.low + steady, varying.high + steady}
	}
	if boundary.Tide, err = b.tide(key, boundary.Kind, given.Tide, len(part.Nodes)); err != nil {
		return err
	}
	if given.Constants != nil {
		if boundary.Tide, err = b.addConstants(key+".constants", given.Constants, part, boundary.Tide); err != nil {
			return err
		}
	}
	tidal := 0.0
	for _, wave := range boundary.Tide {
		tidal += slices.Max(wave.Amplitude)
	}
	reach := span{given.Mean + varying.low - tidal, given.Mean + varying.high + tidal}
	b.Config.Boundaries, b.spans = append(b.Config.Boundaries, boundary), append(b.spans, reach)
	b.checkRole(key, boundary)
	b.checkDryNodes(key, boundary, part, reach)
	b.checkStart(key, boundary, part)
	return nil
}

// series reads a boundary's series, and finds its range during the run.
func (b builder) series(key string, given casefile.Boundary) (func(float64) float64, span, error) {
	s, quantity := given.Series, stations.Level
	if given.Type == "discharge" {
		quantity = gaugefile.Discharge
	}
	k, err := clock(b.c, key, s.Timezone, s.DateOrder)
	if err != nil {
		return nil, span{}, err
	}
	signal, warnings, err := gaugefile.ReadSignal(string(s.File), quantity, b.End(), gaugefile.Options{
		Clock: k, Units: s.Units, Station: s.Station, KeepFlagged: s.KeepFlagged, Columns: input.Columns(s.Columns)})
	if err != nil {
		return nil, span{}, place(b.c, key, err)
	}
	b.warn(warnings...)
	at := func(t float64) float64 { return signal.At(t) + s.Offset }
	reach := span{min(at(0), at(b.End())), max(at(0), at(b.End()))}
	for _, t := range signal.Times {
		if t > 0 && t < b.End() {
			reach = span{min(reach.low, at(t)), max(reach.high, at(t))}
		}
	}
	if quantity == stations.Level && reach.high-reach.low > 2*highestTide {
		b.warn(b.c.Errorf(key, "check its units, and look for values that mark gaps", "the level on %q runs from %.4g to %.4g m, which is more than any tide", given.Name, reach.low, reach.high))
	}
	return at, reach, nil
}

// checkRole compares a boundary's use with what its mesh file and common sense say.
func (b builder) checkRole(key string, boundary dg.Boundary) {
	flows := slices.Concat(b.Mesh.Open, b.Mesh.Rivers, b.Mesh.Radiating)
	if len(b.Mesh.Strings) > 0 && !slices.Contains(flows, boundary.Name) {
		fix := "the mesh has no open boundary"
		if len(flows) > 0 {
			fix = "the mesh's open ones are " + input.List(flows)
		}
		b.warn(b.c.Errorf(key+".name", fix, "the case opens %q, which the mesh marks as land", boundary.Name))
	}
	if boundary.Kind == dg.Discharge && b.spans[len(b.spans)-1].high < 0 {
		b.warn(b.c.Errorf(key, "a river's discharge is positive", "the discharge on %q is negative, so it draws water out of the mesh", boundary.Name))
	}
	if boundary.Ramp > 0 && boundary.Ramp < 2*b.Config.Step {
		b.warn(b.c.Errorf(key+".ramp", `a bare number is seconds: write "2d" for two days`, "the ramp of %v is over within the first steps", casefile.Duration(boundary.Ramp)))
	}
}

// checkDryNodes warns of nodes on an open boundary that its water does not
// always cover. The coastal scheme minds only a boundary that dries as a whole.
func (b builder) checkDryNodes(key string, boundary dg.Boundary, part *mesh.Boundary, reach span) {
	water := func(node int) float64 {
		if boundary.Kind == dg.Discharge {
			return b.Config.Depth[node] + b.Level[node]
		}
		return b.Config.Depth[node] + min(reach.low, b.Level[node])
	}
	dry := slices.DeleteFunc(slices.Clone(part.Nodes), func(node int) bool { return water(node) > 0 })
	mayDry := boundary.Kind == dg.Discharge || b.Config.Scheme != dg.Paper // a river may have banks
	if len(dry) == 0 || mayDry && len(dry) < len(part.Nodes) {
		return
	}
	worst := slices.MinFunc(dry, func(m, n int) int { return int(math.Copysign(1, water(m)-water(n))) })
	when := "is dry"
	if b.Config.Depth[worst]+b.Level[worst] > 0 {
		when = fmt.Sprintf("falls dry at the lowest level, %.3g m", reach.low)
	}
	fix := "deepen it, as mesh.min_depth does, or end the boundary in deeper water"
	if len(dry) == len(part.Nodes) && when == "is dry" {
		fix = "check that it is the boundary meant, and the depths: " + b.signFix()
	}
	problem := fmt.Sprintf("%s of the open boundary %q %s: its depth is %.4g m (%d of the boundary's %d nodes are dry at times)",
		b.node(worst), part.Name, when, b.Config.Depth[worst], len(dry), len(part.Nodes))
	if b.c.Mesh.Depth != nil {
		b.warn(b.c.Errorf(key, fix, "%s", problem))
	} else {
		b.warn(b.nodeFault(worst, fix, problem))
	}
}

// checkStart warns of a level that jumps at the start, which sends a bore through the mesh.
func (b builder) checkStart(key string, boundary dg.Boundary, part *mesh.Boundary) {
	const jump = 0.25 // m
	if boundary.Kind == dg.Discharge {
		return
	}
	level, fix := boundary.Mean, "set initial.level and the boundary's mean alike"
	if boundary.Ramp == 0 {
		if boundary.Series != nil {
			level += boundary.Series(0)
		}
		for _, wave := range boundary.Tide {
			level += wave.Amplitude[0] * math.Cos(wave.Phase[0])
		}
	}
	if level != boundary.Mean {
		fix = `add ramp = "1d", or set initial.level`
	}
	if inside := b.Level[part.Nodes[0]]; math.Abs(level-inside) > jump {
		b.warn(b.c.Errorf(key, fix, "the level on %q starts at %.3g m and the water inside at %.3g m, so the run starts with a jolt", part.Name, level, inside))
	}
}

// NodeOrder says which way a boundary's nodes run, as lists of amplitudes and phases must.
func (co *Coast) NodeOrder(part *mesh.Boundary) string {
	shown, remark := 3, ""
	if !co.inLine(part) {
		shown, remark = len(part.Nodes), ", as the mesh file first names them and not in one line"
	}
	var ids []string
	for i, node := range part.Nodes {
		switch {
		case i < shown || i >= len(part.Nodes)-shown:
			ids = append(ids, strconv.Itoa(co.Mesh.IDs[node]))
		case i == shown:
			ids = append(ids, "…")
		}
	}
	first, last := co.Mesh.Nodes[part.Nodes[0]], co.Mesh.Nodes[part.Nodes[len(part.Nodes)-1]]
	return fmt.Sprintf("nodes in order: %s%s; from %s to %s", strings.Join(ids, ", "), remark, co.Locate(first), co.Locate(last))
}

// inLine reports whether an edge of a boundary joins each of its nodes to the next.
func (co *Coast) inLine(part *mesh.Boundary) bool {
	joined := map[[2]int]bool{}
	for _, e := range part.Edges {
		joined[co.Mesh.Edges[e].Nodes] = true
	}
	for i := 1; i < len(part.Nodes); i++ {
		if a, b := part.Nodes[i-1], part.Nodes[i]; !joined[[2]int{a, b}] && !joined[[2]int{b, a}] {
			return false
		}
	}
	return true
}
