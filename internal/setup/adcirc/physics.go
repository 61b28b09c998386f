package adcirc

import (
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
	"swe-da/internal/setup/field"
)

const gravity = 9.81

func (im *importer) physics() error {
	if g := im.setting("G"); math.Abs(g.value()-gravity) > 0.1 {
		return im.fault(g.line, "convert the run to metres and seconds", "G is %g, so the run is in other units, such as feet", g.value())
	}
	im.omitSwitches()
	im.omitNamelists()
	im.loseWalls()
	im.coriolis()
	im.c.Physics.Alpha.Word = "auto"
	im.initial()
	if weirs := len(im.mesh.Weirs); weirs > 0 {
		im.say("weirs", "%d", weirs)
	}
	return nil
}

// loseWalls lists the walls that ADCIRC treats in ways of its own.
func (im *importer) loseWalls() {
	for _, kind := range []struct {
		codes         []int
		what, instead string
	}{
		{[]int{10, 11, 13}, "no slip", "the water slips freely, which matters in narrow channels"},
		{[]int{64}, "the joining of the two sides as soon as the water tops a wall of type 64", "it is a weir until both sides are over its crest, so low land behind it fills more slowly"},
	} {
		var names []string
		for _, s := range im.mesh.Strings {
			if !s.Open && slices.Contains(kind.codes, s.Code) {
				names = append(names, s.Name)
			}
		}
		if names != nil {
			im.Lost = append(im.Lost, &input.Error{File: im.mesh.Path, Problem: kind.what + " along " + input.List(names), Fix: kind.instead})
		}
	}
}

// initial sets the level at rest, and what is dry.
func (im *importer) initial() {
	geoid := im.attributes[field.Geoid]
	im.c.Initial.Level = geoid.asField()
	if river, used := im.attributes[field.RiverLevel]; used {
		im.c.Initial.Level = im.derived("level", field.Geoid, func(n int) float64 {
			if geoid.Values == nil {
				return max(river.Values[n], 0)
			}
			return geoid.Values[n] + max(river.Values[n], 0)
		})
	}
	dry, startsDry := im.attributes[field.StartDry]
	if im.setting("NOLIFA").code() >= 2 {
		im.omitSetting("H0", "wetting and drying by a minimum depth, with VELMIN", "the shore is smoothed over physics.wetdry_alpha instead")
		im.c.Initial.Dry = dry.asField()
		return
	}
	if startsDry {
		im.omit(dry.line, "the run has no wetting and drying", "the nodal attribute %s", dry.Name)
	}
	if h0 := im.setting("H0").value(); slices.Min(im.mesh.Depth) < h0 {
		im.deepen(h0)
	}
}

// viscosity takes ESLM, or the nodal attribute in its place. Where ESLM is negative, either is Smagorinsky's coefficient.
func (im *importer) viscosity() (err error) {
	const list = "Smag_Control"
	eslm, limited := im.setting("ESLM").value(), im.run.option(list, "Smag_Comp_Flag").on()
	value, source := im.attributes[field.Viscosity].asField(), ", from fort.13"
	size := math.Abs(eslm)
	if value != nil {
		size = slices.Max(im.attributes[field.Viscosity].Values)
	} else {
		value, source = casefile.Constant(size), ""
	}
	switch {
	case size == 0:
	case eslm >= 0 && !limited:
		im.c.Physics.Viscosity = &casefile.Viscosity{Field: *value}
		im.say("viscosity", "up to %g m²/s%s", size, source)
	default:
		im.c.Physics.Viscosity = &casefile.Viscosity{Smagorinsky: value}
		im.say("viscosity", "Smagorinsky's, with a coefficient of up to %g%s", size, source)
		if size > 1 && source != "" {
			im.warn(im.attributes[field.Viscosity].line, "the case follows ADCIRC; if m²/s were meant, make ESLM positive",
				"the viscosity in fort.13 is up to %g, which this run takes for Smagorinsky's coefficient, usually about 0.2", size)
		}
	}
	if size == 0 || !limited {
		return nil
	}
	if im.c.Physics.Viscosity.Max, err = im.run.number(list, "Smag_Upper_Lim", 100, 1e-12, math.MaxFloat64); err != nil {
		return err
	}
	least, err := im.run.number(list, "Smag_Lower_Lim", 0, 0, math.MaxFloat64)
	if least > 0.01 {
		im.c.Physics.Viscosity.Value = &least
		im.lose(im.run.option(list, "Smag_Lower_Lim").line, "it is added to Smagorinsky's viscosity instead", "Smag_Lower_Lim = %g (a floor under the viscosity)", least)
	}
	return err
}

// deepen gives the case ADCIRC's least depth, and warns of it, since it hides any dry land.
func (im *importer) deepen(h0 float64) {
	im.c.Mesh.MinDepth = &h0
	depth := im.mesh.Depth
	n, shallow := slices.Index(depth, slices.Min(depth)), 0
	for _, d := range depth {
		if d < h0 {
			shallow++
		}
	}
	place := ""
	for _, e := range im.listed(field.IsOpen) {
		if e.Node >= 0 && depth[e.Node] <= 0 {
			n, place = e.Node, fmt.Sprintf(" is dry on the open boundary %s: it", e.Boundary)
			break
		}
	}
	im.Warnings = append(im.Warnings, &input.Error{File: im.mesh.Path, Line: im.mesh.NodeLine(n),
		Problem: fmt.Sprintf("node %d%s has a depth of %g m, which is less than H0 (%s in all)", im.mesh.IDs[n], place, depth[n], scan.Plural(shallow, "such node")),
		Fix:     fmt.Sprintf("the run has no wetting and drying, so mesh.min_depth deepens them to %g m, as ADCIRC does", h0)})
}

// omitSwitches lists the settings that have no counterpart.
func (im *importer) omitSwitches() {
	value := func(name string) float64 { return im.setting(name).value() }
	model := im.setting("IM").code()
	const changes, tunes = true, false
	for _, s := range []struct {
		differs, changes       bool
		name, meaning, instead string
	}{
		{value("ICS") < 0, tunes, "ICS", "a rotated pole", "the mesh is laid on our own map"},
		{model == 10, tunes, "IM", "a passive tracer", "it is not computed"},
		{model != 0 && model != 10 && (model < 111111 || model >= 600000), changes, "IM", "three dimensions or density", "the model is depth-averaged and barotropic"},
		{value("NOLIFA") == 0, changes, "NOLIFA", "no finite amplitude", "the full depth is always used, which matters in shallow water"},
		{value("NOLICA") == 0, changes, "NOLICA", "no advection", "advection is always on, which matters in fast currents"},
		{value("NOLICAT") == 0, tunes, "NOLICAT", "no advection in the wave equation", "volume is always conserved"},
		{math.Abs(value("G")-gravity) > 1e-9, math.Abs(value("G")-gravity) > 0.02, "G", "gravity", "9.81 m/s² is used"},
		{true, tunes, "TAU0", "with A00, B00, C00, ANGINN and the solver's settings", "they tune ADCIRC's own scheme"},
		{value("STATIM") != 0, tunes, "STATIM", "the starting time", "results count from 0, and the forcing keeps its timing"},
		{value("NHSTAR") != 0, tunes, "NHSTAR", "hot start files", "use --resume"},
		{value("NSTAM") != 0, tunes, "NSTAM", "weather stations", "wind and pressure are not recorded"},
	} {
		if s.differs && s.changes {
			im.loseSetting(s.name, s.meaning, s.instead)
		} else if s.differs {
			im.omitSetting(s.name, s.meaning, s.instead)
		}
	}
}

func (im *importer) coriolis() {
	f := &im.c.Physics.Coriolis
	switch varies := im.setting("NCOR").code() == 1; {
	case varies && im.mesh.LonLat:
		f.Word = "latitude"
	case varies:
		// ADCIRC takes y back to latitude on a sphere of this radius, from the equator.
		const radius = 6378206.4
		low, high := im.mesh.Bounds()
		f.Number = geo.Coriolis((low.Y + high.Y) / 2 / radius * 180 / math.Pi)
		im.loseSetting("NCOR", "Coriolis varying over a mesh in metres", fmt.Sprintf("its value at the mesh's centre, %.4g 1/s, is used", f.Number))
	default:
		f.Number = im.setting("CORI").value()
	}
	if f.Number == 0 && f.Word == "" {
		f.Word = "none"
	}
}
